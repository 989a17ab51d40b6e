#pragma once

#include <string_view>
#include <vector>

#include "common/api/searcher.h"
#include "tests/support/text.h"

namespace mpcmatch::test {

inline std::vector<std::string_view> RecordsOf(std::string_view section, bool lines) {
  std::vector<std::string_view> records;
  for (size_t feed = 0; lines && (feed = section.find('\n')) != std::string_view::npos;) {
    records.push_back(section.substr(0, feed - (section.substr(0, feed).ends_with('\r') ? 1 : 0)));
    section.remove_prefix(feed + 1);
  }
  records.push_back(section);
  return records;
}

// Names each section by its index. `text` must outlive the writer.
inline TextWriter WriterOf(const Text& text) {
  return [&text](TextSink& sink) {
    for (size_t i = 0; i < text.sections.size(); ++i) {
      MPC_RETURN_IF_ERROR(sink.StartSection(Cat(i)));
      MPC_RETURN_IF_ERROR(sink.Append(text.sections[i]));
    }
    return absl::OkStatus();
  };
}

}  // namespace mpcmatch::test
