#include "worker/report_pump.h"

#include <algorithm>
#include <atomic>
#include <deque>
#include <optional>

#include "common/base/clock.h"
#include "common/wire/protocol.h"

namespace mpcmatch {
namespace {

// A wave ends in a message and in threads waiting for the slowest, each of which costs about as
// much as a block. This makes that a small share, and still shows matches promptly.
constexpr absl::Duration kWaveTime = absl::Milliseconds(40);
constexpr size_t kWaveMachines = 1024;
constexpr size_t kRunAheadBytes = 4 * kMiB;
constexpr size_t kReplySize = kMiB;

// A machine whose last report has not been sent.
struct Pending {
  size_t local_index;
  std::optional<BlockReporter> reporter;
  std::optional<cluster::BlockReport> report;
};

class ReportPump {
 public:
  ReportPump(const Host& host, std::span<MatchCursorPtr> found,
             const cluster::ReportOptions& options, const Cancellation& cancellation)
      : host_(host), found_(found), options_(options), cancellation_(cancellation) {}

  // Returns false when there is nothing left to report.
  bool Fill() {
    for (; next_local_index_ < found_.size() && pending_.size() < kWaveMachines;
         ++next_local_index_) {
      if (host_.machine(next_local_index_).index() >= options_.first_block()) {
        pending_.push_back({.local_index = next_local_index_});
      }
    }
    return !pending_.empty();
  }

  void RunWave(ThreadPool& pool) {
    const absl::Duration end = SteadyNow() + kWaveTime;
    std::atomic<uint64_t> matches = 0;
    // Behind a block with many reports there is room for one from each thread, and no more.
    const size_t width = pending_.front().reporter ? pool.threads() : kWaveMachines;
    pool.ParallelFor(std::min(width, pending_.size()), [&](size_t i) {
      Pending& pending = pending_[i];
      const bool enough = buffered_ >= kRunAheadBytes || SteadyNow() > end ||
                          (options_.limit() > 0 && matches >= options_.limit());
      if (pending.report || (i > 0 && enough)) return;
      Produce(pending);
      matches += pending.report->count() + pending.report->starts_size();
    });
  }

  // Takes the reports that are next in order, up to the size of a message.
  cluster::JobReply TakeReply() {
    cluster::JobReply reply;
    for (size_t size = 0; size < kReplySize && !pending_.empty() && pending_.front().report;) {
      cluster::BlockReport& report = *reply.mutable_reports()->add_blocks();
      report = *std::exchange(pending_.front().report, std::nullopt);
      size += SizeOfReport(report);
      buffered_ -= SizeOfReport(report);
      if (report.last()) pending_.pop_front();
    }
    return reply;
  }

 private:
  void Produce(Pending& pending) {
    const Machine& machine = host_.machine(pending.local_index);
    if (!pending.reporter)
      pending.reporter.emplace(machine, *found_[pending.local_index], options_);
    pending.report = pending.reporter->Next(cancellation_);
    buffered_ += SizeOfReport(*pending.report);
    if (pending.report->last()) {
      pending.reporter.reset();
      found_[pending.local_index].reset();
      machine.block().Evict();
    }
  }

  const Host& host_;
  const std::span<MatchCursorPtr> found_;
  const cluster::ReportOptions& options_;
  const Cancellation& cancellation_;
  std::deque<Pending> pending_;
  size_t next_local_index_ = 0;
  std::atomic<size_t> buffered_ = 0;
};

}  // namespace

absl::Status PumpReports(const Host& host, std::span<MatchCursorPtr> found,
                         const cluster::ReportOptions& options, ThreadPool& pool,
                         const Cancellation& cancellation,
                         const std::function<absl::Status(cluster::JobReply)>& send) {
  ReportPump pump(host, found, options, cancellation);
  while (pump.Fill()) {
    pump.RunWave(pool);
    MPC_RETURN_IF_ERROR(cancellation.status());
    for (cluster::JobReply reply; (reply = pump.TakeReply()).has_reports();) {
      MPC_RETURN_IF_ERROR(send(std::move(reply)));
    }
  }
  return absl::OkStatus();
}

}  // namespace mpcmatch
