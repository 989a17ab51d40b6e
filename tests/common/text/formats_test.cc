#include <absl/strings/str_replace.h>
#include <hwy/targets.h>

#include "common/text/readers.h"
#include "tests/support/random.h"
#include "tests/support/samples.h"

namespace mpcmatch::test {
namespace {

using namespace std::string_literals;
using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

constexpr const char* kLineEnds[] = {"\n", "\r\n", "\r"};

std::string WithLineEnds(const std::string& text, const char* end) {
  return absl::StrReplaceAll(text, {{"\n", end}});
}

// A FASTA or FASTQ file and its transcript.
struct SequenceFile {
  std::string bytes;
  std::string transcript;
};

std::string Wrapped(const std::string& letters, size_t width, const char* end) {
  std::string lines;
  for (size_t at = 0; at < letters.size(); at += width) lines += letters.substr(at, width) + end;
  return lines;
}

// Longer than the head, which reaches the reader in one piece.
SequenceFile RandomSequenceFile(Random& random, bool fastq) {
  SequenceFile file;
  while (file.bytes.size() < kHeadSize + 16 * kKiB) {
    const char* end = kLineEnds[random.OneIn(4) ? random.Between(1, 2) : 0];
    const std::string name = random.String("ab1>@+;|\xC3\x01", random.Between(0, 70));
    const std::string bases = random.String("ACGTNacgt*-", random.Between(0, 300));
    const size_t width = random.OneIn(fastq ? 4 : 1) ? random.Between(1, 130) : 1000;
    file.transcript += Cat("[", name, "]", bases);
    file.bytes +=
        Cat(fastq ? "@" : ">", name, !name.empty() && random.OneIn(2) ? "\tsome > words" : "", end,
            Wrapped(bases, width, random.OneIn(9) ? " \n" : end));
    if (fastq) {
      file.bytes += Cat("+", random.OneIn(4) ? name : "", end,
                        Wrapped(random.String("@+>;I!~", bases.size()), width, end));
    } else if (random.OneIn(5)) {
      file.bytes += Cat("; a > remark", end);
    }
    if (random.OneIn(9)) file.bytes += end;
  }
  return file;
}

TEST(Sequences, AreRightOnEveryTargetWhereverABufferEnds) {
  Random random;
  for (const TextFormat format : {TextFormat::kFasta, TextFormat::kFastq}) {
    const SequenceFile file = RandomSequenceFile(random, format == TextFormat::kFastq);
    const std::string expected = Cat(TextFormatName(format), " ", file.transcript);
    for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      for (const size_t size : {1, 2, 3, 5, 16, 63, 64, 65, 500, 4096, 1 << 20}) {
        EXPECT_TRUE(ReadInParts(size, file.bytes, "t", {.format = format}) == expected)
            << TextFormatName(format) << " on " << hwy::TargetName(target) << " by " << size;
      }
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

TEST(Fasta, TakesEveryLineEndAndUntidiness) {
  for (const char* end : kLineEnds) {
    EXPECT_EQ(ReadSample(WithLineEnds(">x first\nGA\nTT\n>y\tsecond\nca", end)),
              "fasta [x]GATT[y]ca");
    EXPECT_EQ(ReadSample(WithLineEnds("\n;old\n >x\n; note\n G A\t\n\nT ; why\nT\n\n", end)),
              "fasta [x]GATT");
    EXPECT_EQ(ReadSample(WithLineEnds(">x\n>\nGA\n> z\nT\n>y", end)), "fasta [x][]GA[z]T[y]");
  }
}

TEST(Fasta, DropsOnlyInvisibleCharactersWhereverABufferEnds) {
  const std::string filler(kHeadSize, 'A');
  const std::string file = ">x\n" + filler + "G\u00A0A\u200BT\n\uFEFF>y\nC\u00E9\x01T\n\x1A";
  for (const size_t size : {1, 2, 3, 4, 5, 1000}) {
    EXPECT_TRUE(ReadInParts(size, file) == "fasta [x]" + filler + "GAT[y]C\u00E9\x01T") << size;
  }
}

TEST(Fasta, DropsTheNumbersOfPositions) {
  const std::string bases(70, 'g');
  EXPECT_EQ(ReadSample(">x 1\n  1 GA TT 4\n5" + bases + "74\n"), "fasta [x]GATT" + bases);
}

TEST(Fasta, WarnsOfWhatItHasToGuess) {
  EXPECT_EQ(ReadSample("Run 7\n\n>x\nGA\n", "t.fa"),
            "fasta [x]GA warning: t.fa: ignoring 1 line above the first FASTA header, which is on "
            "line 3");
  EXPECT_THAT(ReadSample(">x\nGA>y\nTT\n", "t.fa"), StartsWith("fasta [x]GA[y]TT warning: t.fa"));
}

TEST(Fasta, RefusesOtherThings) {
  EXPECT_THAT(ReadSample("GATTACA\n", "t.fa"), IsRefusal("t.fa: it does not start with a FASTA"));
  EXPECT_THAT(ReadSample(std::string(70'000, 'A') + "\n>x\nA", "t.fa"), IsRefusal("FASTA header"));
  EXPECT_THAT(ReadSample("@r\nGA\n+\n>I\n", "t.fa"), IsRefusal("--format fastq"));
  EXPECT_THAT(ReadSample("PK\3\4\0\n>x\nA"s, "t.fa"), IsRefusal("binary"));
}

TEST(Fasta, AppendsInLargeParts) {
  const std::string file = ">x\n" + Wrapped(std::string(kMiB, 'A'), 60, "\n");
  const ReadContext context;
  MemorySource source("t", context, file);
  Transcript transcript;
  ASSERT_TRUE(ReadFasta(source, transcript).ok());
  EXPECT_EQ(transcript.text.size(), 3 + kMiB);
  EXPECT_LE(transcript.appends, 5);
}

TEST(Fastq, TakesEveryLineEndAndUntidiness) {
  for (const char* end : kLineEnds) {
    EXPECT_EQ(ReadSample(WithLineEnds("@p 1\nGAT\n+p 1\n@GA\n@q\nc\n+\n+", end)),
              "fastq [p]GAT[q]c");
    EXPECT_EQ(ReadSample(WithLineEnds("\n@\n\n+\n\n@q\n\nG A \n\n+\n\nII \n\n@r\n+", end)),
              "fastq [][q]GA[r]");
    EXPECT_EQ(ReadSample(WithLineEnds("@p\nGA\nTT\n+\nII\n@I\n@q\nCC\n+\nI\nI\n", end)),
              "fastq [p]GATT[q]CC");
  }
}

TEST(Fastq, ReadsAWrappedQualityByItsLength) {
  EXPECT_EQ(ReadSample("@p\nGATT\n+\nII\n@I\n@q\nCC\n+\nI\n@\n"), "fastq [p]GATT[q]CC");
}

TEST(Fastq, NamesTheLineOfABadRecord) {
  const std::pair<std::string, std::string> faults[] = {
      {"@q", "is cut off"},
      {"@q\nGA", "is cut off"},
      {"@q\nGA\n+\n", "has a sequence of length 2 but a quality of length 0"},
      {"@q\nGA\n+\nIII\n", "has a sequence of length 2 but a quality of length 3"},
      {"@q\nGA\nII\n@r\nGA\n+\nII\n", "has no '+' line"},
      {"q\nGA\n+\nII\n", "does not start with '@'"},
      {">q\nGA\n", "starts with '>'"},
      // The next record has just as many bytes as this quality lacks.
      {"@q\nGATTAC\n+\nI\n@r\nG\n+\nI\n", "has a sequence of length 6 but a quality of length 1"},
  };
  for (const char* end : kLineEnds) {
    for (const auto& [record, fault] : faults) {
      EXPECT_THAT(ReadSample(WithLineEnds("@p\nGA\n+\nII\n\n" + record, end), "t.fq"),
                  IsRefusal("t.fq: line 6: the FASTQ record " + fault));
    }
  }
}

TEST(Fastq, CountsLinesWhereverABufferEnds) {
  std::string file;
  for (int i = 0; i < 5000; ++i) file += "@p\r\nGATT\r\n+\r\nIIII\r\n";
  EXPECT_THAT(ReadSample(file + "@q\r\nG"), IsRefusal("line 20001:"));
}

TEST(Sequences, LimitTheNameButNotTheDescription) {
  const std::string name(kMaxNameSize, 'n');
  EXPECT_TRUE(ReadSample(">" + name + " " + name + "\nGA") == "fasta [" + name + "]GA");
  EXPECT_THAT(ReadSample(">n" + name + "\nGA"), IsRefusal("limit of 64 KiB"));
  EXPECT_THAT(ReadSample("@n" + name + "\nG\n+\nI\n", "t.fq"), IsRefusal("limit of 64 KiB"));
}

TEST(Sequences, StopReadingAnEndlessName) {
  const std::string file = ">" + std::string(4 * kMiB, 'n');
  const ReadContext context;
  MemorySource source("t", context, file);
  Transcript transcript;
  EXPECT_FALSE(ReadFasta(source, transcript).ok());
  EXPECT_LE(source.Peek(0).size(), context.buffer_size);
}

TEST(Lines, KeepTheirEnds) {
  EXPECT_EQ(ReadSample("a\r\nb\n\nc\r"), "lines [t]a\r\nb\n\nc\r");
  EXPECT_EQ(ReadSample("a\r"), "lines [t]a\r");
  EXPECT_THAT(ReadSample("a\rb\r"), AllOf(StartsWith("lines [t]a\rb\r warning"), HasSubstr("CR")));
}

TEST(Detection, GoesByExtensionFirst) {
  EXPECT_EQ(ReadSample("> x\nsome words\n", "a.b/T.FNA"), "fasta [x]somewords");
  EXPECT_EQ(ReadSample(Gzip(">x\n"), "t.fasta.gz"), "fasta [x]");
  EXPECT_EQ(ReadSample("words", "a.fa/t"), "lines [a.fa/t]words");
  EXPECT_EQ(ReadSample("", "t.fa"), "empty");
  EXPECT_EQ(ReadSample("\xEF\xBB\xBF"), "empty");
  EXPECT_THAT(ReadSample(Gzip(">x\nA"), "t.fa.gz", {.decompress = false}), StartsWith("raw "));
}

TEST(Detection, GoesByContent) {
  const std::pair<std::string, std::string> samples[] = {
      {">sp|P1|X\nMKVLHE*\n", "fasta"},
      {">p\nMKVLheqpwMKV\n", "fasta"},
      {">p\nMKVLHEQPWD EFHIKLMPQR\n", "fasta"},
      {"> gene\nga tt aca\n", "fasta"},
      {">aligned\n--GA..RY--\n", "fasta"},
      {"From the lab\n>x\n" + std::string(40, 'G'), "fasta"},
      {"@long\n" + std::string(70'000, 'G') + "\n+\n" + std::string(70'000, 'I'), "fastq"},
      {"Export\n>p\nMKVLEEFLLQMKVLEEFLLQ\nMKVLEEFLLQ\n", "fasta"},
      {">p\n1 MKVLEEFLLQ 10\n", "fasta"},
      {"Notes\n>quoted\nWE DO NOT AGREE WITH ANY OF IT AND WE SAY SO\n", "lines"},
      {"@colours\nT0123\n+\nIIIII\n", "fastq"},
      {"> shall we meet\nyes at noon\n", "lines"},
      {"> shall we meet\nthanks\n", "lines"},
      {">quoted\nNo, not today.\n", "lines"},
      {"> one\n> two\n", "lines"},
      {">>> 1 + 1\n2\n", "lines"},
      {"Notes\n>x\nGA\n", "lines"},
      {"@echo off\nset x=1\n", "lines"},
      {"@@ -1 +1,2 @@\n same\n+added\n", "lines"},
      {"@todo\nbuy milk\n+\nand eggs\n", "lines"},
      {"ab\0c"s, "raw"},
      {">x\nGA\0"s, "raw"},
      {std::string(kHeadSize - 1, 'a') + '\0', "raw"},
      {std::string(kHeadSize, 'a') + '\0', "lines"},
  };
  for (const auto& [bytes, format] : samples) {
    EXPECT_EQ(ReadSample(bytes).substr(0, format.size()), format) << Quote(bytes);
  }
}

}  // namespace
}  // namespace mpcmatch::test
