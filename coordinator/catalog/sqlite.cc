#include <sqlite3.h>

#include "coordinator/catalog/database.h"

namespace mpcmatch {
namespace {

int BindValue(sqlite3_stmt* statement, int place, const Database::Value& value) {
  if (const auto* integer = std::get_if<uint64_t>(&value)) {
    return sqlite3_bind_int64(statement, place, static_cast<int64_t>(*integer));
  }
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    return sqlite3_bind_text64(statement, place, text->data(), text->size(), SQLITE_STATIC,
                               SQLITE_UTF8);
  }
  const std::string_view bytes = std::get<Database::Blob>(value).bytes;
  return sqlite3_bind_blob64(statement, place, bytes.data(), bytes.size(), SQLITE_STATIC);
}

Database::Value ColumnValue(sqlite3_stmt* statement, int column) {
  const int type = sqlite3_column_type(statement, column);
  if (type != SQLITE_TEXT && type != SQLITE_BLOB) {
    return static_cast<uint64_t>(sqlite3_column_int64(statement, column));
  }
  const auto* data = static_cast<const char*>(sqlite3_column_blob(statement, column));
  const std::string_view bytes(data == nullptr ? "" : data,
                               sqlite3_column_bytes(statement, column));
  return type == SQLITE_TEXT ? Database::Value(bytes) : Database::Blob{bytes};
}

class SqliteDatabase final : public Database {
 public:
  explicit SqliteDatabase(std::string path) : path_(std::move(path)) {}
  ~SqliteDatabase() override { sqlite3_close(handle_); }

  absl::Status Open() {
    if (sqlite3_open(path_.c_str(), &handle_) != SQLITE_OK) return LastError();
    sqlite3_busy_timeout(handle_, 5000);  // For a backup that is reading it.
    MPC_RETURN_IF_ERROR(Run("PRAGMA foreign_keys = ON"));
    // Also syncs the deletion of the journal, which is the moment of a commit.
    MPC_RETURN_IF_ERROR(Run("PRAGMA synchronous = EXTRA"));
    // Else a large change spills to /var/tmp or /tmp, which a container may be unable to write.
    return Run("PRAGMA temp_store = MEMORY");
  }

  const std::string& name() const override { return path_; }
  bool shared() const override { return false; }

  absl::StatusOr<uint64_t> ReadVersion() override { return ReadInteger("PRAGMA user_version"); }
  absl::Status WriteVersion(uint64_t version) override {
    return Run(Cat("PRAGMA user_version = ", version));
  }

 private:
  absl::Status Execute(const std::string& sql, const std::vector<Value>& values,
                       const RowHandler& on_row) override {
    sqlite3_stmt* statement = nullptr;
    int code = sqlite3_prepare_v2(handle_, sql.c_str(), -1, &statement, nullptr);
    const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)> owner(statement,
                                                                           sqlite3_finalize);
    for (size_t i = 0; i < values.size() && code == SQLITE_OK; ++i) {
      code = BindValue(statement, static_cast<int>(i + 1), values[i]);
    }
    if (code != SQLITE_OK) return LastError();
    while ((code = sqlite3_step(statement)) == SQLITE_ROW) {
      Row row;
      for (int column = 0; column < sqlite3_column_count(statement); ++column) {
        row.values.push_back(ColumnValue(statement, column));
      }
      if (on_row != nullptr) on_row(row);
    }
    return code == SQLITE_DONE ? absl::OkStatus() : LastError();
  }

  absl::Status Begin() override { return Run("BEGIN IMMEDIATE"); }
  void RollBack() override { Run("ROLLBACK").IgnoreError(); }  // SQLite may have done so itself.

  absl::Status LastError() const {
    const bool full = sqlite3_errcode(handle_) == SQLITE_FULL;
    return {full ? absl::StatusCode::kResourceExhausted : absl::StatusCode::kInternal,
            Cat(path_, ": ", sqlite3_errmsg(handle_))};
  }

  const std::string path_;
  sqlite3* handle_ = nullptr;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenSqlite(const std::string& path) {
  auto database = std::make_unique<SqliteDatabase>(path);
  MPC_RETURN_IF_ERROR(database->Open());
  return database;
}

}  // namespace mpcmatch
