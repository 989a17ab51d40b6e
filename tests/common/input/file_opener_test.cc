#include "common/input/file_opener.h"

#include <string>
#include <vector>

#include "tests/support/samples.h"

namespace mpcmatch::test {
namespace {

using FileOpenerTest = InScratchFolder;

TEST_F(FileOpenerTest, OpensEachPathWhateverCameBefore) {
  const std::vector<std::string> paths = {"a/x", "a/y",   "a/b/x", "a/z", "b/x", "b/absent",
                                          "b/y", "./b/x", "x",     "y",   "a/x"};
  for (const std::string& path : paths) {
    if (path != "b/absent" && path != "./b/x") Write(path, path);
  }
  FileOpener opener;
  for (size_t i = 0; i < paths.size(); ++i) {
    const absl::StatusOr<File> file = opener.Open(paths[i], paths[(i + 1) % paths.size()]);
    if (paths[i] == "b/absent") {
      EXPECT_THAT(std::string(file.status().message()), testing::StartsWith("b/absent: "));
      continue;
    }
    ASSERT_EQ(file.status(), absl::OkStatus());
    EXPECT_EQ(file->path(), paths[i]);
    EXPECT_EQ(file->ReadAll().value(), paths[i] == "./b/x" ? "b/x" : paths[i]);
  }
}

}  // namespace
}  // namespace mpcmatch::test
