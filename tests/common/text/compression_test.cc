#include "common/text/compression.h"

#include "tests/support/random.h"
#include "tests/support/samples.h"

namespace mpcmatch::test {
namespace {

using namespace std::string_literals;
using testing::AnyOf;
using testing::StartsWith;

struct Packer {
  std::string suffix;
  std::string (*pack)(std::string_view);
};

void PrintTo(const Packer& packer, std::ostream* out) { *out << packer.suffix; }

class Compressed : public testing::TestWithParam<Packer> {
 protected:
  static std::string Pack(std::string_view bytes) { return GetParam().pack(bytes); }
  static std::string Name() { return "t." + GetParam().suffix; }
};

INSTANTIATE_TEST_SUITE_P(, Compressed,
                         testing::Values(Packer{"gz", Gzip}, Packer{"zst", Zstd}, Packer{"xz", Xz},
                                         Packer{"bz2", Bzip2}, Packer{"lz4", Lz4},
                                         Packer{"lzma", Lzma}),
                         testing::PrintToStringParamName());

TEST_P(Compressed, IsRecognisedByContent) {
  EXPECT_EQ(ReadSample(Pack(">x\nGA\n")), "fasta [x]GA");
  EXPECT_EQ(ReadSample(Pack("")), "empty");
  EXPECT_EQ(ReadSample("plain", Name()), "lines [" + Name() + "]plain");
  EXPECT_EQ(ReadSample(Pack("a"), "t", {.decompress = false}), "raw [t]" + Pack("a"));
}

TEST_P(Compressed, MayHaveSeveralStreamsAndPadding) {
  const std::string zeros(20, '\0');
  EXPECT_EQ(ReadSample(Pack("") + Pack("ab") + Pack("") + zeros + Pack("c") + zeros),
            "lines [t]abc");
}

TEST_P(Compressed, IsRightWhereverABufferEnds) {
  Random random;
  const std::string text = random.String("ab\n", 50'000) + std::string(50'000, 'c');
  const std::string packed = Pack(text) + Pack(text);
  const std::string expected = Cat("lines [t]", text, text);
  for (const size_t size : {1, 7, 4096, 100'000, 1 << 20}) {
    EXPECT_TRUE(ReadInParts(size, packed) == expected) << size;
  }
}

TEST_P(Compressed, FailsWhereverItIsCut) {
  const std::string first = Pack("@r\nGATTACA\n+\n");
  const std::string packed = first + Pack("IIIIIII\n");
  for (size_t size = 3; size < packed.size(); ++size) {
    if (size == first.size()) continue;
    EXPECT_THAT(ReadInParts(5, packed.substr(0, size), Name(), {.format = TextFormat::kFastq}),
                AllOf(IsRefusal(Name() + ": the "), IsRefusal(" stream is ")))
        << size;
  }
}

TEST_P(Compressed, NeverGivesOtherTextWhenDamaged) {
  if (GetParam().suffix == "lzma") GTEST_SKIP() << "the format has no checksum";
  const std::string text = "a few words, a few words more";
  const std::string packed = Pack(text);
  for (size_t at = 3; at < packed.size(); ++at) {
    std::string damaged = packed;
    damaged[at] ^= 0x10;
    EXPECT_THAT(ReadInParts(64, damaged, Name()),
                AnyOf(IsRefusal(Name()), "lines [" + Name() + "]" + text))
        << at;
  }
}

TEST_P(Compressed, NeverPassesOverTrailingDataInSilence) {
  const std::string outcome = ReadSample(Pack("a") + "more text");
  if (Pack("a") == Gzip("a")) {
    EXPECT_THAT(outcome, StartsWith("lines [t]a warning: t: the bytes after the gzip stream"));
  } else {
    EXPECT_THAT(outcome, IsRefusal("other data follows"));
  }
}

TEST(GzipTail, IsNoExcuseForAMemberThatIsCutInsideItsMagic) {
  EXPECT_THAT(ReadSample(Gzip("a") + "\x1F"), IsRefusal("corrupt"));
}

TEST_P(Compressed, WarnsOfASecondLayer) {
  EXPECT_THAT(ReadSample(Gzip(Pack("a"))), StartsWith("raw [t]" + Pack("a") + " warning: t: "));
}

std::string WithGzipFields(std::string member, char flags, const std::string& fields) {
  member[3] = flags;
  return member.insert(10, fields);
}

TEST(GzipHeader, MayHaveEveryField) {
  const std::string member = WithGzipFields(Gzip("ab"), 0x1E, "\3\0xyzname\0comment\0cc"s);
  EXPECT_EQ(ReadSample(member + member), "lines [t]abab");
  for (size_t size = 3; size < member.size(); ++size) {
    EXPECT_THAT(ReadSample(member.substr(0, size)), IsRefusal("truncated")) << size;
  }
}

TEST(GzipHeader, ShowsThatBgzipLacksItsEnd) {
  const auto block = [](std::string_view bytes) {
    return WithGzipFields(Gzip(bytes), 4, "\6\0BC\2\0ss"s);
  };
  EXPECT_EQ(ReadSample(block("a") + block("b") + block("")), "lines [t]ab");
  EXPECT_THAT(ReadSample(block("a") + block("b")), IsRefusal("t: the end-of-file block of bgzip"));
}

TEST(GzipData, MayNotReferToBytesBeforeItsStart) {
  // A block of fixed codes that begins with a copy from one byte back.
  const std::string member = Gzip("").substr(0, 10) + "\x03\x02" + std::string(40, 'U');
  for (size_t size = 1; size < member.size(); ++size) {
    EXPECT_THAT(ReadInParts(size, member), IsRefusal("t: the gzip stream is corrupt")) << size;
  }
}

TEST(ZstdFrames, MayBeSkippable) {
  const std::string skippable = "P*M\x18\3\0\0\0xyz"s;
  EXPECT_EQ(ReadSample(skippable + Zstd("a") + skippable + Zstd("b") + skippable), "lines [t]ab");
  EXPECT_EQ(ReadSample(skippable + Lz4("a") + skippable + Lz4("b")), "lines [t]ab");
  EXPECT_EQ(ReadSample("P*M\x18\0\0\2\0"s + std::string(128 * kKiB, 'x') + Zstd("a")),
            "lines [t]a");
  EXPECT_THAT(ReadSample(skippable + "other"), IsRefusal("--no-decompress"));
  const std::string packed = skippable + Zstd("a");
  for (size_t size = 1; size < packed.size(); ++size) {
    EXPECT_THAT(ReadSample(packed.substr(size < 4 ? skippable.size() : 0, size), "t.zst"),
                IsRefusal("truncated"))
        << size;
  }
}

TEST(Lzw, GivesItsTextOrAStartOfIt) {
  const std::string packed = "\x1F\x9D\x90\x61\xC4\x04\x1C\x28\xB0\xA0\x02";
  EXPECT_EQ(ReadSample(packed), "lines [t]abababababab\n");
  for (size_t size = 4; size < packed.size(); ++size) {
    const std::string outcome = ReadSample(packed.substr(0, size));
    EXPECT_TRUE(outcome == "empty" ||
                std::string_view("lines [t]abababababab").starts_with(outcome))
        << outcome;
  }
  EXPECT_THAT(ReadSample("\x1F\x9D\x90\x61\xFE\xFF\xFF"), IsRefusal("corrupt"));
}

TEST(MagicNumbers, DoNotClaimTextThatStartsLikeThem) {
  for (const std::string text : {"BZh", "BZh9 is the level", "BZh91AY&SY starts a bzip2 file\n",
                                 "\x1F\x8B text", "(\xB5/ text", "\xFD\x37zXZ text"}) {
    EXPECT_EQ(ReadSample(text), "lines [t]" + text);
  }
}

TEST(Windows, AreLimited) {
  const std::string packed = Xz("a");
  const ReadContext context{.max_window = kKiB};
  const auto source = Decompress(std::make_unique<MemorySource>("t", context, packed));
  EXPECT_TRUE(source->Peek().empty());
  EXPECT_EQ(source->status().message(), "t: decoding xz: its window is past the limit of 1 KiB");
}

}  // namespace
}  // namespace mpcmatch::test
