#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/block/block_file.h"

namespace mpcmatch::test {

// A text as its sections. With `lines`, each is a file of lines; otherwise each is a record.
struct Text {
  std::vector<std::string> sections;
  bool lines = false;
};

inline Text Raw(std::string record) { return {{std::move(record)}, false}; }
inline Text Lines(std::string file) { return {{std::move(file)}, true}; }

// Each record, after the position that Cut gives it.
std::vector<std::pair<uint64_t, std::string_view>> RecordsOf(const Text& text);

// Cuts `text` as the coordinator does.
std::vector<Block> Cut(const Text& text, uint64_t block_size);

std::string FileOf(const Block& block, BlockKey key, BlockEncoding encoding = {});

// The block as a worker has it after it was stored.
Block Stored(const Block& block, BlockEncoding encoding);

inline constexpr BlockEncoding kPackedAndIndexed = {BlockEncoding::Use::kAlways,
                                                    BlockEncoding::Use::kAlways};

}  // namespace mpcmatch::test
