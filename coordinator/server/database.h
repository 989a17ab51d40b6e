#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "common/base/status.h"

struct sqlite3;
struct sqlite3_stmt;

namespace mpcmatch {

// A SQLite file, with statuses for errors. Not thread-safe.
class Database {
 public:
  struct Blob {
    std::string_view bytes;
  };
  // An integer is stored with its 64 bits as they are.
  using Value = std::variant<uint64_t, std::string_view, Blob>;

  class Row {
   public:
    explicit Row(sqlite3_stmt* statement) : statement_(statement) {}
    uint64_t Integer(int column) const;
    std::string_view Bytes(int column) const;

   private:
    sqlite3_stmt* statement_;
  };

  static absl::StatusOr<Database> Open(const std::string& path);

  // Runs one statement with `values` for its question marks, and shows `on_row` each row.
  absl::Status Run(const std::string& sql, const std::vector<Value>& values = {},
                   const std::function<void(const Row&)>& on_row = nullptr);

  // The first column of a query's last row. Zero if that is null, or there is no row.
  absl::StatusOr<uint64_t> ReadInteger(const std::string& sql,
                                       const std::vector<Value>& values = {});

  // Keeps all that `changes` does, or nothing if it fails.
  absl::Status Transact(const std::function<absl::Status()>& changes);

 private:
  absl::Status LastError() const;

  std::string path_;
  std::shared_ptr<sqlite3> handle_;
};

}  // namespace mpcmatch
