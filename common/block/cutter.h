#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/block/block.h"
#include "common/block/text_sink.h"

namespace mpcmatch {

// Cuts a text into blocks as it streams in, holding one block at a time.
// A section without bytes can hold no match, and unless it is to be kept leaves no trace.
class BlockCutter final : public TextSink {
 public:
  // Called for each block in order. It may keep the block.
  using Emit = std::function<absl::Status(const Block&)>;

  struct Options {
    uint64_t block_size = kDefaultBlockSize;
    bool lines = false;
    bool keep_empty = false;         // REQUIRES: !lines.
    bool continues_section = false;  // The text may begin with more lines of an earlier one's last.
    bool stored_before =
        false;  // The text is from a dataset, so the limit on new ones does not apply.
  };

  struct Totals {
    uint64_t size = 0;
    uint64_t sections = 0;
    bool ends_in_line_feed = false;
    Histogram histogram{};
  };

  BlockCutter(const Options& options, Emit emit);
  ~BlockCutter() override;

  absl::Status StartSection(std::string_view name) override;
  absl::Status Append(std::string_view bytes) override;
  // Blocks that lie inside `bytes` are views of the mapping.
  absl::Status AppendMapped(const std::shared_ptr<const Mapping>& mapping,
                            std::string_view bytes) override;

  absl::StatusOr<Totals> Finish();

 private:
  struct Draft;

  absl::Status OpenSection();
  absl::Status AddText(std::string_view bytes, const std::shared_ptr<const Mapping>& mapping);
  absl::Status Copy(std::string_view bytes);
  absl::Status Flush(bool line_feed_follows);

  const Options options_;
  const uint64_t most_blocks_;
  const Emit emit_;
  std::shared_ptr<Draft> draft_;
  std::string next_name_;
  bool section_waits_ = false;  // For its first byte.
  uint64_t blocks_ = 0;
  Totals totals_;
};

}  // namespace mpcmatch
