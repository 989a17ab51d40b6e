#include "common/advice/spelling.h"

#include <gtest/gtest.h>

namespace mpcmatch {
namespace {

TEST(Spelling, WarnsOfHabitsAndRespectsEscapes) {
  for (const char* habit :
       {"a.*b", "a.+", "id=[0-9]*", "[a-zA-Z]*x", "t[!a-g]n", "[[:digit:]]*x"}) {
    EXPECT_TRUE(WarnOfSpelling(habit)) << habit;
  }
  for (const char* plain :
       {"a*b", R"(a\.*b)", "[.]*", "[AG]*T", "[0-9]{4}*", R"(\[0-9]*)", "[!]", "["}) {
    EXPECT_FALSE(WarnOfSpelling(plain)) << plain;
  }
}

TEST(Spelling, HintsAtExpressionsAndAtLiterals) {
  for (const char* regex : {R"(id=\d)", "^start", "end$", "cat|dog"}) {
    EXPECT_NE(HintAtSpelling(regex).value_or("").find("-E"), std::string::npos) << regex;
  }
  for (const char* literal :
       {"sshd[42]", "[ERROR]", "T10+02:00", R"(C:\data)", "c++", "me+tag@host"}) {
    EXPECT_NE(HintAtSpelling(literal).value_or("").find("-F"), std::string::npos) << literal;
  }
  for (const char* plain :
       {"a*b", "a+b", "file.txt", R"(a\tb)", "[^a]", "[0-9]", "$5", R"(5\$)", "\\"}) {
    EXPECT_FALSE(HintAtSpelling(plain)) << plain;
  }
}

TEST(Spelling, PlainBytesLeaveOutTheSignsOfEachSyntax) {
  EXPECT_EQ(PlainBytesOf(R"(a?{2,3}[[:digit:]]+(c\x41*)", Syntax::kWildcard), "A(C");
  EXPECT_EQ(PlainBytesOf(R"(^(?i)(?P<x>ca|g.)+\p{L}\b-$)", Syntax::kRegex), "CAG-");
  EXPECT_EQ(PlainBytesOf("<C-x(2,4)-[LIVM]-{P}-H>.", Syntax::kProsite), "CH");
  EXPECT_EQ(PlainBytesOf("a[b]", Syntax::kFixed), "A[B]");
}

}  // namespace
}  // namespace mpcmatch
