#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <string>

#include "coordinator/batch_writer.h"

namespace mpcmatch {

// Sends the lines that are results together with those around them, each once. It is given lines in
// order, among them all that are near a result.
class LineContext {
 public:
  // The references must outlive this.
  LineContext(const v1::SearchRequest& request, const Segment& segment, BatchWriter& batches)
      : before_(request.lines_before()),
        after_(request.lines_after()),
        segment_(segment),
        batches_(batches) {}

  absl::Status AddResult(const Row& row);
  absl::Status AddOtherLine(const Row& row);

  // Says that no more lines lie in the first `sections_done` sections.
  void EndSections(uint64_t sections_done);

  // Whether some of the lines after the last result have yet to come.
  bool owes_lines() const { return lines_owed_ > 0; }

 private:
  // A line that a later result may need. It can outlast its segment.
  struct HeldLine {
    uint64_t line;
    uint64_t start;
    std::string text;
    std::shared_ptr<TextFetcher> fetcher;  // Set if the text has to be fetched.
  };

  const uint32_t before_;
  const uint32_t after_;
  const Segment& segment_;
  BatchWriter& batches_;

  uint64_t section_ = 0;  // That of the last line.
  uint32_t lines_owed_ = 0;
  std::deque<HeldLine> held_;
};

}  // namespace mpcmatch
