#include "worker/report_pump.h"

#include <algorithm>
#include <atomic>
#include <deque>
#include <list>
#include <memory>

#include "common/base/clock.h"
#include "common/wire/protocol.h"

namespace mpcmatch {
namespace {

// A wave ends in a message and in threads waiting for the slowest, each of which costs about as
// much as a block. This makes that a small share, and still shows matches promptly.
constexpr absl::Duration kWaveTime = absl::Milliseconds(40);
constexpr size_t kWaveMachines = 1024;
constexpr size_t kRunAheadBytes = 4 * kMiB;
// A block whose reports take this long to fill is slow to search, not to send. Threads can share
// such work only if they may run a whole block ahead, so each gets room for this much more.
constexpr absl::Duration kSlowReport = absl::Milliseconds(2);
constexpr size_t kSlowRunAheadBytes = 16 * kMiB;
constexpr size_t kReplySize = kMiB;

// A machine whose last report has not been sent.
struct Pending {
  size_t local_index;
  std::unique_ptr<BlockReporter> reporter;
  std::list<cluster::BlockReport> reports;
  bool slow = false;  // Its latest report was, and is not its last.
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
    const Pending& front = pending_.front();
    const size_t width = front.reporter && !front.slow ? pool.threads() : kWaveMachines;
    const auto may_go_on = [&](const Pending& pending, size_t i) {
      if (i == 0 && pending.reports.empty()) return true;
      const size_t room = pending.slow ? kSlowRunAheadBytes * pool.threads() : kRunAheadBytes;
      return (pending.reports.empty() || pending.slow) && buffered_ < room && SteadyNow() <= end &&
             (options_.limit() == 0 || matches < options_.limit());
    };
    pool.ParallelFor(std::min(width, pending_.size()), [&](size_t i) {
      for (Pending& pending = pending_[i]; may_go_on(pending, i);) {
        const cluster::BlockReport& report = Produce(pending);
        matches += report.count() + report.starts_size();
      }
    });
  }

  // Takes the reports that are next in order, up to the size of a message.
  cluster::JobReply TakeReply() {
    cluster::JobReply reply;
    for (size_t size = 0;
         size < kReplySize && !pending_.empty() && !pending_.front().reports.empty();) {
      cluster::BlockReport& report = *reply.mutable_reports()->add_blocks();
      report = std::move(pending_.front().reports.front());
      pending_.front().reports.pop_front();
      size += SizeOfReport(report);
      buffered_ -= SizeOfReport(report);
      if (report.last()) pending_.pop_front();
    }
    return reply;
  }

 private:
  const cluster::BlockReport& Produce(Pending& pending) {
    const Machine& machine = host_.machine(pending.local_index);
    if (!pending.reporter) {
      pending.reporter = std::make_unique<BlockReporter>(machine, *found_[pending.local_index],
                                                         options_, cancellation_);
    }
    const absl::Duration start = SteadyNow();
    const cluster::BlockReport& report = pending.reports.emplace_back(pending.reporter->Next());
    buffered_ += SizeOfReport(report);
    pending.slow = !report.last() && SteadyNow() - start > kSlowReport;
    if (report.last()) {
      pending.reporter.reset();
      found_[pending.local_index].reset();
      machine.block().Evict();
    }
    return report;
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
