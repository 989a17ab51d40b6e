#include <endian.h>
#include <poll.h>

#include <array>
#include <cstring>
#include <map>

#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>
#include <libpq-fe.h>

#include "common/base/clock.h"
#include "coordinator/catalog/database.h"

namespace mpcmatch {
namespace {

// The numbers of PostgreSQL's types, which never change.
constexpr Oid kByteaType = 17;
constexpr Oid kBigintType = 20;
constexpr Oid kTextType = 25;
constexpr int kBinaryFormat = 1;
constexpr int kPollMilliseconds = 100;

// A leader that is frozen or cut off inside a transaction would hold its locks for good, and no
// standby could take over. So the server ends such a session well before the leader's lease does.
// And a commit must be durable, whatever the server's default.
constexpr char kSessionSettings[] =
    "SELECT set_config('idle_in_transaction_session_timeout', '3s', FALSE),"
    " set_config('tcp_keepalives_idle', '2', FALSE),"
    " set_config('tcp_keepalives_interval', '1', FALSE),"
    " set_config('tcp_keepalives_count', '2', FALSE),"
    " set_config('default_transaction_isolation', 'read committed', FALSE),"
    " set_config('client_min_messages', 'error', FALSE),"
    " set_config('statement_timeout', ?, FALSE),"
    " set_config('synchronous_commit',"
    "  COALESCE(NULLIF(current_setting('synchronous_commit'), 'off'), 'on'), FALSE)";

using PostgresResult = std::unique_ptr<PGresult, decltype(&PQclear)>;

std::string OnOneLine(const char* message) {
  return absl::StrJoin(absl::StrSplit(message, absl::ByAnyChar(" \t\n"), absl::SkipEmpty()), " ");
}

// PostgreSQL wants $1, $2 and so on.
std::string NumberQuestionMarks(const std::string& sql) {
  std::string numbered;
  int marks = 0;
  for (const char byte : sql) numbered += byte == '?' ? Cat("$", ++marks) : std::string(1, byte);
  return numbered;
}

// The values of a statement, in the columns that libpq takes. They point into `values`.
struct PostgresParameters {
  explicit PostgresParameters(const std::vector<Database::Value>& values)
      : formats(values.size(), kBinaryFormat) {
    integers.reserve(values.size());
    for (const Database::Value& value : values) {
      if (const auto* integer = std::get_if<uint64_t>(&value)) {
        const uint64_t& big_endian = integers.emplace_back(htobe64(*integer));
        Add(kBigintType, {reinterpret_cast<const char*>(&big_endian), sizeof big_endian});
      } else if (const auto* text = std::get_if<std::string_view>(&value)) {
        Add(kTextType, *text);
      } else {
        Add(kByteaType, std::get<Database::Blob>(value).bytes);
      }
    }
  }

  void Add(Oid type, std::string_view bytes) {
    types.push_back(type);
    data.push_back(bytes.empty() ? "" : bytes.data());  // A null pointer would mean NULL.
    sizes.push_back(static_cast<int>(bytes.size()));
  }

  std::vector<uint64_t> integers;
  std::vector<Oid> types;
  std::vector<const char*> data;
  std::vector<int> sizes;
  std::vector<int> formats;
};

Database::Value FieldValue(const PGresult* result, int row, int column) {
  const std::string_view bytes(PQgetvalue(result, row, column), PQgetlength(result, row, column));
  if (PQftype(result, column) == kTextType) return bytes;
  if (PQftype(result, column) != kBigintType) return Database::Blob{bytes};
  uint64_t big_endian = 0;
  if (bytes.size() == sizeof big_endian) std::memcpy(&big_endian, bytes.data(), bytes.size());
  return be64toh(big_endian);
}

class PostgresDatabase final : public Database {
 public:
  PostgresDatabase(std::string url, std::string name, absl::Duration timeout)
      : url_(std::move(url)), name_(std::move(name)), timeout_(timeout) {}

  const std::string& name() const override { return name_; }
  bool shared() const override { return true; }

  absl::StatusOr<uint64_t> ReadVersion() override {
    MPC_RETURN_IF_ERROR(Run("SELECT pg_advisory_xact_lock(hashtext('mpcmatch'))"));
    MPC_RETURN_IF_ERROR(Run("CREATE TABLE IF NOT EXISTS mpcmatch_format (version BIGINT)"));
    return ReadInteger("SELECT MAX(version) FROM mpcmatch_format");
  }

  absl::Status WriteVersion(uint64_t version) override {
    return Run("INSERT INTO mpcmatch_format VALUES (?)", {version});
  }

 private:
  absl::Status Execute(const std::string& sql, const std::vector<Value>& values,
                       const RowHandler& on_row) override {
    if (connection_ == nullptr) {
      MPC_RETURN_IF_ERROR(cancellation().status());
      MPC_RETURN_IF_ERROR(Connect());
    }
    MPC_ASSIGN_OR_RETURN(const PostgresResult result, Exchange(sql, values));
    for (int i = 0; on_row != nullptr && i < PQntuples(result.get()); ++i) {
      Row row;
      for (int column = 0; column < PQnfields(result.get()); ++column) {
        row.values.push_back(FieldValue(result.get(), i, column));
      }
      on_row(row);
    }
    return absl::OkStatus();
  }

  // The connection may be one that the server has closed since it was last used.
  absl::Status Begin() override {
    return connection_ != nullptr && Run("BEGIN").ok() ? absl::OkStatus() : Run("BEGIN");
  }

  void RollBack() override {
    if (connection_ != nullptr && !Run("ROLLBACK").ok()) connection_ = nullptr;
  }

  absl::Status Connect() {
    // The URL comes last, so that it overrides the others.
    constexpr std::array<const char*, 5> kKeys = {"connect_timeout", "target_session_attrs",
                                                  "application_name", "dbname", nullptr};
    const std::array<const char*, 5> settings = {"2", "read-write", "mpc-coordinator", url_.c_str(),
                                                 nullptr};
    connection_.reset(PQconnectdbParams(kKeys.data(), settings.data(), /*expand_dbname=*/1));
    if (PQstatus(connection_.get()) != CONNECTION_OK) return HangUp();
    PQsetnonblocking(connection_.get(), 1);
    PQsetNoticeProcessor(
        connection_.get(), [](void*, const char*) {}, nullptr);
    const std::string milliseconds = Cat(absl::ToInt64Milliseconds(timeout_));
    absl::Status status = Exchange(kSessionSettings, {milliseconds}).status();
    if (!status.ok()) connection_ = nullptr;
    return status;
  }

  // libpq's blocking calls would wait for good on a server that is frozen.
  absl::StatusOr<PostgresResult> Exchange(const std::string& sql,
                                          const std::vector<Value>& values) {
    const absl::Duration deadline = SteadyNow() + timeout_;
    const PostgresParameters parameters(values);
    if (PQsendQueryParams(connection_.get(), NumberQuestionMarks(sql).c_str(),
                          static_cast<int>(values.size()), parameters.types.data(),
                          parameters.data.data(), parameters.sizes.data(),
                          parameters.formats.data(), kBinaryFormat) == 0) {
      return HangUp();
    }
    PostgresResult result(nullptr, PQclear);
    while (true) {
      MPC_RETURN_IF_ERROR(AwaitResult(deadline));
      PGresult* next = PQgetResult(connection_.get());
      if (next == nullptr) break;
      result.reset(next);
    }
    if (PQstatus(connection_.get()) != CONNECTION_OK) return HangUp();
    const ExecStatusType outcome = PQresultStatus(result.get());
    if (outcome == PGRES_COMMAND_OK || outcome == PGRES_TUPLES_OK) return result;
    return ErrorIn(result.get());
  }

  absl::Status AwaitResult(absl::Duration deadline) {
    while (true) {
      const int unsent = PQflush(connection_.get());
      if (unsent < 0) return HangUp();
      if (unsent == 0 && PQisBusy(connection_.get()) == 0) return absl::OkStatus();
      pollfd socket{.fd = PQsocket(connection_.get()),
                    .events = static_cast<int16_t>(unsent > 0 ? POLLIN | POLLOUT : POLLIN)};
      if (poll(&socket, 1, kPollMilliseconds) == 0) {
        if (cancellation().cancelled() || SteadyNow() > deadline)
          return HangUp("it does not answer");
        continue;
      }
      if (PQconsumeInput(connection_.get()) == 0) return HangUp();
    }
  }

  absl::Status ErrorIn(const PGresult* result) {
    const char* state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const char* message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    if (state == nullptr || message == nullptr) return HangUp();
    // The classes of SQLSTATE: 42 is for missing rights and for tables that are in the way, and 53
    // for a full disk or memory. The others may pass, or mean that this server is no longer the
    // primary, and a new connection finds the one that is.
    const std::string_view kind(state, 2);
    if (kind == "42") return absl::FailedPreconditionError(Cat(name_, ": ", message));
    if (kind == "53") return absl::ResourceExhaustedError(Cat(name_, ": ", message));
    return HangUp(message);
  }

  absl::Status HangUp(const char* cause = nullptr) {
    absl::Status error = absl::UnavailableError(
        Cat(name_, ": ", OnOneLine(cause != nullptr ? cause : PQerrorMessage(connection_.get()))));
    connection_ = nullptr;
    return error;
  }

  const std::string url_;
  const std::string name_;
  const absl::Duration timeout_;
  std::unique_ptr<PGconn, decltype(&PQfinish)> connection_{nullptr, PQfinish};
};

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& url,
                                                       absl::Duration timeout) {
  // libpq's own account of a malformed URL would show its password.
  const std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)> options(
      PQconninfoParse(url.c_str(), nullptr), PQconninfoFree);
  if (options == nullptr || !(url.starts_with("postgresql://") || url.starts_with("postgres://"))) {
    return absl::InvalidArgumentError(
        "the catalog's URL is malformed; write postgresql://USER@HOST:PORT/DATABASE");
  }
  std::map<std::string, std::string> given;
  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option) {
    if (option->val != nullptr) given[option->keyword] = option->val;
  }
  const std::string port = given["port"].empty() ? "" : ":" + given["port"];
  return std::make_unique<PostgresDatabase>(
      url, Cat("postgresql://", given["host"], port, "/", given["dbname"]), timeout);
}

}  // namespace mpcmatch
