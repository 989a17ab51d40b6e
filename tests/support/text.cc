#include "tests/support/text.h"

#include "common/block/cutter.h"

namespace mpcmatch::test {

std::vector<std::pair<uint64_t, std::string_view>> RecordsOf(const Text& text) {
  std::vector<std::pair<uint64_t, std::string_view>> records;
  uint64_t position = 0;
  const auto add = [&](std::string_view record, size_t break_size) {
    records.emplace_back(position, record);
    position += record.size() + break_size;
  };
  for (std::string_view rest : text.sections) {
    for (size_t feed = 0; text.lines && (feed = rest.find('\n')) != std::string_view::npos;) {
      const size_t returns = rest.substr(0, feed).ends_with('\r') ? 1 : 0;
      add(rest.substr(0, feed - returns), returns + 1);
      rest.remove_prefix(feed + 1);
    }
    if (!rest.empty()) add(rest, text.lines && rest.ends_with('\r') ? 2 : 1);
  }
  return records;
}

std::vector<Block> Cut(const Text& text, uint64_t block_size) {
  std::vector<Block> blocks;
  BlockCutter cutter({block_size, text.lines}, [&](const Block& block) {
    blocks.push_back(block);
    return absl::OkStatus();
  });
  for (size_t i = 0; i < text.sections.size(); ++i) {
    cutter.StartSection(Cat("s", i)).IgnoreError();
    cutter.Append(text.sections[i]).IgnoreError();
  }
  cutter.Finish().IgnoreError();
  return blocks;
}

std::string FileOf(const Block& block, BlockKey key, BlockEncoding encoding) {
  BlockEncoder encoder(key, block, encoding);
  std::string file;
  for (const std::string_view part : encoder.Parts()) file += part;
  return file;
}

Block Stored(const Block& block, BlockEncoding encoding) {
  const auto file = std::make_shared<const std::string>(FileOf(block, {}, encoding));
  Block stored = DecodeBlock({}, *file).value();
  stored.storage = file;
  return stored;
}

}  // namespace mpcmatch::test
