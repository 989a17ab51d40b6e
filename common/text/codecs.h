// The decompression libraries behind one interface.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "common/text/source.h"

namespace mpcmatch {

// Decodes the streams of one file, one after another. An error gives only the reason.
class Codec {
 public:
  Codec() = default;
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  virtual ~Codec() = default;

  // Prepares for the stream at the front of `input`, and may take its header from there.
  virtual absl::Status Start(Source& input) = 0;

  // Decodes what it can, and shortens `in` and `out` by what it has used of their fronts. Returns
  // whether the stream has ended, with its checksum right.
  virtual absl::StatusOr<bool> Run(std::string_view& in, std::span<char>& out) = 0;

  // Whether the streams so far, each of them whole, promise another.
  virtual bool ExpectsMore() const { return false; }
};

std::unique_ptr<Codec> NewGzipCodec();
std::unique_ptr<Codec> NewZstdCodec();
std::unique_ptr<Codec> NewXzCodec();
std::unique_ptr<Codec> NewLzmaCodec();
std::unique_ptr<Codec> NewLz4Codec();
std::unique_ptr<Codec> NewBzip2Codec();

}  // namespace mpcmatch
