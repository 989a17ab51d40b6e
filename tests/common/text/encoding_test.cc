#include "common/base/utf8.h"
#include "common/text/source.h"
#include "tests/support/random.h"
#include "tests/support/samples.h"

namespace mpcmatch::test {
namespace {

using namespace std::string_literals;

constexpr const char* kUnicodeNames[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};

TEST(Encoding, FollowsTheMark) {
  for (const char* name : kUnicodeNames) {
    const std::string lines = Encode("\uFEFFnaïve 😀\r\n", name);
    EXPECT_EQ(ReadSample(lines), "lines [t]naïve 😀\r\n") << name;
    EXPECT_EQ(ReadSample(lines, "t", {.hints = {"latin1"}}), "lines [t]naïve 😀\r\n") << name;
    EXPECT_EQ(ReadSample(lines, "t", {.format = TextFormat::kRaw}), "raw [t]" + lines) << name;
    EXPECT_EQ(ReadSample(Gzip(Encode("\uFEFF>é\nGA\n", name))), "fasta [é]GA") << name;
    EXPECT_EQ(ReadSample(Encode("\uFEFF", name)), "empty") << name;
  }
}

TEST(Encoding, IsRightWhereverABufferEnds) {
  std::string text = "\n";
  while (text.size() < 2 * kHeadSize) text += "aé語😀";
  for (const char* name : {"UTF-16", "UTF-32", "GB18030"}) {
    for (const size_t size : {1, 2, 3, 5, 33, 1000}) {
      EXPECT_TRUE(ReadInParts(size, Encode(text, name), "t", {.hints = {name}}) ==
                  "lines [t]" + text)
          << name << " by " << size;
    }
  }
}

TEST(Encoding, AMarkOutweighsAStrayNul) {
  const std::string text("an error\n\0", 10);
  EXPECT_EQ(ReadSample(Encode(text, "UTF-16")), "lines [t]" + text);
}

TEST(Encoding, KnowsPlainUtf16WithoutAMark) {
  for (const char* name : {"UTF-16LE", "UTF-16BE"}) {
    for (const std::string text : {"ok\n", "naïve", "Это просто строка текста.\r\n"}) {
      EXPECT_EQ(ReadSample(Encode(text, name)), "lines [t]" + text) << name;
      EXPECT_EQ(ReadSample(Encode(text, name), "t", {.hints = {"UTF-16"}}), "lines [t]" + text);
    }
  }
}

TEST(Encoding, LeavesBinaryAlone) {
  for (const std::string& bytes : {"a\0"s, "a\0b\n"s, "one\0two\0three\0"s, "\1\0\2\0\3\0\4\0"s,
                                   std::string(64, '\0'), "\xFF\xFE\x90\x64\0\0\0\0\0\0\1\0"s}) {
    EXPECT_EQ(ReadSample(bytes), "raw [t]" + bytes);
  }
}

TEST(Encoding, DecodesCodePagesOnlyWhenAsked) {
  EXPECT_EQ(ReadSample("na\xEFve"), "lines [t]na\xEFve");
  EXPECT_EQ(ReadSample("na\xEFve", "t", {.hints = {"latin1"}}), "lines [t]naïve");
  EXPECT_EQ(ReadSample("\x80", "t", {.hints = {"cp1252"}}), "lines [t]€");
  EXPECT_EQ(ReadSample("tea", "t", {.hints = {"cp1258"}}), "lines [t]tea");
  EXPECT_EQ(ReadSample(Encode(">x\nGA\n", "IBM037"), "t", {.hints = {"IBM037"}}), "fasta [x]GA");
}

TEST(Encoding, NamesTheByteThatItCannotDecode) {
  EXPECT_THAT(ReadSample("ab\x81z", "t", {.hints = {"cp1252"}}),
              IsRefusal("t: as cp1252, it has an invalid character at byte 2"));
  EXPECT_THAT(ReadSample("\xFF\xFEx\0y"s), IsRefusal("ends inside a character at byte 4"));
  EXPECT_THAT(ReadSample("\xFF\xFEx\0\0\xDCy\0"s), IsRefusal("invalid character at byte 4"));
}

TEST(Utf8, MeasuresTheFirstCharacter) {
  const std::pair<std::string, size_t> samples[] = {
      {"", 0},
      {"\0"s, 1},
      {"a\xFF", 1},
      {"\u0080x", 2},
      {"\u0800", 3},
      {"\uD7FF", 3},
      {"\U00010000", 4},
      {"\U0010FFFF", 4},
      {"\x80", 0},
      {"\xC1\xBF", 0},
      {"\xC3x", 0},
      {"\xE2\x82", 0},
      {"\xE0\x9F\xBF", 0},
      {"\xED\xA0\x80", 0},
      {"\xF0\x8F\xBF\xBF", 0},
      {"\xF4\x90\x80\x80", 0},
      {"\xF5\x80\x80\x80", 0},
  };
  for (const auto& [bytes, size] : samples) {
    EXPECT_EQ(Utf8CharacterSize(bytes), size) << Quote(bytes);
  }
}

TEST(Utf8, ValidatesWhereverTheTextIsCut) {
  Random random;
  for (size_t at = 0; at < 300; ++at) {
    for (const std::string insert : {"😀", "\xFF", "\xE2\x82", "\x80"}) {
      const std::string text = std::string(300, 'a').insert(at, insert);
      const size_t cut = random.OneIn(2) ? at + 1 : random.Between(0, text.size());
      Utf8Validator validator;
      validator.Feed(text.substr(0, cut));
      validator.Feed(text.substr(cut));
      EXPECT_EQ(validator.valid(), insert == "😀") << at << ", cut at " << cut;
    }
  }
}

TEST(Utf8, IsNotValidInsideACharacter) {
  Utf8Validator validator;
  validator.Feed("\xC3");
  EXPECT_FALSE(validator.valid());
  EXPECT_FALSE(validator.failed());
  validator.Feed(std::string(256, 'a') + "\xA9");
  EXPECT_TRUE(validator.failed());
}

}  // namespace
}  // namespace mpcmatch::test
