#include "embedded/embedded.h"

#include <algorithm>
#include <atomic>
#include <optional>

#include "coordinator/search.h"
#include "embedded/local_link.h"

namespace mpcmatch {
namespace {

// With the block being cut, those being scanned and the program itself, this keeps mpcctl within
// 128 MiB.
constexpr uint64_t kTextInMemory = 72 * kMiB;
// Two segments fit that, even if each ends in a record of a whole block.
constexpr uint64_t kLocalSegmentSize = 24 * kMiB;

// The workers of one search.
class LocalCluster final : public Cluster {
 public:
  explicit LocalCluster(const EmbeddedOptions& options) {
    // One worker with every thread is the fastest: it balances the machines as it goes.
    const size_t count = std::max<size_t>(options.workers, 1);
    const JobRunner::Options each{
        .threads =
            options.threads > 0 ? options.threads : std::max<size_t>(AvailableThreads() / count, 1),
        .memory_limit =
            options.memory_limit > 0 ? options.memory_limit : DefaultMemoryLimit() / count};
    for (size_t i = 0; i < count; ++i) {
      LocalWorker& worker = workers_.emplace_back(each, kTextInMemory / count, workers_);
      members_[i + 1] = {Cat(i), each.memory_limit, {&worker, [](WorkerLink*) {}}};
    }
  }

  Members Up() override { return members_; }

  absl::StatusOr<std::shared_ptr<StoredText>> NewText(bool /*durable*/) override {
    return std::shared_ptr<StoredText>(new StoredText(++texts_), [this](const StoredText* text) {
      for (LocalWorker& worker : workers_) worker.Drop(text->id);
      delete text;
    });
  }

  std::string SpoolFolder() override { return ""; }
  MemoryBudget& Memory() override { return memory_; }
  uint32_t DefaultReplicas() override { return 1; }
  uint64_t SegmentSize() override { return kLocalSegmentSize; }
  InPlaceWorker* in_place_worker() override {
    return workers_.size() == 1 ? &workers_.front() : nullptr;
  }

 private:
  std::deque<LocalWorker> workers_;
  Members members_;
  MemoryBudget memory_{2 * kMaxBlockSize};
  std::atomic<TextId> texts_ = 0;
};

class EmbeddedSearcher final : public Searcher {
 public:
  explicit EmbeddedSearcher(const EmbeddedOptions& options) : options_(options) {}

  absl::Status Search(const v1::SearchRequest& request, const SearchInput& input,
                      const EventHandler& on_event) override {
    if (!request.dataset().empty()) {
      return absl::NotFoundError("datasets live in a cluster; name one with --coordinator");
    }
    LocalCluster cluster(options_);
    JobTable jobs({});
    // The job may be cancelled for reasons of its own, which must not reach other searches.
    Cancellation cancellation;
    std::optional<Cancellation::Subscription> forward;
    if (Cancellation* const outer = options_.cancellation) {
      forward.emplace(*outer, [&cancellation, outer] { cancellation.Cancel(outer->status()); });
    }
    return ServeSearch(cluster, jobs, {request, input, nullptr, on_event, cancellation});
  }

 private:
  const EmbeddedOptions options_;
};

}  // namespace

std::unique_ptr<Searcher> MakeEmbeddedCluster(const EmbeddedOptions& options) {
  return std::make_unique<EmbeddedSearcher>(options);
}

}  // namespace mpcmatch
