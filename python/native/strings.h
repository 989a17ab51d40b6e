#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <absl/container/flat_hash_map.h>

#include "python/native/buffer.h"

namespace mpcmatch::python {

// Strings laid out as in Arrow's large_string: string i is data[offsets[i], offsets[i + 1]).
struct Strings {
  Strings() { *offsets.Extend<int64_t>(1) = 0; }

  size_t size() const { return offsets.As<int64_t>().size() - 1; }
  std::string_view operator[](size_t index) const {
    const std::span<const int64_t> ends = offsets.As<const int64_t>();
    return data.bytes().substr(ends[index], ends[index + 1] - ends[index]);
  }

  // Ends a string, which is all that was appended to `data` since the last.
  void End() { *offsets.Extend<int64_t>(1) = static_cast<int64_t>(data.size()); }

  Buffer offsets;
  Buffer data;
};

// Appends `bytes` as valid UTF-8, in which any other byte is written \xHH.
void AppendAsText(std::string_view bytes, Buffer& out);

// Numbers distinct names, for a column that holds the numbers.
class NameCodes {
 public:
  int32_t CodeOf(std::string_view name);
  Strings& names() { return names_; }

 private:
  absl::flat_hash_map<std::string, int32_t> codes_;
  Strings names_;
};

}  // namespace mpcmatch::python
