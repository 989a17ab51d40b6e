#include "coordinator/catalog/schema.h"

#include <utility>
#include <vector>

#include <absl/strings/str_join.h>

#include "common/base/data_format.h"
#include "common/base/random_id.h"
#include "common/mpc/message.h"
#include "coordinator/dataset.h"

namespace mpcmatch {
namespace {

absl::Status RunAll(Database& database, std::initializer_list<const char*> statements) {
  for (const char* statement : statements) MPC_RETURN_IF_ERROR(database.Run(statement));
  return absl::OkStatus();
}

absl::Status CreateClusterTables(Database& database) {
  MPC_RETURN_IF_ERROR(RunAll(
      database, {"CREATE TABLE cluster (id BIGINT NOT NULL)",
                 "CREATE TABLE workers (id BIGINT PRIMARY KEY, identity BIGINT NOT NULL UNIQUE,"
                 " address TEXT NOT NULL)"}));
  return database.Run("INSERT INTO cluster VALUES (?)", {RandomId()});
}

absl::Status CreateDatasetTables(Database& database) {
  return RunAll(
      database,
      {"CREATE TABLE datasets (name TEXT PRIMARY KEY, created BIGINT NOT NULL,"
       " format BIGINT NOT NULL, block_size BIGINT NOT NULL, replicas BIGINT NOT NULL)",
       "CREATE TABLE segments (text BIGINT PRIMARY KEY,"
       " dataset TEXT NOT NULL REFERENCES datasets ON DELETE CASCADE, position BIGINT NOT NULL,"
       " size BIGINT NOT NULL, block_size BIGINT NOT NULL, replicas BIGINT NOT NULL,"
       " valid_utf8 BIGINT NOT NULL, histogram BYTEA NOT NULL, arrivals BYTEA NOT NULL,"
       " skip_index BIGINT NOT NULL, stored_size BIGINT NOT NULL, UNIQUE (dataset, position))",
       "CREATE TABLE holdings (text BIGINT NOT NULL REFERENCES segments ON DELETE CASCADE,"
       " worker BIGINT NOT NULL, blocks BYTEA NOT NULL, PRIMARY KEY (text, worker))",
       "CREATE TABLE tombstones (text BIGINT PRIMARY KEY, since BIGINT NOT NULL)"});
}

// It says nothing of the data, so a catalog of any version gets it if it has none.
absl::Status CreateLeaderTable(Database& database) {
  // To PostgreSQL a unique column is a key, which the lock in Catalog::Change relies on.
  MPC_RETURN_IF_ERROR(
      database.Run("CREATE TABLE IF NOT EXISTS leader (epoch BIGINT NOT NULL UNIQUE,"
                   " renewals BIGINT NOT NULL, name TEXT NOT NULL, last_job BIGINT NOT NULL)"));
  MPC_ASSIGN_OR_RETURN(const uint64_t rows, database.ReadInteger("SELECT COUNT(*) FROM leader"));
  return rows > 0 ? absl::OkStatus() : database.Run("INSERT INTO leader VALUES (0, 0, '', 0)");
}

// In version 1 a dataset is one text. That becomes its only segment, unless it is empty.
absl::Status MigrateFromVersion1(Database& database) {
  MPC_RETURN_IF_ERROR(RunAll(database, {"ALTER TABLE datasets RENAME TO datasets_1",
                                        "ALTER TABLE holdings RENAME TO holdings_1"}));
  MPC_RETURN_IF_ERROR(CreateDatasetTables(database));
  MPC_RETURN_IF_ERROR(database.Run(
      "INSERT INTO datasets SELECT name, created, format, block_size, replicas FROM datasets_1"));
  std::vector<std::pair<TextId, Arrival>> loads;
  const auto add = [&loads](const Database::Row& row) {
    loads.emplace_back(row.Integer(0), Arrival{.unix_micros = static_cast<int64_t>(row.Integer(1)),
                                               .records = row.Integer(2)});
  };
  MPC_RETURN_IF_ERROR(database.Run(
      "SELECT text, created * 1000000, records FROM datasets_1 WHERE size > 0", {}, add));
  for (const auto& [text, arrival] : loads) {
    MPC_RETURN_IF_ERROR(
        database.Run("INSERT INTO segments SELECT text, name, 0, size, block_size, replicas,"
                     " valid_utf8, histogram, ?, TRUE, size FROM datasets_1 WHERE text = ?",
                     {Database::Blob{Encode(arrival)}, text}));
  }
  return RunAll(database, {"INSERT INTO holdings SELECT * FROM holdings_1", "DROP TABLE holdings_1",
                           "DROP TABLE datasets_1"});
}

absl::Status CopyTable(const char* table, Database& source, Database& target) {
  MPC_RETURN_IF_ERROR(target.Run(Cat("DELETE FROM ", table)));
  absl::Status written;
  const auto insert = [&](const Database::Row& row) {
    const std::string marks = absl::StrJoin(std::vector<std::string>(row.values.size(), "?"), ", ");
    if (!written.ok()) return;
    written = target.Run(Cat("INSERT INTO ", table, " VALUES (", marks, ")"), row.values);
  };
  MPC_RETURN_IF_ERROR(source.Run(Cat("SELECT * FROM ", table), {}, insert));
  return written;
}

}  // namespace

absl::Status PrepareCatalog(Database& database) {
  return database.Transact([&]() -> absl::Status {
    MPC_ASSIGN_OR_RETURN(const uint64_t version, database.ReadVersion());
    MPC_RETURN_IF_ERROR(CheckFormatVersion(database.name(), version, kCoordinatorData));
    if (version < kCoordinatorData.version) {
      if (version == 0) MPC_RETURN_IF_ERROR(CreateClusterTables(database));
      MPC_RETURN_IF_ERROR(version == 0 ? CreateDatasetTables(database)
                                       : MigrateFromVersion1(database));
      MPC_RETURN_IF_ERROR(database.WriteVersion(kCoordinatorData.version));
    }
    return CreateLeaderTable(database);
  });
}

absl::Status CopyCatalog(Database& source, Database& target) {
  MPC_ASSIGN_OR_RETURN(const uint64_t epoch, source.ReadInteger("SELECT epoch FROM leader"));
  MPC_ASSIGN_OR_RETURN(const uint64_t job, source.ReadInteger("SELECT last_job FROM leader"));
  return target.Transact([&]() -> absl::Status {
    // This deposes any coordinator that leads the empty catalog, and the next reads the full one.
    MPC_RETURN_IF_ERROR(
        target.Run("UPDATE leader SET epoch = 1 + CASE WHEN epoch > ? THEN epoch ELSE ? END,"
                   " name = '', last_job = last_job + ?",
                   {epoch, epoch, job}));
    MPC_ASSIGN_OR_RETURN(const uint64_t workers,
                         target.ReadInteger("SELECT COUNT(*) FROM workers"));
    if (workers > 0) {
      return absl::AlreadyExistsError(
          Cat(target.name(), " is already the catalog of a cluster; give an empty database"));
    }
    for (const char* table :
         {"cluster", "workers", "datasets", "segments", "holdings", "tombstones"}) {
      MPC_RETURN_IF_ERROR(CopyTable(table, source, target));
    }
    return absl::OkStatus();
  });
}

}  // namespace mpcmatch
