#include "python/native/strings.h"

#include "common/base/strings.h"
#include "common/base/utf8.h"

namespace mpcmatch::python {

void AppendAsText(std::string_view bytes, Buffer& out) {
  if (IsAsciiOnly(bytes)) return out.Append(bytes);
  while (!bytes.empty()) {
    const size_t size = Utf8CharacterSize(bytes);
    if (size > 0) {
      out.Append(bytes.substr(0, size));
    } else {
      out.Append(Cat("\\x", absl::Hex(static_cast<uint8_t>(bytes.front()), absl::kZeroPad2)));
    }
    bytes.remove_prefix(std::max<size_t>(size, 1));
  }
}

int32_t NameCodes::CodeOf(std::string_view name) {
  Buffer text;  // Two names may differ, and yet read the same.
  AppendAsText(name, text);
  const auto [entry, is_new] =
      codes_.emplace(std::string(text.bytes()), static_cast<int32_t>(codes_.size()));
  if (is_new) {
    names_.data.Append(text.bytes());
    names_.End();
  }
  return entry->second;
}

}  // namespace mpcmatch::python
