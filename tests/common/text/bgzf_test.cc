#include <string>

#include "common/text/compression.h"
#include "tests/support/random.h"
#include "tests/support/samples.h"

namespace mpcmatch::test {
namespace {

std::string BgzfMember(std::string_view text) {
  const std::string body = Gzip(text).substr(10);
  const size_t last = 18 + body.size() - 1;
  return std::string("\x1F\x8B\x08\x04\0\0\0\0\0\xFF\6\0BC\2\0", 16) + static_cast<char>(last) +
         static_cast<char>(last >> 8) + body;
}

struct Inflated {
  std::string text;
  absl::Status status;
};

Inflated InflateOnThreads(std::string_view file, size_t threads) {
  const ReadContext context{.threads = threads};
  Transcript transcript;
  absl::Status status =
      Decompress(std::make_unique<MemorySource>("t", context, file))->Drain(transcript);
  return {transcript.text, status};
}

TEST(Bgzf, GivesTheSameTextOnAnyNumberOfThreads) {
  Random random;
  std::string text;
  std::string file;
  for (int i = 0; i < 200; ++i) {
    const std::string part = random.String("ACGT", random.OneIn(9) ? 0 : random.Between(1, 65280));
    text += part;
    file += random.OneIn(30) ? Gzip(part) : BgzfMember(part);
  }
  file += BgzfMember("");
  for (const size_t threads : {1, 2, 5}) {
    const Inflated inflated = InflateOnThreads(file, threads);
    EXPECT_EQ(inflated.status, absl::OkStatus());
    EXPECT_TRUE(inflated.text == text);
  }
}

TEST(Bgzf, RefusesAFileCutAtAnyByte) {
  const std::string file =
      BgzfMember("one") + BgzfMember("two") + BgzfMember("three") + BgzfMember("");
  for (size_t size = 3; size < file.size(); ++size) {
    const Inflated inflated = InflateOnThreads(file.substr(0, size), 2);
    EXPECT_FALSE(inflated.status.ok()) << size;
    EXPECT_TRUE(std::string_view("onetwothree").starts_with(inflated.text));
  }
}

TEST(Bgzf, OnlyWarnsOfABamFileWithoutItsEnd) {
  EXPECT_THAT(ReadInParts(kHeadSize, BgzfMember(std::string("BAM\1") + std::string(8, '\0'))),
              testing::StartsWith("bam  warning: t: the end-of-file block"));
}

TEST(Bgzf, GivesTheTextBeforeADamagedMember) {
  std::string damaged = BgzfMember("two");
  damaged[damaged.size() - 5] ^= 1;
  const Inflated inflated =
      InflateOnThreads(BgzfMember("one") + damaged + BgzfMember("three") + BgzfMember(""), 2);
  EXPECT_EQ(inflated.text, "one");
  EXPECT_THAT(inflated.status.ToString(), testing::HasSubstr("t: the gzip stream is corrupt"));
}

}  // namespace
}  // namespace mpcmatch::test
