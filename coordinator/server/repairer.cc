#include "coordinator/server/repairer.h"

#include <algorithm>
#include <optional>

#include "common/base/clock.h"
#include "common/base/log.h"

namespace mpcmatch {
namespace {

// After this long on one segment, the others get a turn and the roster is read again.
constexpr absl::Duration kPassTime = absl::Seconds(10);

}  // namespace

// One visit to a segment of a dataset. A worker that fails a call sits out the rest of it.
class Repairer::Pass {
 public:
  Pass(const std::string& name, StoredText& text, const std::vector<Roster::Entry>& roster,
       const Settled& state, Cancellation& stop)
      : name_(name), text_(text), state_(state), stop_(stop) {
    const auto blocks = text_.holdings.ByWorker();
    for (const Roster::Entry& entry : roster) {
      if (!entry.up()) continue;
      const auto held = blocks.find(entry.record.id);
      up_[entry.record.id] = {entry.link, held == blocks.end() ? 0 : held->second.size()};
    }
  }

  // Returns whether all that could be done has been.
  bool Run() {
    const absl::Duration end = SteadyNow() + kPassTime;
    for (const WorkerId worker : text_.holdings.Doubtful()) {
      if (up_.contains(worker)) TakeStock(worker);
    }
    // Lost copies come first. Blocks are spread only while no worker is about to return.
    for (const auto task : {&Pass::Replicate, &Pass::Spread}) {
      for (MachineId block = 0; block < text_.facts.layout.machines(); ++block) {
        if (stop_.cancelled() || SteadyNow() > end) return false;
        (this->*task)(block);
      }
      if (!state_.expected_back.empty()) break;
    }
    return !troubled_;
  }

  uint64_t copied() const { return copied_; }

 private:
  struct Holder {
    std::shared_ptr<RemoteWorker> link;
    uint64_t blocks = 0;
    bool failed = false;
  };

  // The holders that are up, from the least to the most loaded.
  std::vector<WorkerId> LiveHolders(MachineId block) const {
    std::vector<WorkerId> live;
    for (const WorkerId id : text_.holdings.Of(block)) {
      if (up_.contains(id)) live.push_back(id);
    }
    std::ranges::stable_sort(live, {}, [this](WorkerId id) { return up_.at(id).blocks; });
    return live;
  }

  std::optional<WorkerId> LeastLoadedWithout(const std::vector<WorkerId>& holders) const {
    std::optional<WorkerId> best;
    for (const auto& [id, worker] : up_) {
      if (worker.failed || std::ranges::count(holders, id) > 0) continue;
      if (!best || worker.blocks < up_.at(*best).blocks) best = id;
    }
    return best;
  }

  // What it got before it was lost then counts as copies, or is deleted as surplus.
  void TakeStock(WorkerId worker) {
    const auto blocks = up_[worker].link->ListBlocks(text_.id, stop_);
    if (!blocks.ok()) return Fail(worker, "listing its blocks", blocks.status());
    for (const MachineId block : *blocks) {
      if (block < text_.facts.layout.machines()) text_.holdings.Add(block, worker);
    }
    up_[worker].blocks = blocks->size();
    text_.holdings.SetDoubt(worker, false);
  }

  void Replicate(MachineId block) {
    const size_t expected = std::ranges::count_if(text_.holdings.Of(block), [this](WorkerId id) {
      return std::ranges::binary_search(state_.expected_back, id);
    });
    std::vector<WorkerId> live = LiveHolders(block);
    if (live.size() > text_.facts.replicas) return Trim(block, live.back());
    // A good copy goes where a damaged one lies, or else that is deleted, so it never stays behind.
    std::optional<WorkerId> target = text_.holdings.DamagedOn(block);
    if (target && (!up_.contains(*target) || up_[*target].failed)) target.reset();
    if (target && live.size() == text_.facts.replicas) return Trim(block, *target);
    if (live.empty() || live.size() + expected >= text_.facts.replicas) return;

    if (!target) target = LeastLoadedWithout(live);
    while (target && !Copy(block, live, *target) && up_[*target].failed) {
      target = LeastLoadedWithout(live);
    }
  }

  void Spread(MachineId block) {
    const std::vector<WorkerId> live = LiveHolders(block);
    const std::optional<WorkerId> target = LeastLoadedWithout(live);
    if (live.size() != text_.facts.replicas || !target) return;
    // A worker gets no more than its share of the blocks so far, which leaves it with some from all
    // over the text. An algorithm that works in waves relies on that.
    const uint64_t share = uint64_t{block + 1} * text_.facts.replicas / up_.size() + 1;
    if (up_[live.back()].blocks <= up_[*target].blocks + 1 || received_[*target] >= share) return;
    ++received_[*target];
    if (Copy(block, live, *target)) Trim(block, live.back());
  }

  bool Copy(MachineId block, const std::vector<WorkerId>& sources, WorkerId target) {
    absl::Status status;
    for (const WorkerId source : sources) {
      status = up_[target].link->EnsureBlock({text_.id, block}, up_[source].link->address(), stop_);
      if (status.ok()) {
        text_.holdings.Add(block, target);
        ++up_[target].blocks;
        ++copied_;
        return true;
      }
    }
    // It may have got the copy all the same.
    if (absl::IsUnavailable(status)) text_.holdings.SetDoubt(target, true);
    Fail(target, block, status);
    return false;
  }

  // Deletes the copy on `surplus`, good or damaged, if enough others prove to be good.
  void Trim(MachineId block, WorkerId surplus) {
    if (up_[surplus].failed) return;
    std::vector<WorkerId> others = LiveHolders(block);
    const size_t held = std::erase(others, surplus);
    for (const WorkerId holder : others) {
      if (up_[holder].failed) return;
      const absl::Status status = up_[holder].link->EnsureBlock({text_.id, block}, "", stop_);
      if (absl::IsDataLoss(status)) text_.holdings.MarkDamaged(block, holder);
      if (!status.ok()) return Fail(holder, block, status);
    }
    const size_t still_good = std::ranges::count_if(text_.holdings.Of(block), [&](WorkerId holder) {
      return std::ranges::count(others, holder) > 0;
    });
    if (still_good < text_.facts.replicas) return;
    text_.holdings.Remove(block, surplus);
    up_[surplus].blocks -= std::min(held, up_[surplus].blocks);
    const absl::Status status = up_[surplus].link->DeleteBlock({text_.id, block}, stop_);
    if (!status.ok()) {
      text_.holdings.SetDoubt(surplus, true);  // It may or may not have been deleted.
      Fail(surplus, block, status);
    }
  }

  void Fail(WorkerId worker, MachineId block, const absl::Status& status) {
    Fail(worker, Cat("repair of block ", block), status);
  }

  void Fail(WorkerId worker, std::string_view task, const absl::Status& status) {
    troubled_ = true;
    // Damage concerns the one block, and its holder reports it.
    if (!absl::IsDataLoss(status)) up_[worker].failed = true;
    LogWarning("dataset ", name_, ": ", task, " on worker ", WorkerName(worker), ": ",
               status.message());
  }

  const std::string& name_;
  StoredText& text_;
  const Settled& state_;
  Cancellation& stop_;
  std::map<WorkerId, Holder> up_;
  std::map<WorkerId, uint64_t> received_;
  uint64_t copied_ = 0;
  bool troubled_ = false;
};

Repairer::Repairer(Catalog& catalog, Datasets& datasets, Roster& roster,
                   absl::Duration repair_after)
    : catalog_(catalog),
      datasets_(datasets),
      roster_(roster),
      repair_after_(repair_after),
      chore_(absl::Seconds(1), [this](Cancellation& stop) { Tick(stop); }) {}

void Repairer::Tick(Cancellation& stop) {
  std::map<TextId, Progress> progress;
  for (const Datasets::Snapshot& dataset : datasets_.All()) {
    for (const auto& segment : dataset->segments) {
      StoredText& text = *segment->text;
      Visit(dataset->name, text, progress[text.id] = progress_[text.id], stop);
    }
  }
  progress_ = std::move(progress);
}

void Repairer::Visit(const std::string& name, StoredText& text, Progress& progress,
                     Cancellation& stop) {
  if (catalog_.lease().ended().cancelled()) return;
  const std::vector<Roster::Entry> roster = roster_.Entries();
  Settled state{.version = text.holdings.version()};
  for (const Roster::Entry& entry : roster) {
    if (entry.up()) {
      state.up.push_back(entry.record.id);
    } else if (SteadyNow() - entry.last_heard < repair_after_) {
      state.expected_back.push_back(entry.record.id);
    }
  }
  if (progress.settled != state) {
    Pass pass(name, text, roster, state, stop);
    progress.settled = pass.Run() ? state : Settled();
    copied_blocks_ += pass.copied();
    if (pass.copied() > 0) LogInfo("dataset ", name, ": copied ", pass.copied(), " blocks");
  }

  // If this is lost or late, the workers' own lists put it right when they register.
  const uint64_t version = text.holdings.version();
  if (progress.saved_version == version) return;
  const absl::Status saved = catalog_.PutHoldings(text);
  if (saved.ok()) progress.saved_version = version;
  if (!std::exchange(progress.unsaved, !saved.ok()) && !saved.ok()) {
    LogWarning("dataset ", name, ": noting where its blocks are: ", saved.message());
  }
}

}  // namespace mpcmatch
