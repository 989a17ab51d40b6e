#include "common/input/inputs.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "tests/support/random.h"
#include "tests/support/samples.h"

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
  std::string Read(const std::vector<std::string>& paths, InputOptions options = {}) {
    options.all_or_nothing = options.keep_empty = true;
    options.threads = 3;
    transcript_ = {};
    progress_.clear();
    absl::StatusOr<Inputs> inputs = Inputs::Open(paths, options);
    if (!inputs.ok()) return Cat("error: at once: ", inputs.status().message());
    size_ = inputs->size();
    const absl::Status status = inputs->ReadAsOneText(
        transcript_,
        {.on_warning = [&](std::string_view text) { warnings_.emplace_back(text); },
         .on_progress = [&](uint64_t consumed, uint64_t) { progress_.push_back(consumed); }});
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
  EXPECT_EQ(Read({"z", "d/", "./z"}), "lines [z]x\n[d/.hidden]x\n[d/B]x\n[d/a/y]x\n[d/b]x\n[./z]x");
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
  EXPECT_EQ(outcome, "lines [named/file]x\n[named/link]x");
  EXPECT_THAT(warnings_, ElementsAre(StartsWith("named/loop: "), StartsWith("named/output: "),
                                     StartsWith("named/pipe: "), StartsWith("named/self: ")));
}

TEST_F(InputsTest, RefusesBadArgumentsBeforeAnyText) {
  Write("a", "x");
  Write("b", ">x\nGA\n");
  Write("cut.gz", Gzip("some text").substr(0, 15));
  EXPECT_THAT(Read({"a", "nowhere"}, {.format = TextFormat::kRaw}), IsRefusal("at once: nowhere"));
  EXPECT_THAT(Read({"a"}, {.hints = {"klingon"}}), IsRefusal("at once: unknown --encoding"));
  EXPECT_THAT(Read({"a", "cut.gz"}), IsRefusal("at once: cut.gz: the gzip stream is truncated"));
  EXPECT_THAT(Read({"a", "b"}), IsRefusal("at once: the inputs differ in format: a is lines but b "
                                          "is fasta; a dataset has one"));
  EXPECT_EQ(Read({"a", "b"}, {.format = TextFormat::kLines}), "lines [a]x\n[b]>x\nGA\n");
}

TEST_F(InputsTest, LetsEmptyFilesAgreeWithAnything) {
  Write("a.fq", "");
  Write("b", ">x\nGA\n");
  Write("c", Gzip(""));
  EXPECT_EQ(Read({"a.fq", "b", "c", "/dev/null"}), "fasta [x]GA");
  EXPECT_EQ(Read({"a.fq"}), "lines ");
}

TEST_F(InputsTest, KeepsTheFormatThatItAnnounced) {
  Write("a", "");
  Inputs inputs = Inputs::Open({"a"}, {.all_or_nothing = true}).value();
  Write("a", ">x\nGA\n");
  EXPECT_THAT(inputs.ReadAsOneText(transcript_).ToString(), HasSubstr("differ in format"));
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
  EXPECT_EQ(std::ranges::count(transcript_.text, 'x'), 1200);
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
  const std::string text(9 * kMiB, 'a');
  Write("large", "skip" + text);
  const Redirection input(STDIN_FILENO, "large");
  lseek(STDIN_FILENO, 4, SEEK_SET);
  EXPECT_TRUE(Read({"-", "-"}) == "lines [-]" + text);
}

TEST_F(InputsTest, ReadsFilesThatHideTheirSize) {
  EXPECT_THAT(Read({"/proc/self/status"}), HasSubstr("\nPid:"));
}

// Reads of all kinds, among them wrapped ones whose quality has lines that start with '@' and '+'.
std::string RandomFastq(Random& random, size_t size) {
  std::string file;
  for (int number = 0; file.size() < size; ++number) {
    const size_t length = random.OneIn(2000) ? random.Between(0, 600'000) : random.Between(0, 200);
    const std::string bases = random.String("ACGT", length);
    const std::string quality = random.String("@+I", length);
    const std::string wrap = random.OneIn(50) && length > 1 ? "\n" : "";
    file += Cat("@", number, " x\n", bases.substr(0, length / 2), wrap, bases.substr(length / 2),
                "\n+\n", quality.substr(0, length / 2), wrap, quality.substr(length / 2), "\n");
  }
  return file;
}

TEST_F(InputsTest, ReadsALargeFileInPartsAsItWouldInOne) {
  Random random;
  const std::string reads = RandomFastq(random, 9 * kMiB);
  std::string contigs;
  for (const size_t size : {100, 3'000'000, 0, 300'000, 5'000'000, 70, 70}) {
    contigs += Cat(">", size, " x\r\n", random.String("ACGTACGTACGT\n", size), "\n");
  }
  for (const std::string& file : {reads, contigs}) {
    Write("t", file);
    EXPECT_TRUE(Read({"t"}) == ReadInParts(64 * kKiB, file));
  }
}

TEST_F(InputsTest, GivesTheLineOfAFaultInALaterPart) {
  Random random;
  const std::string sound = RandomFastq(random, 5 * kMiB);
  Write("t", sound + "@short\nACGT\n+\nII\n" + sound);
  EXPECT_THAT(Read({"t"}), IsRefusal(Cat("t: line ", std::ranges::count(sound, '\n') + 1, ": ")));
}

TEST_F(InputsTest, MapsALargePlainFileWhole) {
  const std::string text(33 * kMiB, 'a');
  Write("large", "\xEF\xBB\xBF" + text);
  EXPECT_TRUE(Read({"large"}) == "lines [large]" + text);
  EXPECT_EQ(transcript_.mapped_bytes, text.size());
  Read({"large"}, {.format = TextFormat::kRaw});
  EXPECT_EQ(transcript_.mapped_bytes, text.size() + 3);
}

TEST_F(InputsTest, CountsProgressInBytesOnDisk) {
  Write("large", std::string(9 * kMiB, 'a'));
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
    EXPECT_EQ(Inputs::Open({"t"}, {.all_or_nothing = true})->ReadAsOneText(sink),
              absl::AbortedError("full"));
  }
}

}  // namespace
}  // namespace mpcmatch::test
