#pragma once

#include <deque>
#include <memory>
#include <string_view>
#include <thread>
#include <vector>

#include <absl/synchronization/mutex.h>

#include "common/text/source.h"

namespace mpcmatch {

// Decodes BGZF, the output of bgzip, on several threads. That is a gzip file of many small members,
// each of which states its size, so the next can be found without decoding it.
//
// It takes only members that another one follows. The last, and anything out of the ordinary, it
// leaves to the plain gzip decoder, which knows how a file may end.
class BgzfDecoder {
 public:
  // `input` must outlive this.
  explicit BgzfDecoder(Source& input) : input_(input) {}
  ~BgzfDecoder();

  // The next bytes, valid until the next call. None if it cannot take the member that comes next.
  // An error gives only the reason. REQUIRES: the input stands at the start of a member.
  absl::StatusOr<std::string_view> Next();

  // Whether Next has members to give without reading any.
  bool has_members() const { return in_hand_ > 0; }

 private:
  struct Batch;

  void ReadAhead();
  bool TakeMember(Batch& batch);
  std::string_view PeekWithoutWaiting(size_t size);
  // Decodes the first batch that no thread has begun.
  void DecodeNext() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Help();

  Source& input_;
  size_t in_hand_ = 0;  // Batches.
  std::shared_ptr<Batch> current_;
  std::vector<std::shared_ptr<Batch>> spare_;
  std::vector<std::thread> helpers_;

  absl::Mutex mutex_;
  std::deque<std::shared_ptr<Batch>> batches_ ABSL_GUARDED_BY(mutex_);
  size_t begun_ ABSL_GUARDED_BY(mutex_) = 0;  // The first so many.
  bool closing_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace mpcmatch
