#include "common/advice/spelling.h"

#include <gtest/gtest.h>

namespace mpcmatch {
namespace {

TEST(Spelling, WarnsOfHabitsAndRespectsEscapes) {
  for (const char* habit : {"a.*b", "a.+", "id=[0-9]*", "[a-zA-Z]*x", "t[!a-g]n"}) {
    EXPECT_TRUE(WarnOfSpelling(habit)) << habit;
  }
  for (const char* plain :
       {"a*b", R"(a\.*b)", "[.]*", "[AG]*T", "[0-9]{4}*", R"(\[0-9]*)", "[!]", "["}) {
    EXPECT_FALSE(WarnOfSpelling(plain)) << plain;
  }
}

TEST(Spelling, HintsAtExpressionsAndAtLiterals) {
  for (const char* regex : {R"(id=\d)", "^start", "end$", "cat|dog", "[ab]+"}) {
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

}  // namespace
}  // namespace mpcmatch
