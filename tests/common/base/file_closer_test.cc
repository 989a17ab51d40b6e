#include "common/base/file_closer.h"

#include <fcntl.h>

#include <vector>

#include <gtest/gtest.h>

namespace mpcmatch {
namespace {

TEST(FileCloser, ClosesWhatItWasGivenAndNothingInBetween) {
  std::vector<File> kept;
  std::vector<int> given;
  {
    std::vector<File> files(100);
    for (File& file : files) file = File::Open("/dev/null", O_RDONLY).value();
    FileCloser closer;
    for (File& file : files) {
      if (file.descriptor() % 7 == 0) {
        kept.push_back(std::move(file));
      } else {
        given.push_back(file.descriptor());
        closer.Add(std::move(file));
      }
    }
  }
  for (const File& file : kept) EXPECT_GE(fcntl(file.descriptor(), F_GETFD), 0);
  for (const int descriptor : given) EXPECT_LT(fcntl(descriptor, F_GETFD), 0);
}

}  // namespace
}  // namespace mpcmatch
