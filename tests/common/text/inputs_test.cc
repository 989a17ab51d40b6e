#include "common/text/inputs.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "common/pattern/pattern.h"
#include "common/text/pattern_file.h"
#include "tests/common/text/samples.h"

namespace mpcmatch::test {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

// Points one of the process's own descriptors at a file, for a while.
class Redirection {
 public:
  Redirection(int descriptor, const std::string& path)
      : descriptor_(descriptor), saved_(dup(descriptor), "saved") {
    dup2(File::Open(path, O_RDONLY).value().descriptor(), descriptor);
  }
  ~Redirection() { dup2(saved_.descriptor(), descriptor_); }

 private:
  int descriptor_;
  File saved_;
};

class InputsTest : public InScratchFolder {
 protected:
  std::string Read(const std::vector<std::string>& paths, const InputOptions& options = {}) {
    transcript_ = {};
    progress_.clear();
    absl::StatusOr<Inputs> inputs = Inputs::Open(paths, options);
    if (!inputs.ok()) return Cat("error: at once: ", inputs.status().message());
    size_ = inputs->size();
    const absl::Status status = inputs->Read(
        transcript_, {.on_warning = [&](std::string_view text) { warnings_.emplace_back(text); },
                      .on_progress = [&](uint64_t consumed) { progress_.push_back(consumed); }});
    if (!status.ok()) return Cat("error: later: ", status.message());
    return Cat(TextFormatName(inputs->format()), " ", transcript_.text);
  }

  Transcript transcript_;
  std::optional<uint64_t> size_;
  std::vector<std::string> warnings_;
  std::vector<uint64_t> progress_;
};

TEST_F(InputsTest, KeepsTheOrderOfPathsAndSortsDirectories) {
  for (const char* path : {"z", "d/b", "d/a/y", "d/B", "d/.hidden"}) Write(path, "x");
  EXPECT_EQ(Read({"z", "d/", "./z"}), "lines [z]x[d/.hidden]x[d/B]x[d/a/y]x[d/b]x[./z]x");
  EXPECT_EQ(size_, 6);
}

TEST_F(InputsTest, SkipsWhatCouldLoopOrBlockInADirectory) {
  Write("d/file", "x");
  Write("d/output", "y");
  ASSERT_EQ(symlink("file", "d/link") | symlink(".", "d/loop") | symlink("self", "d/self") |
                mkfifo("d/pipe", 0600) | symlink("d", "named"),
            0);
  std::string outcome;
  {
    const Redirection output(STDOUT_FILENO, "d/output");
    outcome = Read({"named"});
  }
  EXPECT_EQ(outcome, "lines [named/file]x[named/link]x");
  EXPECT_THAT(warnings_, ElementsAre(StartsWith("named/loop: "), StartsWith("named/output: "),
                                     StartsWith("named/pipe: "), StartsWith("named/self: ")));
}

TEST_F(InputsTest, RefusesBadArgumentsBeforeAnyText) {
  Write("a", "x");
  Write("b", ">x\nGA\n");
  Write("cut.gz", Gzip("some text").substr(0, 15));
  EXPECT_THAT(Read({"a", "nowhere"}, {.format = TextFormat::kRaw}), IsRefusal("at once: nowhere"));
  EXPECT_THAT(Read({"a"}, {.encoding = "klingon"}), IsRefusal("at once: unknown --encoding"));
  EXPECT_THAT(Read({"a", "cut.gz"}), IsRefusal("at once: cut.gz: the gzip stream is truncated"));
  EXPECT_THAT(Read({"a", "b"}), IsRefusal("at once: the inputs differ in format: a is lines but b "
                                          "is fasta; choose one with --format"));
  EXPECT_EQ(Read({"a", "b"}, {.format = TextFormat::kLines}), "lines [a]x[b]>x\nGA\n");
}

TEST_F(InputsTest, LetsEmptyFilesAgreeWithAnything) {
  Write("a.fq", "");
  Write("b", ">x\nGA\n");
  Write("c", Gzip(""));
  EXPECT_EQ(Read({"a.fq", "b", "c", "/dev/null"}), "fasta [x]GA");
  EXPECT_EQ(Read({"a.fq"}), "lines [a.fq]");
}

TEST_F(InputsTest, KeepsTheFormatThatItAnnounced) {
  Write("a", "");
  Inputs inputs = Inputs::Open({"a"}).value();
  Write("a", ">x\nGA\n");
  EXPECT_THAT(inputs.Read(transcript_).ToString(), HasSubstr("differ in format"));
}

TEST_F(InputsTest, ChecksManyFilesWithFewDescriptors) {
  for (int i = 1000; i < 2200; ++i) Write(Cat("d/", i), "x");
  Write("last", "\0"s);
  rlimit usual{};
  ASSERT_EQ(getrlimit(RLIMIT_NOFILE, &usual), 0);
  const rlimit few{.rlim_cur = 32, .rlim_max = usual.rlim_max};
  ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &few), 0);
  const std::string outcome = Read({"d", "last"});
  setrlimit(RLIMIT_NOFILE, &usual);
  EXPECT_THAT(outcome, IsRefusal("later: the inputs differ in format: d/1000 is lines but last"));
  EXPECT_EQ(transcript_.appends, 1200);
}

TEST_F(InputsTest, LosesNoBytesOfAPipe) {
  Write("empty", "");
  Write("file", ">f\nC\n");
  EXPECT_EQ(Read({Pipe(""), "empty", Pipe(Gzip(">x\nGA\n")), Pipe(">y\nT")}), "fasta [x]GA[y]T");
  EXPECT_EQ(size_, std::nullopt);
  EXPECT_EQ(Read({Pipe(">x\nGA\n"), "file"}), "fasta [x]GA[f]C");
  EXPECT_THAT(Read({"file", Pipe("words")}), IsRefusal("differ in format"));
}

TEST_F(InputsTest, ReadsStandardInputOnceFromWhereItStands) {
  {
    const Redirection input(STDIN_FILENO, Pipe("words"));
    EXPECT_EQ(Read({}), "lines [-]words");
  }
  const std::string text(3 * kMiB, 'a');
  Write("large", "skip" + text);
  const Redirection input(STDIN_FILENO, "large");
  lseek(STDIN_FILENO, 4, SEEK_SET);
  EXPECT_TRUE(Read({"-", "-"}) == "lines [-]" + text + "[-]");
}

TEST_F(InputsTest, ReadsFilesThatHideTheirSize) {
  EXPECT_THAT(Read({"/proc/self/status"}), HasSubstr("\nPid:"));
}

TEST_F(InputsTest, MapsALargePlainFileWhole) {
  const std::string text(3 * kMiB, 'a');
  Write("large", "\xEF\xBB\xBF" + text);
  EXPECT_TRUE(Read({"large"}) == "lines [large]" + text);
  EXPECT_EQ(transcript_.mapped_bytes, text.size());
  EXPECT_EQ(transcript_.appends, 1);
  Read({"large"}, {.format = TextFormat::kRaw});
  EXPECT_EQ(transcript_.mapped_bytes, text.size() + 3);
}

TEST_F(InputsTest, CountsProgressInBytesOnDisk) {
  Write("large", std::string(3 * kMiB, 'a'));
  Write("packed", Zstd(std::string(kMiB, 'a')));
  Read({"packed", "large", "packed"});
  EXPECT_TRUE(std::ranges::is_sorted(progress_));
  EXPECT_EQ(progress_.back(), size_);
}

TEST_F(InputsTest, ReturnsTheErrorOfTheSinkUnchanged) {
  struct FullSink final : TextSink {
    absl::Status StartSection(std::string_view /*name*/) override { return absl::OkStatus(); }
    absl::Status Append(std::string_view /*bytes*/) override { return absl::AbortedError("full"); }
  } sink;
  for (const char* bytes : {"words", ">x\nGA\n", "@x\nGA\n+\nII\n", "@x\nG\nA\n+\nII"}) {
    Write("t", bytes);
    EXPECT_EQ(Inputs::Open({"t"})->Read(sink), absl::AbortedError("full"));
  }
}

class PatternFileTest : public InScratchFolder {
 protected:
  static std::string ReadPath(const std::string& path, const PatternFileOptions& options = {}) {
    const auto contents = ReadPatternFile(path, options);
    return contents.ok() ? std::string(contents->bytes)
                         : Cat("error: ", contents.status().message());
  }

  static std::string Read(std::string_view bytes, const PatternFileOptions& options = {}) {
    Write("p", bytes);
    return ReadPath("p", options);
  }
};

TEST_F(PatternFileTest, DropsOneLineEnd) {
  for (const char* bytes : {" a?b ", " a?b \n", " a?b \r\n", " a?b \r"}) {
    EXPECT_EQ(Read(bytes), " a?b ");
  }
  EXPECT_EQ(Read(">prompt\n"), ">prompt");
  EXPECT_EQ(Read(""), "");
  EXPECT_EQ(ReadPath(Pipe("ab\n")), "ab");
}

TEST_F(PatternFileTest, IgnoresBlankLinesAfterThePattern) {
  EXPECT_EQ(Read("ab \n\n \t\r\n\u00A0"), "ab ");
  EXPECT_EQ(Read(">prompt\n\n \n"), ">prompt");
  EXPECT_EQ(Read(" \n\n"), " ");
}

TEST_F(PatternFileTest, TakesTheSequenceOfOneRecord) {
  EXPECT_EQ(Read(">probe 1\r\nGA?{2}\r\nT+ [AC]\r\n\r\n"), "GA?{2}T+[AC]");
  EXPECT_EQ(Read("\n;note\n>probe\nGA\nTT\n", {.syntax = Syntax::kFixed}), "GATT");
}

TEST_F(PatternFileTest, RefusesSeveralPatterns) {
  EXPECT_THAT(Read("a\nb\n"), IsRefusal("several lines; use -f"));
  EXPECT_THAT(Read("a\n\nb"), IsRefusal("p: --pattern-file takes one pattern"));
  EXPECT_THAT(Read("a\rb"), IsRefusal("several lines"));
  EXPECT_THAT(Read(">x\nGA\n>y\nTT\n"), IsRefusal("several FASTA records; use -f"));
  EXPECT_EQ(Read("4D 5A\n?? 90\n", {.syntax = Syntax::kHex}), "4D 5A\n?? 90");
  EXPECT_THAT(ReadPath("nowhere"), IsRefusal("nowhere"));
}

TEST_F(PatternFileTest, UnpacksAndDecodes) {
  EXPECT_EQ(Read(Xz(Encode("naïve\r\n", "UTF-16"))), "naïve");
  EXPECT_EQ(Read("\uFEFFnaïve"), "naïve");
  EXPECT_EQ(Read("caf\xE9", {.encoding = "latin1"}), "café");
  EXPECT_EQ(Read("café", {.encoding = "latin1"}), "café");
  EXPECT_THAT(Read(Gzip("some pattern").substr(0, 16)), IsRefusal("truncated"));
}

TEST_F(PatternFileTest, IsExactForFixedPatternsOnRawText) {
  for (const std::string& bytes : {"\uFEFFa\r\nb\n"s, ">x\nGA\n"s, Gzip("a")}) {
    EXPECT_EQ(Read(bytes, {.syntax = Syntax::kFixed, .raw_text = true}), bytes);
  }
}

TEST_F(PatternFileTest, KeepsALargePatternOffTheHeap) {
  const std::string pattern(5 * kMiB, 'A');
  for (const std::string& bytes : {pattern + "\n", ">x\n" + pattern, Zstd(pattern)}) {
    Write("p", bytes);
    const Spool::Contents contents = ReadPatternFile("p").value();
    EXPECT_TRUE(contents.bytes == pattern);
    EXPECT_NE(contents.mapping, nullptr);
  }
}

TEST_F(PatternFileTest, RefusesAFilePastTheLimit) {
  Write("p", "");
  ASSERT_EQ(truncate("p", kMaxPatternSize + 3), 0);
  EXPECT_THAT(ReadPath("p"), IsRefusal("limit of 1 GiB"));
  EXPECT_THAT(ReadPath("p", {.syntax = Syntax::kFixed, .raw_text = true}), IsRefusal("limit"));
}

}  // namespace
}  // namespace mpcmatch::test
