#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/block/block.h"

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

}  // namespace mpcmatch::test
