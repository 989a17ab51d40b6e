// Lays out the same facts for people or for programs.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace mpcmatch {

// Rows of escaped cells in aligned columns.
std::string RenderTable(const std::vector<std::vector<std::string>>& rows);

// Builds a JSON object on one line, with its members in the order in which they were added.
class JsonObject {
 public:
  JsonObject& String(std::string_view key, std::string_view bytes);
  JsonObject& Number(std::string_view key, uint64_t number);
  JsonObject& Real(std::string_view key, double number);
  JsonObject& Bool(std::string_view key, bool value);
  JsonObject& Array(std::string_view key, const std::vector<JsonObject>& objects);

  std::string Render() const;

 private:
  JsonObject& Add(std::string_view key, std::string_view json);

  std::string members_;
};

std::string RenderJsonArray(const std::vector<JsonObject>& objects);

}  // namespace mpcmatch
