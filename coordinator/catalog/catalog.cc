#include "coordinator/catalog/catalog.h"

#include <algorithm>

#include <absl/strings/cord.h>
#include <absl/time/clock.h>

#include "common/base/log.h"
#include "common/block/limits.h"

namespace mpcmatch {
namespace {

// Those that a term has left over are never used.
constexpr uint64_t kJobIdsReservedAtOnce = 10'000;
constexpr char kCommitInDoubt[] = "mpcmatch/commit-in-doubt";

std::shared_ptr<const StoredSegment> SegmentIn(const Database::Row& row, v1::Format format) {
  const auto text = std::make_shared<StoredText>(row.Integer(0));
  text->facts = {.format = format,
                 .layout = {row.Integer(1), row.Integer(2)},
                 .replicas = static_cast<uint32_t>(row.Integer(3)),
                 .index = row.Integer(7) != 0,
                 .stored_size = row.Integer(8),
                 .valid_utf8 = row.Integer(4) != 0,
                 .histogram = PayloadReader(row.Bytes(5)).Get<Histogram>()};
  return std::make_shared<const StoredSegment>(
      StoredSegment{text, PayloadReader(row.Bytes(6)).GetAll<Arrival>()});
}

bool IsSoundSegment(const std::shared_ptr<const StoredSegment>& segment) {
  const Layout& layout = segment->text->facts.layout;
  return layout.text_size > 0 && layout.block_size > 0 &&
         layout.text_size / layout.block_size <= kMaxBlocks && !segment->arrivals.empty();
}

absl::Status ReadHoldings(Database& database, StoredText& text) {
  const auto add = [&](const Database::Row& row) {
    for (const MachineId block : PayloadReader(row.Bytes(1)).GetAll<MachineId>()) {
      if (block < text.facts.layout.machines()) text.holdings.Add(block, row.Integer(0));
    }
  };
  return database.Run("SELECT worker, blocks FROM holdings WHERE text = ? ORDER BY worker",
                      {text.id}, add);
}

absl::Status ReadSegments(Database& database, Dataset& dataset) {
  const auto add = [&](const Database::Row& row) {
    dataset.segments.push_back(SegmentIn(row, dataset.format));
  };
  MPC_RETURN_IF_ERROR(
      database.Run("SELECT text, size, block_size, replicas, valid_utf8, histogram, arrivals,"
                   " skip_index, stored_size FROM segments WHERE dataset = ? ORDER BY position",
                   {dataset.name}, add));
  if (dataset.block_size == 0 || dataset.block_size > kMaxBlockSize ||
      !std::ranges::all_of(dataset.segments, IsSoundSegment)) {
    return absl::DataLossError(Cat("the catalog's entry for ", Quote(dataset.name), " is damaged"));
  }
  for (const auto& segment : dataset.segments) {
    MPC_RETURN_IF_ERROR(ReadHoldings(database, *segment->text));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<Dataset>> ReadDatasets(Database& database) {
  std::vector<Dataset> datasets;
  const auto add = [&](const Database::Row& row) {
    datasets.push_back({.name = std::string(row.Bytes(0)),
                        .created_unix_seconds = static_cast<int64_t>(row.Integer(1)),
                        .format = static_cast<v1::Format>(row.Integer(2)),
                        .block_size = row.Integer(3),
                        .replicas = static_cast<uint32_t>(row.Integer(4))});
  };
  MPC_RETURN_IF_ERROR(
      database.Run("SELECT name, created, format, block_size, replicas FROM datasets", {}, add));
  for (Dataset& dataset : datasets) MPC_RETURN_IF_ERROR(ReadSegments(database, dataset));
  return datasets;
}

Database::RowHandler AddTextTo(std::vector<TextId>& texts) {
  return [&texts](const Database::Row& row) { texts.push_back(row.Integer(0)); };
}

absl::Status WriteHoldings(Database& database, const StoredText& text) {
  MPC_RETURN_IF_ERROR(database.Run("DELETE FROM holdings WHERE text = ?", {text.id}));
  for (const auto& [worker, blocks] : text.holdings.ByWorker()) {
    const std::string bytes = EncodeAll(blocks);
    MPC_RETURN_IF_ERROR(
        database.Run("INSERT INTO holdings SELECT text, ?, ? FROM segments WHERE text = ?",
                     {worker, Database::Blob{bytes}, text.id}));
  }
  return absl::OkStatus();
}

absl::Status AddSegment(Database& database, const std::string& name, uint64_t position,
                        const StoredSegment& segment) {
  const TextFacts& facts = segment.text->facts;
  MPC_RETURN_IF_ERROR(database.Run(
      "INSERT INTO segments VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
      {segment.text->id, name, position, facts.layout.text_size, facts.layout.block_size,
       facts.replicas, uint64_t{facts.valid_utf8}, Database::Blob{Encode(facts.histogram)},
       Database::Blob{EncodeAll(segment.arrivals)}, uint64_t{facts.index}, facts.stored_size}));
  MPC_RETURN_IF_ERROR(database.Run("DELETE FROM tombstones WHERE text = ?", {segment.text->id}));
  return WriteHoldings(database, *segment.text);
}

uint64_t UnixSecondsNow() { return absl::ToUnixSeconds(absl::Now()); }

// Replaces the segments that have `value` in `column` by tombstones.
absl::Status BurySegments(Database& database, const char* column, const Database::Value& value) {
  const std::string chosen = Cat(" FROM segments WHERE ", column, " = ?");
  MPC_RETURN_IF_ERROR(database.Run(Cat("INSERT INTO tombstones SELECT text, ?", chosen),
                                   {UnixSecondsNow(), value}));
  return database.Run(Cat("DELETE", chosen), {value});
}

absl::Status BuryDataset(Database& database, const std::string& name) {
  MPC_RETURN_IF_ERROR(BurySegments(database, "dataset", name));
  return database.Run("DELETE FROM datasets WHERE name = ?", {name});
}

}  // namespace

bool MayHaveCommitted(const absl::Status& error) {
  return error.GetPayload(kCommitInDoubt).has_value();
}

absl::Status Catalog::Change(const std::function<absl::Status(Database&)>& changes) {
  const absl::MutexLock lock(&mutex_);
  MPC_RETURN_IF_ERROR(lease_->Check());
  Database& database = *database_;
  bool committing = false;
  absl::Status status = database.Transact([&]() -> absl::Status {
    if (shared_) {
      // The lock lets the lease be renewed, but keeps the epoch as it is until the commit.
      MPC_ASSIGN_OR_RETURN(const uint64_t epoch,
                           database.ReadInteger("SELECT epoch FROM leader FOR KEY SHARE"));
      if (epoch != lease_->epoch()) lease_->End("another has taken over");
      MPC_RETURN_IF_ERROR(lease_->ended().status());
    }
    MPC_RETURN_IF_ERROR(changes(database));
    committing = true;
    return absl::OkStatus();
  });
  if (status.ok() || !committing) return status;
  // A server may yet make the commit. A new epoch settles that, and its term reads the outcome.
  if (shared_) {
    lease_->End(Cat("it cannot tell whether a change was committed: ", status.message()));
  }
  status.SetPayload(kCommitInDoubt, absl::Cord());
  return status;
}

absl::StatusOr<Catalog::Contents> Catalog::Read() {
  // Now, so that searches can go on while PostgreSQL restarts.
  const absl::MutexLock jobs(&job_mutex_);
  MPC_RETURN_IF_ERROR(ReserveJobIds());

  const absl::MutexLock lock(&mutex_);
  Contents contents;
  MPC_ASSIGN_OR_RETURN(contents.cluster, database_->ReadInteger("SELECT id FROM cluster"));
  const auto add_worker = [&](const Database::Row& row) {
    contents.workers.push_back(
        {static_cast<WorkerId>(row.Integer(0)), row.Integer(1), std::string(row.Bytes(2))});
  };
  MPC_RETURN_IF_ERROR(database_->Run("SELECT id, identity, address FROM workers", {}, add_worker));
  MPC_ASSIGN_OR_RETURN(contents.datasets, ReadDatasets(*database_));
  MPC_RETURN_IF_ERROR(
      database_->Run("SELECT text FROM tombstones", {}, AddTextTo(contents.tombstones)));
  return contents;
}

absl::StatusOr<uint64_t> Catalog::NextJobId() {
  const absl::MutexLock lock(&job_mutex_);
  if (last_job_ == last_reserved_job_) MPC_RETURN_IF_ERROR(ReserveJobIds());
  return ++last_job_;
}

absl::Status Catalog::ReserveJobIds() {
  uint64_t last = 0;
  absl::Status status = Change([&last](Database& database) -> absl::Status {
    MPC_ASSIGN_OR_RETURN(
        last, database.ReadInteger("UPDATE leader SET last_job = last_job + ? RETURNING last_job",
                                   {kJobIdsReservedAtOnce}));
    return absl::OkStatus();
  });
  if (status.ok()) {
    last_reserved_job_ = last;
    last_job_ = last - kJobIdsReservedAtOnce;
    return absl::OkStatus();
  }
  if (shared_) return status;
  // The disk may be full. The clock is far ahead of all reserved ids, and outruns any jobs.
  LogWarning("reserving job ids: ", status.message(), "; they now come from the clock");
  last_reserved_job_ = UINT64_MAX;
  last_job_ = absl::ToUnixMicros(absl::Now());
  return absl::OkStatus();
}

absl::Status Catalog::PutWorker(const WorkerRecord& worker) {
  return Change([&](Database& database) {
    MPC_RETURN_IF_ERROR(database.Run("DELETE FROM workers WHERE id = ? OR identity = ?",
                                     {worker.id, worker.identity}));
    return database.Run("INSERT INTO workers VALUES (?, ?, ?)",
                        {worker.id, worker.identity, worker.address});
  });
}

absl::Status Catalog::PutDataset(const Dataset& dataset) {
  return Change([&](Database& database) {
    MPC_RETURN_IF_ERROR(BuryDataset(database, dataset.name));
    MPC_RETURN_IF_ERROR(database.Run(
        "INSERT INTO datasets VALUES (?, ?, ?, ?, ?)",
        {dataset.name, static_cast<uint64_t>(dataset.created_unix_seconds),
         static_cast<uint64_t>(dataset.format), dataset.block_size, dataset.replicas}));
    for (size_t i = 0; i < dataset.segments.size(); ++i) {
      MPC_RETURN_IF_ERROR(AddSegment(database, dataset.name, i, *dataset.segments[i]));
    }
    return absl::OkStatus();
  });
}

absl::Status Catalog::DeleteDataset(const std::string& name) {
  return Change([&](Database& database) { return BuryDataset(database, name); });
}

absl::Status Catalog::ReplaceSegments(const std::string& name, std::span<const TextId> old,
                                      const StoredSegment* added) {
  return Change([&](Database& database) -> absl::Status {
    MPC_ASSIGN_OR_RETURN(
        const uint64_t position,
        old.empty()
            ? database.ReadInteger("SELECT MAX(position) + 1 FROM segments WHERE dataset = ?",
                                   {name})
            : database.ReadInteger("SELECT position FROM segments WHERE text = ?", {old.front()}));
    for (const TextId text : old) MPC_RETURN_IF_ERROR(BurySegments(database, "text", text));
    return added == nullptr ? absl::OkStatus() : AddSegment(database, name, position, *added);
  });
}

absl::Status Catalog::PutHoldings(const StoredText& text) {
  return Change([&](Database& database) { return WriteHoldings(database, text); });
}

absl::Status Catalog::PutTombstone(TextId text) {
  return Change([&](Database& database) {
    return database.Run("INSERT INTO tombstones VALUES (?, ?)", {text, UnixSecondsNow()});
  });
}

absl::StatusOr<std::vector<TextId>> Catalog::RemoveTombstones(absl::Time time) {
  std::vector<TextId> texts;
  MPC_RETURN_IF_ERROR(Change([&](Database& database) {
    return database.Run("DELETE FROM tombstones WHERE since < ? RETURNING text",
                        {static_cast<uint64_t>(absl::ToUnixSeconds(time))}, AddTextTo(texts));
  }));
  return texts;
}

}  // namespace mpcmatch
