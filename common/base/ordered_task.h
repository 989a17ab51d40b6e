#pragma once

#include <cstdint>
#include <functional>
#include <list>

#include "common/base/cancellation.h"
#include "common/base/status.h"

namespace mpcmatch {

// Work that runs on several threads, and whose effects come in one order all the same.
//
// Tasks stand in a row, and a task may add others right behind itself. They start in the order of
// the row. What must happen in order, such as printing, a task leaves as *steps*. Those run one at
// a time, after all steps of the tasks before, on whichever thread finds them due.
//
//   task A: Then(B); InOrder(a1); InOrder(a2)
//   task B: InOrder(b1)                          B runs beside A, and the steps are a1, a2, b1.
class OrderedTask {
 public:
  using Body = std::function<absl::Status(OrderedTask&)>;
  using Step = std::function<absl::Status()>;

  // Runs `first` and all that it adds on up to `threads` threads, of which this is one. An error of
  // a task or a step cancels `stop`. After that none starts, and the reason is returned.
  static absl::Status Run(size_t threads, Cancellation& stop, Body first);

  // Adds a task right behind this one, and so ahead of those that this one has added before.
  void Then(Body next);
  // The same for one that may start only when this one has ended.
  void Afterwards(Body next);

  // Runs `part` as if it stood here in this task: on a thread that has nothing to do, or else now.
  absl::Status Share(Body part);

  // Leaves a step that holds `size` bytes until it has run. Waits while too much is being held.
  absl::Status InOrder(uint64_t size, Step step);

 private:
  class Row;
  struct Place;

  OrderedTask(Row& row, std::list<Place>::iterator place) : row_(row), place_(place) {}

  Row& row_;
  std::list<Place>::iterator place_;
  std::list<std::list<Place>::iterator> held_back_;
};

}  // namespace mpcmatch
