#include "mpcctl/commands/completion.h"

#include <vector>

#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>

namespace mpcmatch {
namespace {

// What a shell offers for the value of a flag, or for the operands of a command.
struct Offer {
  enum class Kind { kNothing, kWords, kDatasets, kFiles };

  Kind kind = Kind::kNothing;
  std::string words;  // With spaces between them.
};

// `placeholder` is as the help shows it: "DATASET", "NAME [FILE...]" or "plus|minus|both". Its
// first word that stands for something known decides.
Offer OfferFor(std::string_view placeholder) {
  const std::vector<std::string> words =
      absl::StrSplit(std::string(placeholder), absl::ByAnyChar(" []{}."));
  for (const std::string& word : words) {
    if (word == "DATASET") return {Offer::Kind::kDatasets};
    if (word == "FILE") return {Offer::Kind::kFiles};
    if (word.find('|') != std::string::npos) {
      return {Offer::Kind::kWords, absl::StrReplaceAll(word, {{"|", " "}})};
    }
  }
  return {};
}

// Bash.

constexpr std::string_view kBashHead = R"(# shellcheck shell=bash
_mpcctl_datasets() {
  "${COMP_WORDS[0]/#\~\//$HOME/}" datasets --timeout 1 2>/dev/null | awk 'NR > 1 { print $1 }'
}

_mpcctl() {
  local command=${COMP_WORDS[1]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local current=${COMP_WORDS[COMP_CWORD]} words='' files=''
  # Bash makes three words of --flag=value.
  if [[ $current == = ]]; then
    current=''
  elif [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  if ((COMP_CWORD == 1)); then command=''; fi
  case "$command,$previous,$current" in
)";

constexpr std::string_view kBashTail = R"(  esac
  if [[ $files ]]; then compopt -o default 2>/dev/null; fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -F _mpcctl mpcctl
)";

std::string BashAction(const Offer& offer) {
  if (offer.kind == Offer::Kind::kWords) return Cat("words='", offer.words, "'");
  if (offer.kind == Offer::Kind::kDatasets) return "words=$(_mpcctl_datasets)";
  return offer.kind == Offer::Kind::kFiles ? "files=yes" : ":";
}

std::string BashCases(const Command& command) {
  std::string cases;
  std::vector<std::string> spellings;
  for (const Flag* flag : command.Flags()) {
    spellings.push_back(flag->Spelling());
    if (flag->value.empty()) continue;
    const std::string letter =
        flag->letter == 0 ? "" : Cat(" | ", command.name, ",", flag->ShortSpelling(), ",*");
    cases += Cat("    ", command.name, ",", flag->Spelling(), ",*", letter, ") ",
                 BashAction(OfferFor(flag->value)), " ;;\n");
  }
  return Cat(cases, "    ", command.name, ",*,-*) words='", absl::StrJoin(spellings, " "), "' ;;\n",
             "    ", command.name, ",*) ", BashAction(OfferFor(command.operands)), " ;;\n");
}

std::string BashScript(std::span<const Command> commands) {
  std::string names;
  std::string cases;
  for (const Command& command : commands) {
    names += Cat(command.name, " ");
    cases += BashCases(command);
  }
  return Cat(kBashHead, "    ,*) words='", names, "--help --man --version' ;;\n", cases, kBashTail);
}

// Zsh.

constexpr std::string_view kZshHead = R"zsh(#compdef mpcctl

_mpcctl_datasets() {
  local -a names=(${(f)"$(${(Q)~program} datasets --timeout 1 2>/dev/null | awk 'NR > 1 { print $1 }')"})
  compadd "$@" -a names
}

_mpcctl() {
  local program=$words[1]
  if ((CURRENT == 2)); then
    local -a commands=(
)zsh";

constexpr std::string_view kZshMiddle = R"(    )
    if [[ $PREFIX == -* ]]; then
      compadd -- --help --man --version
    else
      _describe command commands
    fi
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
)";

constexpr std::string_view kZshTail = R"(  esac
}

# From a folder of $fpath, this file is run as the function. Otherwise it has been sourced.
if [[ $funcstack[1] == _mpcctl ]]; then _mpcctl "$@"; else compdef _mpcctl mpcctl; fi
)";

std::string ZshQuote(const std::string& text) {
  return Cat("'", absl::StrReplaceAll(text, {{"'", "'\\''"}}), "'");
}

// For text inside a specification of _arguments, whose parts are set off by brackets and colons.
std::string ZshEscape(std::string_view text) {
  return absl::StrReplaceAll(std::string(text),
                             {{"\\", "\\\\"}, {"[", "\\["}, {"]", "\\]"}, {":", "\\:"}});
}

// ":message:action".
std::string ZshValue(std::string_view placeholder) {
  const Offer offer = OfferFor(placeholder);
  const std::string message = Cat(":", ZshEscape(placeholder), ":");
  if (offer.kind == Offer::Kind::kWords) return Cat(message, "(", offer.words, ")");
  if (offer.kind == Offer::Kind::kDatasets) return Cat(message, "_mpcctl_datasets");
  return Cat(message, offer.kind == Offer::Kind::kFiles ? "_files" : " ");
}

std::vector<std::string> ZshSpecifications(const Flag& flag) {
  // Once a flag is on the line, neither of its spellings is offered again, unless it repeats.
  const std::string again =
      flag.repeats ? "*" : Cat("(", absl::StrReplaceAll(flag.BothSpellings(), {{",", ""}}), ")");
  const bool has_value = !flag.value.empty();
  const std::string rest = Cat("[", ZshEscape(flag.help), "]", flag.may_be_bare ? ":" : "",
                               has_value ? ZshValue(flag.value) : "");
  std::vector<std::string> specifications = {
      Cat(again, flag.Spelling(), has_value ? "=" : "", rest)};
  if (flag.letter != 0) {
    specifications.push_back(Cat(again, flag.ShortSpelling(), has_value ? "+" : "", rest));
  }
  return specifications;
}

std::string ZshCase(const Command& command) {
  constexpr std::string_view kNextLine = " \\\n        ";
  std::string text = Cat("    ", command.name, ")\n      _arguments -s -S :");
  for (const Flag* flag : command.Flags()) {
    for (const std::string& specification : ZshSpecifications(*flag)) {
      text += Cat(kNextLine, ZshQuote(specification));
    }
  }
  if (command.most_operands > 0) {
    text += Cat(kNextLine,
                ZshQuote(Cat(command.most_operands > 1 ? "*" : "", ZshValue(command.operands))));
  }
  return text + "\n      ;;\n";
}

std::string ZshScript(std::span<const Command> commands) {
  std::string names;
  std::string cases;
  for (const Command& command : commands) {
    names += Cat("      ", ZshQuote(Cat(command.name, ":", command.summary)), "\n");
    cases += ZshCase(command);
  }
  return Cat(kZshHead, names, kZshMiddle, cases, kZshTail);
}

// Fish.

constexpr std::string_view kFishHead = R"(function __mpcctl_datasets
    set -l program (string replace -r '^~/' $HOME/ -- (commandline -opc)[1])
    $program datasets --timeout 1 2>/dev/null | awk 'NR > 1 { print $1 }'
end

# Whether the command on the line is the argument. Only the second word counts, since a pattern or a
# dataset may be named like a command.
function __mpcctl_command_is
    set -l words (commandline -opc)
    test "$words[2]" = "$argv[1]"
end

complete -c mpcctl -e
complete -c mpcctl -f
complete -c mpcctl -n __mpcctl_command_is -l help -l man -l version
)";

std::string FishQuote(std::string_view text) {
  return Cat("'", absl::StrReplaceAll(std::string(text), {{"\\", "\\\\"}, {"'", "\\'"}}), "'");
}

std::string FishAction(const Offer& offer) {
  if (offer.kind == Offer::Kind::kWords) return Cat(" -f -a ", FishQuote(offer.words));
  if (offer.kind == Offer::Kind::kDatasets) return " -f -a '(__mpcctl_datasets)'";
  return offer.kind == Offer::Kind::kFiles ? " -F" : " -f";
}

std::string FishRules(const Command& command) {
  std::string rules = Cat("\ncomplete -c mpcctl -n __mpcctl_command_is -a ", command.name, " -d ",
                          FishQuote(command.summary), "\n");
  const std::string rule = Cat("complete -c mpcctl -n '__mpcctl_command_is ", command.name, "'");
  rules += Cat(rule, FishAction(OfferFor(command.operands)), "\n");
  for (const Flag* flag : command.Flags()) {
    rules += Cat(rule, " -l ", flag->name);
    if (flag->letter != 0) rules += Cat(" -s ", std::string(1, flag->letter));
    if (!flag->value.empty()) rules += Cat(" -r", FishAction(OfferFor(flag->value)));
    rules += Cat(" -d ", FishQuote(flag->help), "\n");
  }
  return rules;
}

std::string FishScript(std::span<const Command> commands) {
  std::string script(kFishHead);
  for (const Command& command : commands) script += FishRules(command);
  return script;
}

}  // namespace

absl::StatusOr<std::string> CompletionScript(std::string_view shell,
                                             std::span<const Command> commands) {
  if (shell == "bash") return BashScript(commands);
  if (shell == "zsh") return ZshScript(commands);
  if (shell == "fish") return FishScript(commands);
  return absl::InvalidArgumentError(
      Cat("there is no completion for ", Quote(shell), ", only for bash, zsh and fish"));
}

}  // namespace mpcmatch
