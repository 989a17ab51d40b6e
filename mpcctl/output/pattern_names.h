#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "common/block/text_sink.h"
#include "common/text/pattern_list.h"

namespace mpcmatch {

// What rows say of the patterns of a search: a single one, or the list of -e and -f.
// It holds views, and is cheap to copy.
class PatternNames {
 public:
  PatternNames() = default;
  explicit PatternNames(std::string_view single) : single_(single) {}
  // `names` take the place of those of the first patterns.
  explicit PatternNames(const PatternList& list, std::span<const std::string> names = {})
      : list_(&list), names_(names) {}

  bool is_list() const { return list_ != nullptr; }
  size_t size() const { return is_list() ? list_->size() : 1; }

  // The pattern as it was written.
  std::string_view Source(size_t index) const {
    return is_list() ? list_->patterns()[index] : single_;
  }

  // A pattern that is its own name may be huge, and is cut to the size that any other name may
  // have.
  std::string_view Name(size_t index) const {
    if (index < names_.size()) return names_[index];
    return (is_list() ? list_->Name(index) : single_).substr(0, kMaxNameSize);
  }

 private:
  std::string_view single_;
  const PatternList* list_ = nullptr;
  std::span<const std::string> names_;
};

}  // namespace mpcmatch
