#include "mpcctl/output/section_name.h"

#include <algorithm>

namespace mpcmatch {

void SectionName::Set(uint64_t section, std::string_view name) {
  const FileName origin = naming_.origins != nullptr ? naming_.origins->FileOf(section) : nullptr;
  const std::string_view file = origin != nullptr ? *origin : name;
  record_.resize(std::max(record_.size(), (file.size() + 1 + name.size()) * kMaxEscapeGrowth));
  char* const begin = record_.data();
  if (style_ == Escaping::kJson) {
    file_field_ =
        naming_.files_unknown
            ? R"(,"file":null)"
            : Cat(R"(,"file":")", std::string_view(begin, EscapeTo(begin, file, style_)), "\"");
  }
  char* end = begin;
  if (origin != nullptr && naming_.with_file) {
    end = EscapeTo(end, file, style_);
    *end++ = ':';
  }
  record_size_ = EscapeTo(end, name, style_) - begin;
}

}  // namespace mpcmatch
