// BAM, SAM, .2bit, GenBank and EMBL.

#include <string>
#include <vector>

#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>

#include "tests/support/samples.h"

namespace mpcmatch::test {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;
using testing::StartsWith;

std::string Word(uint32_t value, bool big_endian = false) {
  std::string bytes;
  for (int i = 0; i < 4; ++i) bytes += static_cast<char>(value >> 8 * (big_endian ? 3 - i : i));
  return bytes;
}

std::string BamRecord(const std::string& name, uint32_t bases, const std::string& packed) {
  const std::string body = Word(0) + Word(0) + Word(name.size() + 1) + Word(1) + Word(bases) +
                           std::string(12, '\0') + name + '\0' + Word(bases << 4) + packed +
                           std::string(bases, '\x20') + "NMC\1";
  return Word(body.size()) + body;
}

// "ACGTnnac", with its two N and its last four letters masked, and then "G".
std::string TwoBit(bool big_endian) {
  std::string file;
  const auto add = [&](std::initializer_list<uint32_t> words, const std::string& bytes) {
    for (const uint32_t word : words) file += Word(word, big_endian);
    file += bytes;
  };
  add({0x1A412743, 0, 2, 0}, "\1x");
  add({28}, "\1y");
  add({62, 8, 1, 4, 2, 1, 4, 4, 0}, "\x9C\x09");
  add({1, 0, 0, 0}, "\xC0");
  return file;
}

struct SequenceSample {
  TextFormat format;
  // The file. One that ends between two of these is a whole, shorter file of its format.
  std::vector<std::string> parts;
  std::string transcript;

  std::string bytes() const { return absl::StrJoin(parts, ""); }
};

const std::vector<SequenceSample>& SequenceSamples() {
  static const std::vector<SequenceSample> samples = {
      {TextFormat::kBam,
       {"BAM\1" + Word(2) + "@H" + Word(1) + Word(2) + "c\0"s + Word(9),
        BamRecord("x", 5, "\x12\x48\xF0"), BamRecord("none", 0, ""), BamRecord("y", 2, "\x05")},
       "[x]ACGTN[none][y]=R"},
      {TextFormat::kTwoBit, {TwoBit(false)}, "[x]ACGTnnac[y]G"},
      {TextFormat::kTwoBit, {TwoBit(true)}, "[x]ACGTnnac[y]G"},
      {TextFormat::kSam,
       {"@HD\tVN:1.6\n", "x\t16\tc\t1\t0\t4M\t*\t0\t0\tACGT\t*III\tXS:Z:a b\n",
        "none\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*\n", "y\t4\t*\t0\t0\t*\t*\t0\t0\tGG\t*\n"},
       "[x]ACGT[none][y]GG"},
      {TextFormat::kGenbank,
       {"Release 1\n\nLOCUS       x  12 bp\nCOMMENT     see\n            ORIGIN of it\nORIGIN      "
        "1\n"
        "        1 aacc ggtt\n        9 acgn\n//\n\n",
        "LOCUS y 1 bp\nORIGIN\n1 g\n//\n"},
       "[x]aaccggttacgn[y]g"},
      {TextFormat::kEmbl,
       {"ID   x; SV 1; 6 BP.\nXX\nSQ   Sequence 6 BP; 1 A;\n     aacc gg     6\n//\n",
        "ID   y   standard\nSQ\n  t 1\n//\n"},
       "[x]aaccgg[y]t"},
  };
  return samples;
}

TEST(SequenceFiles, AreRecognisedAndRead) {
  const InputOptions options{.hints = {.wants_sequences = true}};
  for (const SequenceSample& sample : SequenceSamples()) {
    const std::string expected = Cat(TextFormatName(sample.format), " ", sample.transcript);
    EXPECT_EQ(ReadSample(sample.bytes(), "t", options), expected);
    EXPECT_EQ(ReadSample(Gzip(sample.bytes()), "t", options), expected);
    if (!IsText(sample.format)) continue;
    EXPECT_EQ(ReadSample(absl::StrReplaceAll(sample.bytes(), {{"\n", " \r\n"}}), "t", options),
              expected);
    EXPECT_THAT(ReadSample(sample.bytes()), StartsWith("lines "));
  }
}

TEST(SequenceFiles, CutAtAnyByteGiveAnErrorOrOnlyWholeRecords) {
  for (const SequenceSample& sample : SequenceSamples()) {
    const std::string bytes = sample.bytes();
    const auto read = [&](std::string_view part) {
      return ReadSample(part, "t", {.format = sample.format});
    };
    size_t begin = 0;
    for (const std::string& part : sample.parts) {
      const std::string whole = read(bytes.substr(0, begin + part.size()));
      for (size_t size = begin + 1; size < begin + part.size(); ++size) {
        EXPECT_THAT(read(bytes.substr(0, size)), testing::AnyOf(IsRefusal("t: "), whole)) << size;
      }
      begin += part.size();
    }
    const std::string packed = Gzip(bytes);
    for (size_t size = 3; size < packed.size(); ++size) {
      EXPECT_THAT(read(packed.substr(0, size)), IsRefusal("t: ")) << size;
    }
  }
}

TEST(SequenceFiles, RefuseOtherFiles) {
  for (const SequenceSample& sample : SequenceSamples()) {
    EXPECT_THAT(ReadSample("some words\n", "t", {.format = sample.format}), IsRefusal("--format"));
  }
}

TEST(SequenceFiles, StayRawForASignature) {
  EXPECT_THAT(ReadSample(TwoBit(false), "t", {.hints = {.binary_pattern = true}}),
              StartsWith("raw "));
}

TEST(Genbank, WarnsOfARecordThatOnlyRefersToOthers) {
  EXPECT_THAT(
      ReadSample("LOCUS x 9 bp\nCONTIG join(y:1..9)\n//\n", "t", {.format = TextFormat::kGenbank}),
      HasSubstr("\"x\" holds no sequence"));
}

}  // namespace
}  // namespace mpcmatch::test
