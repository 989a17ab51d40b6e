#include "mpcctl/output/table.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/base/strings.h"
#include "mpcctl/output/escape.h"

namespace mpcmatch {
namespace {

size_t CharacterCount(std::string_view text) {
  return text.size() - std::ranges::count_if(text, IsContinuationByte);
}

}  // namespace

std::string RenderTable(const std::vector<std::vector<std::string>>& rows) {
  constexpr size_t kGap = 2;
  std::vector<size_t> widths;
  for (const std::vector<std::string>& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], CharacterCount(row[i]));
  }
  std::string table;
  for (const std::vector<std::string>& row : rows) {
    size_t padding = 0;  // Written only before a cell, so that no line ends in spaces.
    for (size_t i = 0; i < row.size(); ++i) {
      if (!row[i].empty()) table.append(std::exchange(padding, 0), ' ').append(row[i]);
      padding += widths[i] - CharacterCount(row[i]) + kGap;
    }
    table += '\n';
  }
  return table;
}

JsonObject& JsonObject::String(std::string_view key, std::string_view bytes) {
  return Add(key, Cat("\"", Escape(bytes, Escaping::kJson), "\""));
}

JsonObject& JsonObject::Number(std::string_view key, uint64_t number) {
  return Add(key, Cat(number));
}

JsonObject& JsonObject::Real(std::string_view key, double number) {
  return Add(key, std::isfinite(number) ? Cat(number) : "null");
}

JsonObject& JsonObject::Bool(std::string_view key, bool value) {
  return Add(key, value ? "true" : "false");
}

JsonObject& JsonObject::Array(std::string_view key, const std::vector<JsonObject>& objects) {
  return Add(key, RenderJsonArray(objects));
}

std::string JsonObject::Render() const { return Cat("{", members_, "}"); }

JsonObject& JsonObject::Add(std::string_view key, std::string_view json) {
  members_ += Cat(members_.empty() ? "\"" : ",\"", key, "\":", json);
  return *this;
}

std::string RenderJsonArray(const std::vector<JsonObject>& objects) {
  std::string items;
  for (const JsonObject& object : objects) items += Cat(items.empty() ? "" : ",", object.Render());
  return Cat("[", items, "]");
}

}  // namespace mpcmatch
