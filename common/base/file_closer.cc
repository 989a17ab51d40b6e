#include "common/base/file_closer.h"

#include <unistd.h>

#include <algorithm>
#include <utility>

namespace mpcmatch {
namespace {

void CloseAll(std::vector<int> descriptors) {
  std::ranges::sort(descriptors);
  for (auto first = descriptors.begin(); first != descriptors.end();) {
    auto end =
        std::adjacent_find(first, descriptors.end(), [](int a, int b) { return a + 1 != b; });
    if (end != descriptors.end()) ++end;
    // Linux has close_range since 5.9.
    if (close_range(*first, *std::prev(end), 0) != 0) std::for_each(first, end, close);
    first = end;
  }
}

}  // namespace

// The table of descriptors starts with room for 64, and with several threads it is slow to grow.
FileCloser::FileCloser() : batch_size_(std::clamp<int64_t>(sysconf(_SC_OPEN_MAX) / 16, 1, 40)) {}

FileCloser::~FileCloser() { CloseAll(std::move(descriptors_)); }

void FileCloser::Add(File file) {
  std::vector<int> batch;
  {
    const absl::MutexLock lock(&mutex_);
    descriptors_.push_back(std::move(file).Release());
    if (descriptors_.size() < batch_size_) return;
    batch = descriptors_;
    descriptors_.clear();
  }
  CloseAll(std::move(batch));
}

}  // namespace mpcmatch
