#include "mpcctl/arguments/arguments.h"

#include <getopt.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>

#include <absl/strings/str_join.h>
#include <absl/time/time.h>

#include "common/base/suggest.h"
#include "mpcctl/arguments/foreign_flags.h"

namespace mpcmatch {
namespace {

constexpr int kOperandCode = 1;
// Above every letter, so that a code tells which form of a flag was written.
constexpr int kFirstLongCode = 256;

// The flags in the form that getopt_long takes.
struct GetoptTables {
  explicit GetoptTables(std::span<const Flag* const> known) {
    for (const Flag* flag : known) {
      const int code = kFirstLongCode + static_cast<int>(options.size());
      options.push_back(
          {flag->name, flag->value.empty() ? no_argument : required_argument, nullptr, code});
      if (flag->letter == 0) continue;
      letters += flag->letter;
      if (!flag->value.empty()) letters += ':';
    }
    options.push_back({});
  }

  // "-" keeps operands in place whatever POSIXLY_CORRECT says; ":" leaves errors to the caller.
  std::string letters = "-:";
  std::vector<option> options;
};

const Flag& FlagWithCode(int code, std::span<const Flag* const> known) {
  if (code >= kFirstLongCode) return *known[code - kFirstLongCode];
  return **std::ranges::find(known, code, &Flag::letter);
}

absl::Status MisspeltFlag(std::string_view word, std::string_view name) {
  return absl::InvalidArgumentError(
      Cat("unknown flag ", Quote(word), "; did you mean --", name, "?"));
}

// `letter` is the unknown one in a word of short flags, and else zero.
absl::Status UnknownFlag(std::string_view word, char letter, std::span<const Flag* const> known) {
  word = word.substr(0, word.find('='));
  const std::string spelling = letter == 0 ? std::string(word) : std::string{'-', letter};
  if (const std::optional<std::string_view> advice = AdviceOnForeignFlag(spelling, known)) {
    return absl::InvalidArgumentError(Cat("unknown flag ", Quote(spelling), "; ", *advice));
  }
  std::vector<std::string> names;
  for (const Flag* flag : known) names.emplace_back(flag->name);
  if (const std::optional<std::string> near = Nearest(word.substr(letter == 0 ? 2 : 1), names)) {
    return MisspeltFlag(word, *near);
  }
  return absl::InvalidArgumentError(
      Cat("unknown flag ", Quote(word),
          "; see --help, or put -- before a pattern or file that starts with '-'"));
}

// `word` is the one at which getopt_long stopped with `code`.
absl::Status GetoptError(int code, std::string_view word, std::span<const Flag* const> known) {
  if (code != ':' && optopt < kFirstLongCode)
    return UnknownFlag(word, static_cast<char>(optopt), known);
  const Flag& flag = FlagWithCode(optopt, known);
  return absl::InvalidArgumentError(
      Cat(flag.Spelling(), code == ':' ? Cat(" needs a value: ", flag.value) : " takes no value"));
}

// Refuses what getopt_long would take for something else: a long flag with one dash, which it reads
// as short ones, and a unique prefix, which a flag that is added later could make ambiguous.
absl::Status CheckSpelling(std::string_view word, int code, std::span<const Flag* const> known) {
  const std::string_view name = word.substr(0, word.find('='));
  if (code >= kFirstLongCode) {
    const Flag& flag = FlagWithCode(code, known);
    if (name == flag.Spelling()) return absl::OkStatus();
    return AdviceOnForeignFlag(name, known) ? UnknownFlag(word, 0, known)
                                            : MisspeltFlag(word, flag.name);
  }
  for (const Flag* flag : known) {
    if (code != kOperandCode && name.substr(1) == flag->name) return MisspeltFlag(word, flag->name);
  }
  return absl::OkStatus();
}

// Gives `word` its first choice if it is a flag that may be bare, and `next` is none of its
// choices.
void CompleteBareFlag(std::string& word, std::string_view next,
                      std::span<const Flag* const> known) {
  for (const Flag* flag : known) {
    if (!flag->may_be_bare || word != flag->Spelling()) continue;
    const std::vector<std::string> choices = flag->Choices();
    if (std::ranges::count(choices, next) == 0) word += Cat("=", choices.front());
  }
}

}  // namespace

absl::StatusOr<Arguments> Arguments::Parse(std::vector<std::string> words,
                                           std::span<const Flag* const> known) {
  words.insert(words.begin(), "mpcctl");
  const int count = static_cast<int>(words.size());
  std::vector<char*> argv(count + 1);
  std::ranges::transform(words, argv.begin(), [](std::string& word) { return word.data(); });
  const GetoptTables tables(known);

  Arguments arguments;
  optind = 0;  // Starts afresh.
  while (true) {
    const int current = std::max(optind, 1);
    if (current < count) {
      CompleteBareFlag(words[current], current + 1 < count ? argv[current + 1] : "", known);
      argv[current] = words[current].data();
    }
    const int code =
        getopt_long(count, argv.data(), tables.letters.c_str(), tables.options.data(), nullptr);
    if (code == -1) break;
    MPC_RETURN_IF_ERROR(CheckSpelling(words[current], code, known));
    if (code == '?' || code == ':') return GetoptError(code, words[current], known);
    if (code == kOperandCode) {
      arguments.operands_.emplace_back(optarg);
    } else {
      const Flag& flag = FlagWithCode(code, known);
      MPC_RETURN_IF_ERROR(arguments.Set(flag, flag.value.empty() ? "" : optarg));
    }
  }
  arguments.operands_.insert(arguments.operands_.end(), words.begin() + optind, words.end());
  return arguments;
}

absl::Status Arguments::Set(const Flag& flag, const std::string& value) {
  if (!flag.value.empty() && value.empty()) {
    return absl::InvalidArgumentError(Cat(flag.Spelling(), " needs a value: ", flag.value));
  }
  const std::vector<std::string> choices = flag.Choices();
  if (!choices.empty() && std::ranges::find(choices, value) == choices.end()) {
    const std::optional<std::string> near = Nearest(value, choices);
    return absl::InvalidArgumentError(Cat(flag.Spelling(), ": ", Quote(value), " is not one of ",
                                          absl::StrJoin(choices, ", "),
                                          near ? Cat("; did you mean ", *near, "?") : ""));
  }
  const std::string& first = values_.emplace(&flag, value).first->second;
  if (flag.repeats) repeated_.emplace_back(&flag, value);
  if (first == value || flag.repeats) return absl::OkStatus();
  return absl::InvalidArgumentError(Cat(flag.Spelling(), " is given twice, as ", Quote(first),
                                        " and as ", Quote(value), "; keep one"));
}

std::string Arguments::Text(const Flag& flag) const { return Has(flag) ? values_.at(&flag) : ""; }

std::vector<std::string> Arguments::Values(const Flag& flag) const {
  std::vector<std::string> values;
  for (const auto& [given, value] : repeated_) {
    if (given == &flag) values.push_back(value);
  }
  return values;
}

int Arguments::Choice(const Flag& flag) const {
  if (!Has(flag)) return 0;
  const std::vector<std::string> choices = flag.Choices();
  return static_cast<int>(std::ranges::find(choices, Text(flag)) - choices.begin());
}

absl::StatusOr<uint64_t> Arguments::Number(const Flag& flag, uint64_t least, uint64_t most) const {
  return Has(flag) ? ParseNumber(flag.Spelling(), Text(flag), least, most) : 0;
}

absl::StatusOr<uint64_t> Arguments::Size(const Flag& flag, uint64_t least, uint64_t most) const {
  if (!Has(flag)) return 0;
  const absl::StatusOr<uint64_t> size = ParseSize(Text(flag));
  if (!size.ok()) return Annotate(size.status(), flag.Spelling());
  if (*size >= least && *size <= most) return *size;
  return absl::InvalidArgumentError(Cat(flag.Spelling(), ": ", Quote(Text(flag)),
                                        *size < least
                                            ? Cat(" is too small; the least is ", FormatSize(least))
                                            : Cat(" is past the limit of ", FormatSize(most))));
}

absl::StatusOr<std::optional<std::chrono::milliseconds>> Arguments::Time(const Flag& flag) const {
  if (!Has(flag)) return std::nullopt;
  const std::string text = Text(flag);
  absl::Duration time;
  if ((!absl::ParseDuration(text, &time) && !absl::ParseDuration(text + "s", &time)) ||
      time < absl::Milliseconds(1)) {
    return absl::InvalidArgumentError(Cat(flag.Spelling(), ": ", Quote(text), " is not a time of ",
                                          "1ms or more; write it as in 30, 500ms, 5m or 2h"));
  }
  // As good as none, and far from overflowing a clock.
  constexpr absl::Duration kLongest = absl::Hours(24 * 365);
  return absl::ToChronoMilliseconds(std::min(time, kLongest));
}

absl::StatusOr<std::optional<std::chrono::seconds>> Arguments::Age(const Flag& flag) const {
  if (!Has(flag)) return std::nullopt;
  constexpr std::string_view kUnits = "smhdw";
  constexpr std::array<uint64_t, 5> kSeconds = {1, 60, 3600, 24 * 3600, 7 * 24 * 3600};
  const std::string text = Text(flag);
  // A guess at the unit could delete what was to be kept.
  const size_t unit = kUnits.find(text.back());
  const auto count = ParseNumber("", text.substr(0, text.size() - 1), 1, UINT32_MAX);
  if (unit != std::string_view::npos && count.ok()) {
    return std::chrono::seconds(*count * kSeconds[unit]);
  }
  return absl::InvalidArgumentError(Cat(flag.Spelling(), ": ", Quote(text),
                                        " is not an age; write a whole number from 1 and s, m ",
                                        "(minutes), h, d or w, as in 30d"));
}

absl::Status Arguments::Forbid(std::initializer_list<const Flag*> flags,
                               std::string_view reason) const {
  for (const Flag* flag : flags) {
    if (Has(*flag)) return absl::InvalidArgumentError(Cat(flag->Spelling(), " ", reason));
  }
  return absl::OkStatus();
}

absl::Status Arguments::AtMostOneOf(std::initializer_list<const Flag*> flags) const {
  const Flag* first = nullptr;
  for (const Flag* flag : flags) {
    if (!Has(*flag)) continue;
    if (first != nullptr) {
      return absl::InvalidArgumentError(
          Cat(first->Spelling(), " cannot be combined with ", flag->Spelling(), "; keep one"));
    }
    first = flag;
  }
  return absl::OkStatus();
}

absl::StatusOr<uint64_t> ParseNumber(std::string_view what, std::string_view text, uint64_t least,
                                     uint64_t most) {
  uint64_t number = 0;
  const auto [rest, error] = std::from_chars(text.begin(), text.end(), number);
  if (error == std::errc() && rest == text.end() && number >= least && number <= most)
    return number;
  const bool unbounded = most == std::numeric_limits<uint64_t>::max();
  return absl::InvalidArgumentError(Cat(what, ": ", Quote(text), " is not a whole number from ",
                                        least, unbounded ? " up" : Cat(" to ", most)));
}

}  // namespace mpcmatch
