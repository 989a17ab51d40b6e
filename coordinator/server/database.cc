#include "coordinator/server/database.h"

#include <sqlite3.h>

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

}  // namespace

uint64_t Database::Row::Integer(int column) const {
  return sqlite3_column_int64(statement_, column);
}

std::string_view Database::Row::Bytes(int column) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return {bytes, static_cast<size_t>(sqlite3_column_bytes(statement_, column))};
}

absl::StatusOr<Database> Database::Open(const std::string& path) {
  sqlite3* handle = nullptr;
  const int code = sqlite3_open(path.c_str(), &handle);
  Database database;
  database.path_ = path;
  database.handle_.reset(handle, sqlite3_close);
  if (code != SQLITE_OK) return database.LastError();
  sqlite3_busy_timeout(handle, 5000);  // For a backup that is reading it.
  return database;
}

absl::Status Database::Run(const std::string& sql, const std::vector<Value>& values,
                           const std::function<void(const Row&)>& on_row) {
  sqlite3_stmt* statement = nullptr;
  int code = sqlite3_prepare_v2(handle_.get(), sql.c_str(), -1, &statement, nullptr);
  const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)> owner(statement,
                                                                         sqlite3_finalize);
  for (size_t i = 0; i < values.size() && code == SQLITE_OK; ++i) {
    code = BindValue(statement, static_cast<int>(i + 1), values[i]);
  }
  if (code != SQLITE_OK) return LastError();
  while ((code = sqlite3_step(statement)) == SQLITE_ROW) {
    if (on_row != nullptr) on_row(Row(statement));
  }
  return code == SQLITE_DONE ? absl::OkStatus() : LastError();
}

absl::StatusOr<uint64_t> Database::ReadInteger(const std::string& sql,
                                               const std::vector<Value>& values) {
  uint64_t value = 0;
  MPC_RETURN_IF_ERROR(Run(sql, values, [&value](const Row& row) { value = row.Integer(0); }));
  return value;
}

absl::Status Database::Transact(const std::function<absl::Status()>& changes) {
  MPC_RETURN_IF_ERROR(Run("BEGIN IMMEDIATE"));
  absl::Status status = changes();
  if (status.ok()) status = Run("COMMIT");
  if (!status.ok()) Run("ROLLBACK").IgnoreError();  // SQLite may have done so itself.
  return status;
}

absl::Status Database::LastError() const {
  const bool full = sqlite3_errcode(handle_.get()) == SQLITE_FULL;
  return {full ? absl::StatusCode::kResourceExhausted : absl::StatusCode::kInternal,
          Cat(path_, ": ", sqlite3_errmsg(handle_.get()))};
}

}  // namespace mpcmatch
