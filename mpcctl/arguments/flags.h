// Every flag of mpcctl. The parser, --help, the man pages and completion are made from these.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace mpcmatch {

struct Flag {
  const char* name;  // Without the dashes.
  // What the help calls its value, or the words that it may be, as in "plus|minus|both", of which
  // the first is the default. Empty for a flag without a value.
  std::string_view value;
  std::string_view help;
  char letter = 0;           // Its short form, if it has one.
  bool repeats = false;      // It may be given many times, and each value counts.
  bool may_be_bare = false;  // Without one of its choices after it, it has the first.

  // Empty unless the value is one of a few words.
  std::vector<std::string> Choices() const;
  // "--name".
  std::string Spelling() const;
  // "-n". REQUIRES: it has a letter.
  std::string ShortSpelling() const;
  // "-n, --name", or "--name" if it has no letter.
  std::string BothSpellings() const;
};

namespace flag {

inline constexpr Flag kFixed{"fixed", "", "every byte of the pattern is literal", 'F'};
inline constexpr Flag kRegex{"regex", "", "the pattern is a regular expression, as in RE2", 'E'};
inline constexpr Flag kHex{"hex", "", "the pattern is a signature, as in '4D 5A ?? [2-4]'"};
inline constexpr Flag kProsite{"prosite", "", "the pattern is a motif, as in 'C-x(2,4)-{P}'"};
inline constexpr Flag kWord{"word", "", "no letter, digit or _ is next to a match", 'w'};
inline constexpr Flag kWholeRecord{"whole-record", "", "a match is a whole record", 'x'};
inline constexpr Flag kWide{"wide", "", "also find the pattern in UTF-16LE"};
inline constexpr Flag kIupac{"iupac", "", "letters are nucleotide codes"};
inline constexpr Flag kIgnoreCase{"ignore-case", "", "ignore case (default for FASTA, FASTQ)", 'i'};
inline constexpr Flag kCaseSensitive{"case-sensitive", "", "tell upper from lower case", 's'};
inline constexpr Flag kStrand{"strand", "plus|minus|both", "the strands of DNA to search"};
inline constexpr Flag kPattern{"pattern", "PATTERN", "one of several patterns; may be repeated",
                               'e', true};
inline constexpr Flag kPatternList{"patterns", "FILE",
                                   "a list of patterns: lines, FASTA, .tsv or .csv", 'f', true};
inline constexpr Flag kPatternFile{"pattern-file", "FILE",
                                   "read one pattern, of any size, from FILE"};

inline constexpr Flag kMismatches{"mismatches", "K", "up to K elements of the pattern may fail"};
inline constexpr Flag kEdits{"edits", "K", "allow K substitutions, insertions and deletions"};
inline constexpr Flag kExactPrefix{"exact-prefix", "N", "the first N elements must match exactly"};
inline constexpr Flag kExactSuffix{"exact-suffix", "N", "the last N must, as a PAM or a 3' end"};
inline constexpr Flag kCircular{"circular", "", "a record's end joins its start"};

inline constexpr Flag kDataset{"dataset", "DATASET", "search a loaded dataset in place of files"};
inline constexpr Flag kFormat{"format", "auto|raw|lines|fasta|fastq|bam|sam|2bit|genbank|embl",
                              "what a record is"};
inline constexpr Flag kEncoding{"encoding", "NAME", "decode a legacy code page, such as latin1"};
inline constexpr Flag kNoDecompress{"no-decompress", "", "take compressed files as they are"};
inline constexpr Flag kInclude{"include", "GLOB", "in directories, read only files of such names",
                               0, true};
inline constexpr Flag kExclude{"exclude", "GLOB", "skip files and directories of such names", 0,
                               true};
inline constexpr Flag kArchives{"archives", "", "read the files inside tar, zip and 7z archives",
                                'z'};
inline constexpr Flag kRecursive{"recursive", "", "no effect: directories are always entered", 'r'};
inline constexpr Flag kBlockSize{"block-size", "SIZE", "bytes in a block, as in 64KiB or 16MiB"};

inline constexpr Flag kMatchOutput{"output", "tsv|bed|jsonl|seqkit|fastx",
                                   "how to print a match, or its whole sequence"};
inline constexpr Flag kWithFile{"with-filename", "", "name a sequence or a read FILE:NAME", 'H'};
inline constexpr Flag kRecords{"records", "", "print each matching record once", 'n'};
inline constexpr Flag kFiles{"files-with-matches", "", "print only the names of files with a match",
                             'l'};
inline constexpr Flag kInvert{"invert-match", "", "print the records without a match", 'v'};
inline constexpr Flag kAfter{"after-context", "N", "also print N lines after each line found", 'A'};
inline constexpr Flag kBefore{"before-context", "N", "also print N lines before it", 'B'};
inline constexpr Flag kContext{"context", "N", "also print N lines before it and after it", 'C'};
inline constexpr Flag kAll{"all", "", "only the records that hold every pattern"};
inline constexpr Flag kNot{"not", "PATTERN", "only the records without this; may be repeated", 0,
                           true};
inline constexpr Flag kCountBy{"count-by", "pattern|file|record",
                               "print a count for each of these"};
inline constexpr Flag kCount{"count", "", "print only the number of matches or records", 'c'};
inline constexpr Flag kQuiet{"quiet", "", "print nothing, and stop at the first match", 'q'};
inline constexpr Flag kLimit{"limit", "N", "stop after N matches or records"};
inline constexpr Flag kNonOverlapping{"non-overlapping", "",
                                      "drop a match that overlaps the last one kept"};
inline constexpr Flag kOverlapping{"overlapping", "", "with --regex, give a match for every start"};
inline constexpr Flag kTextLimit{"text-limit", "SIZE",
                                 "cut the matched text here (default 80, at most 1MiB)"};
inline constexpr Flag kNoWarnings{"no-warnings", "", "print no warnings or hints"};
inline constexpr Flag kColor{
    "color", "auto|always|never", "colour the match in --records", 0, false, true};

inline constexpr Flag kAlgorithm{
    "algorithm",
    "auto|cover|fingerprint|fft|runs|star-dp|star-graph|star-relay|dictionary|automaton|"
    "inexact-scan|inexact-seeds|inexact-fft",
    "force an algorithm"};
inline constexpr Flag kExplain{"explain", "", "print the plan and its reason, and do not run it"};
inline constexpr Flag kStats{"stats", "", "print the plan and its rounds to standard error"};
inline constexpr Flag kStatsJson{"stats-json", "FILE", "write the statistics to FILE as JSON"};

inline constexpr Flag kWorkers{"workers", "N", "workers inside this process"};
inline constexpr Flag kThreads{"threads", "N", "threads of each of them"};
inline constexpr Flag kMemoryLimit{"memory-limit", "SIZE", "working memory of each of them"};

inline constexpr Flag kCoordinator{"coordinator", "HOST:PORT",
                                   "one, or several with commas (or set MPC_COORDINATOR)"};
inline constexpr Flag kTokenFile{"token-file", "FILE", "your token (or set MPC_TOKEN)"};
inline constexpr Flag kTlsCa{"tls-ca", "FILE", "use TLS, and trust this certificate authority"};
inline constexpr Flag kTlsCert{"tls-cert", "FILE", "a certificate, as the daemons take it"};
inline constexpr Flag kTlsKey{"tls-key", "FILE", "its private key"};
inline constexpr Flag kTimeout{"timeout", "TIME", "give up after TIME, as in 30, 500ms or 5m"};

inline constexpr Flag kReplicas{"replicas", "N",
                                "copies of each block (default 2; 1 on one worker)"};
inline constexpr Flag kReplace{"replace", "", "take the place of a dataset of this name"};
inline constexpr Flag kAppend{"append", "", "add to the dataset of this name, or make it"};
inline constexpr Flag kNoIndex{"no-index", "", "store no skip index, which takes 6% of a text"};
inline constexpr Flag kRoute{"route", "auto|direct|coordinator",
                             "how the text reaches the workers"};
inline constexpr Flag kOlderThan{"older-than", "AGE",
                                 "delete only what was added before then, as in 30d or 12h"};
inline constexpr Flag kWaitWorkers{"wait-workers", "N",
                                   "wait until N workers are up (--timeout: default 60s)"};
inline constexpr Flag kAccess{"access", "FILE", "the coordinator's list of tokens; made if absent"};
inline constexpr Flag kRead{"read", "GLOB", "it may search the datasets of such names", 0, true};
inline constexpr Flag kWrite{"write", "GLOB", "it may search, load and drop those", 0, true};
inline constexpr Flag kListOutput{"output", "table|json", "how to print the result"};
inline constexpr Flag kHelp{"help", "", "print this help", 'h'};
inline constexpr Flag kMan{"man", "", "print the man page, which `man -l -` shows"};
inline constexpr Flag kVersion{"version", "", "print the version"};

}  // namespace flag
}  // namespace mpcmatch
