#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "common/mpc/host.h"
#include "coordinator/assignment.h"
#include "coordinator/planned_query.h"

namespace mpcmatch {

// One run of a job on one assignment of machines to workers. Only commands and counters pass
// through it in the rounds. Destroying it ends the run on every worker.
//
// It may take several texts. They share the calls, the compiled query and the rounds, and their
// reports are read one text after the other.
class Attempt {
 public:
  // What a failure says about the workers, if another attempt might do better.
  struct Fault {
    std::vector<WorkerId> unreachable;
    std::optional<WorkerId> witness;  // The worker that could not reach them, if it was one.
  };

  // Takes a round's counters, and the time in which its messages were made and delivered.
  using RoundHandler = std::function<absl::Status(const RoundStats&, absl::Duration)>;

  // The texts must outlive this.
  Attempt(std::vector<StoredText*> texts, Assignment assignment, Cancellation& cancellation);

  // Call these in order, and none after an error.
  absl::Status Start(uint64_t job, uint32_t number, bool after_fault, const PlannedQuery& query);
  absl::Status RunRounds(const RoundHandler& after_round);
  absl::Status RequestReports(const cluster::ReportOptions& options);
  // Gives the next report on `block` of the current text, which is valid until the next call.
  // Blocks never fall.
  absl::StatusOr<const cluster::BlockReport*> NextReport(MachineId block);
  // Moves on, once all reports on the current text have been read. False if that was the last.
  bool NextText();

  // Whether NextReport(block) would return without waiting for a worker.
  bool HasReport(MachineId block) const;

  // After an error: waits until every worker has given back the attempt's memory.
  void Abandon();

  // The most that a machine was given of the query.
  uint64_t query_bytes() const { return query_bytes_; }
  // Whether the error was a worker's lack of memory.
  bool out_of_memory() const { return out_of_memory_; }
  size_t texts() const { return texts_.size(); }
  size_t workers() const { return peers_.size(); }
  const std::optional<Fault>& fault() const { return fault_; }

 private:
  struct Peer {
    std::unique_ptr<JobChannel> channel;
    cluster::JobReply reply;
    int next_report = 0;
  };

  absl::Status SendSetups(HostId host, cluster::JobSetup setup);
  absl::Status SendPlacement(HostId host, std::vector<cluster::Placement> parts);
  absl::Status SendQuery(HostId host, const PlannedQuery& query);
  absl::Status Send(HostId host, cluster::JobCommand command);
  absl::Status SendToAll(const cluster::JobCommand& command);
  // Reads into the peer's `reply`.
  absl::Status Receive(HostId host, cluster::JobReply::ReplyCase expected);
  absl::Status TakeFailure(HostId host, const cluster::Failure& failure);
  void MarkDamaged(MachineId machine, WorkerId worker);
  absl::Status Blame(HostId host, const absl::Status& status) const;

  const std::vector<StoredText*> texts_;
  size_t current_text_ = 0;
  MachineId first_machine_ = 0;  // That of the current text, in the placement.
  const Assignment assignment_;
  std::vector<Peer> peers_;
  std::optional<Fault> fault_;
  bool after_fault_ = false;
  bool out_of_memory_ = false;
  uint64_t query_bytes_ = 0;
};

}  // namespace mpcmatch
