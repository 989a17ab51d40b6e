#include "tests/simulation/database_server.h"

#include <list>
#include <utility>
#include <vector>

#include <absl/strings/strip.h>

namespace mpcmatch::sim {
namespace {

// As the real connection sets it.
constexpr absl::Duration kLongestIdleTransaction = absl::Seconds(3);

// Rows that own their bytes.
class OwnedRows {
 public:
  void Add(std::vector<Database::Value> values) {
    for (Database::Value& value : values) {
      if (auto* text = std::get_if<std::string_view>(&value)) *text = Keep(*text);
      if (auto* blob = std::get_if<Database::Blob>(&value)) blob->bytes = Keep(blob->bytes);
    }
    rows.push_back({std::move(values)});
  }

  std::vector<Database::Row> rows;

 private:
  std::string_view Keep(std::string_view bytes) { return bytes_->emplace_back(bytes); }

  std::shared_ptr<std::list<std::string>> bytes_ = std::make_shared<std::list<std::string>>();
};

struct Statement {
  std::string sql;
  OwnedRows values;  // One row.
};

class DatabaseConnection final : public Database {
 public:
  explicit DatabaseConnection(absl::Duration timeout) : timeout_(timeout) {}
  ~DatabaseConnection() override { RollBack(); }

  const std::string& name() const override { return name_; }
  bool shared() const override { return true; }
  absl::StatusOr<uint64_t> ReadVersion() override { return ReadInteger("PRAGMA user_version"); }
  absl::Status WriteVersion(uint64_t version) override {
    return Run(Cat("PRAGMA user_version = ", version));
  }

 private:
  absl::Status Execute(const std::string& sql, const std::vector<Value>& values,
                       const RowHandler& on_row) override {
    if (call_ == nullptr) call_ = Call::Start(DatabaseServer::kHost, "SQL", {}, timeout_);
    if (sql == "COMMIT" && call_->server != nullptr) {
      SpringTrap("COMMIT", *call_->client, *call_->server);
    }
    call_->deadline = Now() + timeout_;
    const Cancellation::Subscription giving_up(
        cancellation(), [call = call_] { call->Abandon(absl::CancelledError()); });
    Statement statement{std::string(absl::StripSuffix(sql, " FOR KEY SHARE"))};
    statement.values.Add(values);
    std::any reply;
    if (!call_->WriteRequest(statement, 0) || !call_->ReadReply(reply)) {
      RollBack();
      return absl::UnavailableError("the connection to the database was lost");
    }
    call_->deadline = absl::InfiniteDuration();
    for (const Row& row : std::any_cast<OwnedRows&>(reply).rows) {
      if (on_row != nullptr) on_row(row);
    }
    return absl::OkStatus();
  }

  absl::Status Begin() override {
    return call_ != nullptr && Run("BEGIN").ok() ? absl::OkStatus() : Run("BEGIN");
  }

  void RollBack() override {
    if (call_ != nullptr) std::exchange(call_, nullptr)->Abandon(absl::CancelledError());
  }

  const std::string name_ = DatabaseServer::kHost;
  const absl::Duration timeout_;
  std::shared_ptr<Call> call_;
};

}  // namespace

DatabaseServer::DatabaseServer() : database_(OpenSqlite(":memory:").value()) {}

std::unique_ptr<Database> DatabaseServer::Connect(absl::Duration timeout) {
  return std::make_unique<DatabaseConnection>(timeout);
}

Listener DatabaseServer::Listen() {
  if (in_transaction_ != nullptr) RollBack();
  return Listener({{"SQL", [this](Call& call) { return ServeConnection(call); }}});
}

absl::Status DatabaseServer::ServeConnection(Call& call) {
  const auto longest_pause = [&] {
    return in_transaction_ == &call ? kLongestIdleTransaction : absl::InfiniteDuration();
  };
  for (std::any request; call.ReadRequest(request, longest_pause());) {
    const auto& [sql, values] = std::any_cast<Statement&>(request);
    WaitUntil(this, [&] { return in_transaction_ == nullptr || in_transaction_ == &call; });
    OwnedRows result;
    const absl::Status status = database_->Run(
        sql, values.rows.front().values, [&](const Database::Row& row) { result.Add(row.values); });
    if (!status.ok()) Fail(Cat("the catalog refuses ", sql, ": ", status.message()));
    if (sql == "BEGIN") in_transaction_ = &call;
    if (sql == "COMMIT") in_transaction_ = nullptr;
    Notify(this);
    call.WriteReply(result, 0);
  }
  if (in_transaction_ == &call) RollBack();
  return absl::OkStatus();
}

void DatabaseServer::RollBack() {
  database_->Run("ROLLBACK").IgnoreError();
  in_transaction_ = nullptr;
  Notify(this);
}

}  // namespace mpcmatch::sim
