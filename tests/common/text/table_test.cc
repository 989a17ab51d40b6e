#include "common/text/table.h"

#include <gmock/gmock.h>

namespace mpcmatch::test {
namespace {

// Gives each row as its line and its cells, such as "1:a|b|".
std::string SplitTable(std::string_view text, char separator = ',') {
  TableReader table(text, separator);
  std::string rows;
  while (table.Next()) {
    rows += Cat(table.line(), ":");
    for (const std::string_view cell : table.cells()) rows += Cat(cell, "|");
  }
  return table.status().ok() ? rows : Cat(rows, "fault on line ", table.line());
}

TEST(TableReaderTest, SplitsRowsAndCells) {
  EXPECT_EQ(SplitTable("a, b ,,\r\n,,\r,c\n\nd"), "1:a|b|3:|c|5:d|");
  EXPECT_EQ(SplitTable("\t\"a\"\t\tb", '\t'), "1:|a||b|");
  EXPECT_EQ(SplitTable("a,b\nc", kNoSeparator), "1:a,b|2:c|");
}

TEST(TableReaderTest, FollowsQuotes) {
  EXPECT_EQ(SplitTable(" \"a,\"\"b\"\"\" ,5\" disk,\"\"\n\"c\r\nd\"\ne"),
            "1:a,\"b\"|5\" disk|2:c\r\nd|4:e|");
}

TEST(TableReaderTest, StopsAtAFault) {
  EXPECT_EQ(SplitTable("a\n\"b\"\"\nc"), "1:a|fault on line 2");
  EXPECT_EQ(SplitTable("\"a\"b"), "fault on line 1");
  EXPECT_EQ(SplitTable(std::string(kMaxTableColumns, ',')), "fault on line 1");
}

}  // namespace
}  // namespace mpcmatch::test
