#include "tests/simulation/workload.h"

#include <algorithm>

#include "common/base/log.h"
#include "tests/support/reference.h"

namespace mpcmatch::sim {
namespace {

constexpr uint64_t kSimulatedBlockSize = 128;
constexpr size_t kAppendsToADataset = 10;
// Several faults in a row can hold up one request.
constexpr absl::Duration kLongestRequest = absl::Minutes(5);

struct SearchKind {
  const char* pattern;
  v1::Algorithm algorithm;
};
constexpr SearchKind kSearchKinds[] = {
    {"GA", v1::ALGORITHM_AUTO},
    {"GA+T?C", v1::ALGORITHM_COVER},
    {"GAAT", v1::ALGORITHM_FINGERPRINT},
    {"GA?[CT]", v1::ALGORITHM_FFT},
    {"GA+TT+C", v1::ALGORITHM_RUNS},
    {"GAA*T?C*T+A", v1::ALGORITHM_STAR_DP},
    {"GAAT*CCC*TTA", v1::ALGORITHM_STAR_GRAPH},
    {"GAAT*C?C*TT+A", v1::ALGORITHM_STAR_RELAY},
    {"GAAT*TTA", v1::ALGORITHM_DICTIONARY},
    {"GAA?T", v1::ALGORITHM_AUTOMATON},
};

// Every pattern is in its end, so a record that is missing from an answer shows.
std::string RandomRecord() {
  std::string text(RandomBelow(8 * kSimulatedBlockSize), 'A');
  for (char& base : text) base = "ACGT"[RandomBelow(4)];
  return text + "GAATTCCCTTA";
}

TextWriter WriterOf(const std::string& name, const std::string& text) {
  return [=](TextSink& sink) {
    MPC_RETURN_IF_ERROR(sink.StartSection(name));
    return sink.Append(text);
  };
}

// Unless the answer is `whole`, it may break off.
void CheckRecord(const std::vector<std::pair<uint64_t, uint64_t>>& found, size_t search,
                 const std::string& text, bool whole) {
  std::vector<std::pair<uint64_t, uint64_t>> expected;
  const Pattern pattern = test::MustParse(kSearchKinds[search].pattern);
  for (const Span& span : test::ReferenceMatches(pattern, text)) {
    expected.emplace_back(span.start, span.end);
  }
  if (!whole && found.size() < expected.size()) expected.resize(found.size());
  if (found != expected) Fail(Cat("wrong matches of ", kSearchKinds[search].pattern, " in ", text));
}

}  // namespace

Workload::Workload(const std::string& coordinators, const Faults& faults) : faults_(faults) {
  for (const LoadRoute route : {LoadRoute::kAuto, LoadRoute::kCoordinator}) {
    clients_.push_back(
        Client::Create({.address = coordinators, .access = {kClusterToken}, .load_route = route})
            .value());
  }
  // With one replica, a single copy that is wrongly deleted is a loss.
  for (const uint32_t replicas : {1, 2}) {
    fibers_.push_back(Spawn(*CurrentProcess(), [this, replicas] { Write(replicas); }));
    fibers_.push_back(Spawn(*CurrentProcess(), [this] { Read(); }));
  }
}

void Workload::Stop() {
  stopping_ = true;
  for (Fiber* fiber : fibers_) Join(fiber);
}

absl::Status Workload::Request(const std::string& what,
                               const std::function<absl::Status(Client&)>& make) {
  const auto ended = std::make_shared<bool>(false);
  After(kLongestRequest, [ended, what] { *ended ? void() : Fail(Cat("a hang in ", what)); });
  absl::Status status = make(*RandomOf(clients_));
  *ended = true;
  LogInfo(what, ": ", status.ToString());
  if (!status.ok() &&
      (status.message().empty() || absl::IsInvalidArgument(status) || absl::IsUnknown(status))) {
    Fail(Cat(what, " ends with ", status.ToString()));
  }
  ++tally_[status.ok() ? "right" : "clear errors"];
  return status;
}

void Workload::Write(uint32_t replicas) {
  while (!stopping_) {
    Dataset& dataset = datasets_.emplace_back(Dataset{Cat("d", datasets_.size()), replicas});
    current_.at(replicas - 1) = &dataset;
    while (dataset.appends.size() < kAppendsToADataset) {
      Sleep(RandomTime(absl::ZeroDuration(), absl::Seconds(8)));
      if (stopping_) return;
      AppendTo(dataset);
    }
    // With no merges, its blocks live long enough to be moved several times.
    Sleep(RandomTime(absl::ZeroDuration(), absl::Seconds(90)));
    dataset.retired = true;
    Request("drop of " + dataset.name, [&](Client& client) {
      return client.Drop(dataset.name);
    }).IgnoreError();
  }
}

void Workload::AppendTo(Dataset& dataset) {
  const std::string record = Cat(dataset.appends.size());
  Append& append = dataset.appends.emplace_back(Append{RandomRecord()});
  v1::LoadHeader header;
  header.set_name(dataset.name);
  header.set_append(true);
  header.set_block_size(kSimulatedBlockSize);
  header.set_replicas(dataset.replicas);
  const absl::Status status = Request(
      Cat("append ", record, " to ", dataset.name),
      [&](Client& client) { return client.Load(header, WriterOf(record, append.text)).status(); });
  if (status.ok()) append.known_stored = true;
}

void Workload::Read() {
  while (!stopping_) {
    Sleep(RandomTime(absl::Milliseconds(1), absl::Seconds(2)));
    Dataset& dataset = *RandomOf(current_);
    if (OneIn(5)) {
      SearchOwnText();
    } else if (!dataset.appends.empty()) {
      SearchDataset(dataset, RandomBelow(std::size(kSearchKinds))).IgnoreError();
    }
  }
}

absl::Status Workload::Search(size_t search, const std::string& dataset, const std::string& text,
                              Rows& rows) {
  v1::SearchRequest request;
  request.set_pattern(kSearchKinds[search].pattern);
  request.set_algorithm(kSearchKinds[search].algorithm);
  request.set_dataset(dataset);
  request.set_block_size(kSimulatedBlockSize);
  int plans = 0;
  const EventHandler take = [&](const v1::SearchResponse& event) {
    if (event.has_plan() && (++plans > 1 || !job_ids_.insert(event.plan().job_id()).second)) {
      Fail(Cat("job ", event.plan().job_id(), " is announced twice"));
    }
    const v1::MatchBatch& batch = event.matches();
    for (int i = 0; i < batch.starts_size(); ++i) {
      const std::string& name = batch.names(static_cast<int>(batch.name_indexes(i)));
      if (rows.empty() || rows.back().first != name) rows.push_back({name, {}});
      rows.back().second.emplace_back(batch.starts(i), batch.ends(i));
    }
    return absl::OkStatus();
  };
  return Request(Cat("search of ", dataset, " for ", request.pattern()), [&](Client& client) {
    return client.Search(request, {.text = dataset.empty() ? WriterOf("own", text) : nullptr},
                         take);
  });
}

void Workload::SearchOwnText() {
  const std::string text = RandomRecord();
  const size_t search = RandomBelow(std::size(kSearchKinds));
  Rows rows;
  const bool whole = Search(search, "", text, rows).ok();
  if (rows.size() > 1 || (whole && rows.empty())) Fail("wrong records in a search of a text");
  if (!rows.empty()) CheckRecord(rows.front().second, search, text, whole);
}

absl::Status Workload::SearchDataset(Dataset& dataset, size_t search) {
  const absl::Duration began = Now();
  std::set<size_t> owed;
  for (size_t i = 0; i < dataset.appends.size(); ++i) {
    if (dataset.appends[i].known_stored) owed.insert(i);
  }
  Rows rows;
  absl::Status status = Search(search, dataset.name, "", rows);

  std::set<size_t> seen;
  for (const auto& [name, matches] : rows) {
    const size_t record = std::stoul(name);
    if (!seen.insert(record).second) Fail(Cat("record ", name, " is twice in ", dataset.name));
    CheckRecord(matches, search, dataset.appends.at(record).text,
                status.ok() || name != rows.back().first);
    dataset.appends[record].known_stored = true;
    owed.erase(record);
  }
  if (dataset.retired || faults_.LeaseMayHaveLiedSince(began)) return status;
  if (absl::IsAborted(status)) Fail(Cat(dataset.name, " has changed under a search"));
  if ((status.ok() || absl::IsNotFound(status)) && !owed.empty()) {
    Fail(Cat("record ", *owed.begin(), " of ", dataset.name, " was stored, and is missing"));
  }
  return absl::IsNotFound(status) ? absl::OkStatus() : status;
}

std::string Workload::Shortcoming() {
  for (Dataset& dataset : datasets_) {
    // An append that failed can have taken effect after the drop.
    if (dataset.retired) {
      const absl::Status status = clients_.front()->Drop(dataset.name);
      if (!status.ok() && !absl::IsNotFound(status)) return status.ToString();
    }
    for (size_t search = 0; !dataset.retired && search < std::size(kSearchKinds); ++search) {
      const absl::Status status = SearchDataset(dataset, search);
      if (!status.ok()) return status.ToString();
    }
  }
  return "";
}

}  // namespace mpcmatch::sim
