#include "common/base/cgroup.h"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <utility>

#include <gtest/gtest.h>

namespace mpcmatch {
namespace {

using MemoryAndProcessors = std::pair<uint64_t, uint64_t>;
constexpr uint64_t kNoLimit = UINT64_MAX;

constexpr const char* kVersion2Mounts =
    "22 1 8:1 / / rw shared:1 - ext4 /dev/sda1 rw\n"
    "30 22 0:26 / /cg rw,nosuid shared:9 master:2 - cgroup2 cgroup2 rw,nsdelegate\n";

// The limits in a tree that has these files, by their paths.
MemoryAndProcessors LimitsAmong(const std::map<std::string, std::string>& files) {
  std::string root = testing::TempDir() + "cgroup-XXXXXX";
  EXPECT_NE(mkdtemp(root.data()), nullptr);
  for (const auto& [name, contents] : files) {
    const std::filesystem::path path = root + name;
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path) << contents;
  }
  const CgroupLimits limits = ReadCgroupLimits(root);
  std::filesystem::remove_all(root);
  return {limits.memory, limits.processors};
}

MemoryAndProcessors LimitsOfVersion2(const std::string& group,
                                     std::map<std::string, std::string> files) {
  files["/proc/self/cgroup"] = "0::" + group + "\n";
  files["/proc/self/mountinfo"] = kVersion2Mounts;
  return LimitsAmong(files);
}

TEST(Cgroup, TakesTheLeastLimitOfAGroupAndItsAncestors) {
  EXPECT_EQ(LimitsOfVersion2("/a/b:c/d", {{"/cg/a/memory.max", "1000\n"},
                                          {"/cg/a/cpu.max", "800000 100000\n"},
                                          {"/cg/a/b:c/memory.max", "max\n"},
                                          {"/cg/a/b:c/cpu.max", "150000 50000\n"},
                                          {"/cg/a/b:c/d/memory.max", "2000\n"},
                                          {"/cg/a/b:c/d/cpu.max", "max 100000\n"},
                                          {"/cg/a/b:c/d/child/memory.max", "1\n"},
                                          {"/cg/a/sibling/memory.max", "1\n"}}),
            MemoryAndProcessors(1000, 3));
}

TEST(Cgroup, ReadsTheRootOfAContainersNamespace) {
  EXPECT_EQ(LimitsOfVersion2("/", {{"/cg/memory.max", "900\n"}, {"/cg/memory.high", "700\n"}}),
            MemoryAndProcessors(700, kNoLimit));
  EXPECT_EQ(LimitsOfVersion2("/../other", {{"/cg/memory.max", "900\n"}}).first, kNoLimit);
}

TEST(Cgroup, RoundsAQuotaUp) {
  EXPECT_EQ(LimitsOfVersion2("/", {{"/cg/cpu.max", "1000 100000\n"}}).second, 1);
  EXPECT_EQ(LimitsOfVersion2("/", {{"/cg/cpu.max", "200000 100000\n"}}).second, 2);
  EXPECT_EQ(LimitsOfVersion2("/", {{"/cg/cpu.max", "200001 100000\n"}}).second, 3);
}

TEST(Cgroup, FindsEachControllerOfVersion1InItsOwnHierarchy) {
  EXPECT_EQ(LimitsAmong({{"/proc/self/cgroup",
                          "5:cpuset:/s\n4:memory:/slurm/job/step\n2:cpu,cpuacct:/u/v\n0::/\n"},
                         {"/proc/self/mountinfo",
                          "1 0 0:1 / /cg/set rw - cgroup cgroup rw,cpuset\n"
                          "2 0 0:2 / /cg/mem rw - cgroup cgroup rw,memory\n"
                          "3 0 0:3 / /cg/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
                          "4 0 0:4 / /cg/unified rw - cgroup2 cgroup2 rw\n"},
                         {"/cg/mem/memory.limit_in_bytes", "9223372036854771712\n"},
                         {"/cg/mem/slurm/job/memory.limit_in_bytes", "5000\n"},
                         {"/cg/cpu/u/cpu.cfs_quota_us", "400000\n"},
                         {"/cg/cpu/u/cpu.cfs_period_us", "100000\n"},
                         {"/cg/cpu/u/v/cpu.cfs_quota_us", "-1\n"},
                         {"/cg/cpu/u/v/cpu.cfs_period_us", "100000\n"}}),
            MemoryAndProcessors(5000, 4));
}

TEST(Cgroup, FindsAGroupBelowAMountOfPartOfTheHierarchy) {
  EXPECT_EQ(LimitsAmong({{"/proc/self/cgroup", "4:memory:/docker/a\\x2db/inner\n"},
                         {"/proc/self/mountinfo",
                          "1 0 0:2 /docker/a /other rw - cgroup cgroup rw,memory\n"
                          "2 0 0:2 /docker/a\\134x2db /c\\040g rw - cgroup cgroup rw,memory\n"},
                         {"/other/memory.limit_in_bytes", "1\n"},
                         {"/c g/memory.limit_in_bytes", "800\n"},
                         {"/c g/inner/memory.limit_in_bytes", "600\n"}})
                .first,
            600);
}

TEST(Cgroup, TakesWhatItCannotReadForNoLimit) {
  const MemoryAndProcessors none(kNoLimit, kNoLimit);
  EXPECT_EQ(LimitsAmong({}), none);
  EXPECT_EQ(LimitsAmong({{"/proc/self/cgroup", "0:\n"}, {"/proc/self/mountinfo", " - cgroup2"}}),
            none);
  EXPECT_EQ(LimitsOfVersion2("/a", {{"/cg/memory.max", "much"},
                                    {"/cg/cpu.max", "5 0"},
                                    {"/cg/a/memory.max", ""},
                                    {"/cg/a/cpu.max", "5"}}),
            none);
}

}  // namespace
}  // namespace mpcmatch
