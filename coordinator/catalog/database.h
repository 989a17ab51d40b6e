#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <absl/time/time.h>

#include "common/base/cancellation.h"
#include "common/base/status.h"

namespace mpcmatch {

// One connection to SQLite or PostgreSQL, with statuses for errors. Statements are written in the
// SQL that the two share. Not thread-safe.
class Database {
 public:
  struct Blob {
    std::string_view bytes;
  };
  // An integer is stored with its 64 bits as they are. Null is read as zero.
  using Value = std::variant<uint64_t, std::string_view, Blob>;

  // Valid only while it is being shown.
  struct Row {
    // These give zero, or no bytes, if the column holds something else.
    uint64_t Integer(size_t column) const;
    std::string_view Bytes(size_t column) const;

    std::vector<Value> values;
  };
  using RowHandler = std::function<void(const Row&)>;

  virtual ~Database() = default;

  // For messages. It holds no password.
  virtual const std::string& name() const = 0;
  // Whether other coordinators can be using it too.
  virtual bool shared() const = 0;

  // From now on, a statement does not wait for a server once `cancellation` has come, but fails.
  // That must outlive this.
  void GiveUpAt(Cancellation& cancellation) { cancellation_ = &cancellation; }

  // Runs one statement with `values` for its question marks, and shows `on_row` each row.
  absl::Status Run(const std::string& sql, const std::vector<Value>& values = {},
                   const RowHandler& on_row = nullptr) {
    return Execute(sql, values, on_row);
  }

  // The first column of a query's last row. Zero if there is no row.
  absl::StatusOr<uint64_t> ReadInteger(const std::string& sql,
                                       const std::vector<Value>& values = {});

  // Keeps all that `changes` does, or nothing if it fails. If the commit itself fails, the changes
  // may have been kept all the same.
  absl::Status Transact(const std::function<absl::Status()>& changes);

  // The format version of the catalog, which is zero before it has tables. Call these inside
  // Transact; until that ends, no other connection gets past ReadVersion.
  virtual absl::StatusOr<uint64_t> ReadVersion() = 0;
  virtual absl::Status WriteVersion(uint64_t version) = 0;

 protected:
  virtual absl::Status Execute(const std::string& sql, const std::vector<Value>& values,
                               const RowHandler& on_row) = 0;
  virtual absl::Status Begin() = 0;
  virtual void RollBack() = 0;

  Cancellation& cancellation() const { return *cancellation_; }

 private:
  Cancellation never_;
  Cancellation* cancellation_ = &never_;
};

// Creates the file if it is absent. The caller must keep other coordinators away from it.
absl::StatusOr<std::unique_ptr<Database>> OpenSqlite(const std::string& path);

// Fails only if `url` is malformed. The first statement connects, and so does the first after the
// connection was lost. One that gets no answer within `timeout` is UNAVAILABLE.
absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& url,
                                                       absl::Duration timeout);

}  // namespace mpcmatch
