// Writes a man page in roff. Its callers give plain text, and need to know nothing of roff.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace mpcmatch {

class ManPage {
 public:
  // Begins a page of section 1 with its NAME and SYNOPSIS. `usage` is what follows `command` on a
  // command line. The page of "mpcctl load" is named mpcctl-load.
  ManPage(std::string_view command, std::string_view summary, std::string_view usage);

  void AddSection(std::string_view title);
  void AddSubsection(std::string_view title);

  // An empty line ends a paragraph. A line that is indented keeps its layout, as a table or an
  // example must, and the others are filled to the reader's width.
  void AddText(std::string_view text);

  // An entry of a list: `term` in bold, then `value` in italics, then `meaning`.
  void AddEntry(std::string_view term, std::string_view value, std::string_view meaning);

  // Ends the page with SEE ALSO, which names `other_pages` and the manual, and returns it.
  std::string Finish(const std::vector<std::string>& other_pages);

 private:
  std::string roff_;
};

}  // namespace mpcmatch
