#include "common/man/man_page.h"

#include <algorithm>
#include <utility>

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>

#include "common/base/strings.h"

namespace mpcmatch {
namespace {

// Roff would take these characters for markup, or print typographic ones that no shell accepts.
std::string EscapeRoff(std::string_view text) {
  const std::string escaped = absl::StrReplaceAll(std::string(text), {{"\\", "\\e"},
                                                                      {"-", "\\-"},
                                                                      {"'", "\\(aq"},
                                                                      {"\"", "\\(dq"},
                                                                      {"`", "\\(ga"},
                                                                      {"^", "\\(ha"},
                                                                      {"~", "\\(ti"}});
  return escaped.starts_with('.') ? Cat("\\&", escaped) : escaped;
}

}  // namespace

ManPage::ManPage(std::string_view command, std::string_view summary, std::string_view usage) {
  std::string name(command);
  std::ranges::replace(name, ' ', '-');
  if (summary.ends_with('.')) summary.remove_suffix(1);
  // The page has no date, so that a release always gives the same bytes. Hyphenation is off because
  // it would break the names of flags, and groff restores it from HY after each example.
  roff_ = Cat(".TH ", EscapeRoff(absl::AsciiStrToUpper(name)), " 1 \"\" \"mpcmatch ", Version(),
              "\" \"mpcmatch manual\"\n.nr HY 0\n.nh\n.ad l\n");
  AddSection("NAME");
  roff_ += Cat(EscapeRoff(name), " \\- ", EscapeRoff(summary), "\n");
  AddSection("SYNOPSIS");
  roff_ += Cat("\\fB", EscapeRoff(command), "\\fR ", EscapeRoff(usage), "\n");
}

void ManPage::AddSection(std::string_view title) { roff_ += Cat(".SH ", EscapeRoff(title), "\n"); }

void ManPage::AddSubsection(std::string_view title) {
  roff_ += Cat(".SS \"", EscapeRoff(title), "\"\n");
}

void ManPage::AddText(std::string_view text) {
  if (text.ends_with('\n')) text.remove_suffix(1);
  const std::vector<std::string> lines = absl::StrSplit(std::string(text), '\n');
  bool keeps_layout = false;
  for (const std::string& line : lines) {
    const bool indented = line.starts_with(' ');
    if (std::exchange(keeps_layout, indented) != indented) roff_ += indented ? ".EX\n" : ".EE\n";
    roff_ += line.empty() ? ".PP\n" : Cat(EscapeRoff(line), "\n");
  }
  if (keeps_layout) roff_ += ".EE\n";
}

void ManPage::AddEntry(std::string_view term, std::string_view value, std::string_view meaning) {
  roff_ += Cat(".TP\n\\fB", EscapeRoff(term), "\\fR");
  if (!value.empty()) {
    // A long row of choices may be broken after any of them.
    roff_ += Cat(" \\fI", absl::StrReplaceAll(EscapeRoff(value), {{"|", "|\\:"}}), "\\fR");
  }
  roff_ += Cat("\n", EscapeRoff(meaning), "\n");
}

std::string ManPage::Finish(const std::vector<std::string>& other_pages) {
  AddSection("SEE ALSO");
  for (const std::string& page : other_pages) {
    roff_ += Cat(".BR ", EscapeRoff(page), " (1)", &page == &other_pages.back() ? "\n" : ",\n");
  }
  AddText(
      "\nThe manual, with guides for genomes, logs and disk images, begins at README.md. The "
      "Debian package has it in /usr/share/doc/mpcmatch.");
  return std::move(roff_);
}

}  // namespace mpcmatch
