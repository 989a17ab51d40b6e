#include "common/base/cgroup.h"

#include <algorithm>
#include <optional>
#include <string_view>
#include <vector>

#include <absl/strings/escaping.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>

#include "common/base/file.h"

namespace mpcmatch {
namespace {

// Abseil has a string_view of its own.
std::vector<std::string> SplitAt(char separator, const std::string& text) {
  return absl::StrSplit(text, separator);
}

bool ListHas(const std::string& list, std::string_view item) {
  return Cat(",", list, ",").find(Cat(",", item, ",")) != std::string::npos;
}

std::string ContentsOrNothing(const std::string& path) { return ReadFile(path).value_or(""); }

// No limit is written "max" in version 2, and -1 or a huge number in version 1.
uint64_t CgroupLimitIn(const std::string& text) {
  uint64_t limit = 0;
  return absl::SimpleAtoi(text, &limit) && limit > 0 ? limit : UINT64_MAX;
}

uint64_t ProcessorsFor(const std::string& quota_text, const std::string& period_text) {
  const uint64_t quota = CgroupLimitIn(quota_text);
  const uint64_t period = CgroupLimitIn(period_text);
  return quota == UINT64_MAX || period == UINT64_MAX ? UINT64_MAX : (quota - 1) / period + 1;
}

class CgroupTree {
 public:
  explicit CgroupTree(const std::string& root)
      : root_(root), groups_(SplitAt('\n', ContentsOrNothing(root + "/proc/self/cgroup"))) {
    for (const std::string& line :
         SplitAt('\n', ContentsOrNothing(root + "/proc/self/mountinfo"))) {
      // ID PARENT DEVICE GROUP FOLDER OPTIONS... - TYPE SOURCE CONTROLLERS
      if (line.find(" - cgroup") == std::string::npos) continue;
      const std::vector<std::string> fields = SplitAt(' ', line);
      Mount mount;
      if (fields.size() < 10 || !absl::CUnescape(fields[3], &mount.group) ||
          !absl::CUnescape(fields[4], &mount.folder)) {
        continue;
      }
      if (fields[fields.size() - 3] != "cgroup2") mount.controllers = fields.back();
      mounts_.push_back(std::move(mount));
    }
  }

  // The folders of the process's group and of those of its ancestors that can be seen, each with a
  // slash at its end. `controller` picks a hierarchy of version 1. That of version 2 lists none, so
  // the empty string picks it.
  std::vector<std::string> Folders(std::string_view controller) const {
    std::vector<std::string> folders;
    const std::optional<std::string> group = GroupFor(controller);
    for (const Mount& mount : mounts_) {
      if (!group || !ListHas(mount.controllers, controller)) continue;
      const std::string top = WithSlash(mount.group);
      // A group outside the process's cgroup namespace has a path that climbs out of it.
      if (!group->starts_with(top) || group->find("/../", top.size() - 1) != std::string::npos) {
        continue;
      }
      for (size_t end = top.size(); end != 0; end = group->find('/', end) + 1) {
        folders.push_back(
            Cat(root_, WithSlash(mount.folder), group->substr(top.size(), end - top.size())));
      }
    }
    return folders;
  }

 private:
  struct Mount {
    std::string group;  // Which a container has in place of the whole hierarchy.
    std::string folder;
    std::string controllers;
  };

  static std::string WithSlash(const std::string& path) {
    return path.ends_with('/') ? path : path + "/";
  }

  std::optional<std::string> GroupFor(std::string_view controller) const {
    for (const std::string& line : groups_) {
      // ID:CONTROLLERS:GROUP
      const std::vector<std::string> fields = absl::StrSplit(line, absl::MaxSplits(':', 2));
      if (fields.size() == 3 && ListHas(fields[1], controller)) return WithSlash(fields[2]);
    }
    return std::nullopt;
  }

  const std::string root_;
  const std::vector<std::string> groups_;
  std::vector<Mount> mounts_;
};

}  // namespace

CgroupLimits ReadCgroupLimits(const std::string& root) {
  const CgroupTree tree(root);
  CgroupLimits limits;
  const auto limit_memory = [&limits](const std::string& path) {
    limits.memory = std::min(limits.memory, CgroupLimitIn(ContentsOrNothing(path)));
  };
  const auto limit_processors = [&limits](const std::string& quota, const std::string& period) {
    limits.processors = std::min(limits.processors, ProcessorsFor(quota, period));
  };
  for (const std::string& folder : tree.Folders("")) {
    limit_memory(folder + "memory.max");
    limit_memory(folder + "memory.high");  // Past it a process lives, but hardly runs.
    const std::vector<std::string> cpu = SplitAt(' ', ContentsOrNothing(folder + "cpu.max"));
    if (cpu.size() == 2) limit_processors(cpu[0], cpu[1]);
  }
  for (const std::string& folder : tree.Folders("memory")) {
    limit_memory(folder + "memory.limit_in_bytes");
  }
  for (const std::string& folder : tree.Folders("cpu")) {
    limit_processors(ContentsOrNothing(folder + "cpu.cfs_quota_us"),
                     ContentsOrNothing(folder + "cpu.cfs_period_us"));
  }
  return limits;
}

const CgroupLimits& OwnCgroupLimits() {
  static const CgroupLimits kLimits = ReadCgroupLimits("");
  return kLimits;
}

}  // namespace mpcmatch
