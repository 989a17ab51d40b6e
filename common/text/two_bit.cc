// The .2bit format of the UCSC genome browser: a directory of names, and then for each sequence its
// runs of N, its runs of lower case, and its bases at two bits each.

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include <absl/strings/ascii.h>

#include "common/base/bytes.h"
#include "common/text/readers.h"

namespace mpcmatch {
namespace {

// Stretches of a sequence, which are visited as the sequence goes by.
class Stretches {
 public:
  struct Stretch {
    uint64_t begin;
    uint64_t end;
  };

  explicit Stretches(std::vector<Stretch> all) : all_(std::move(all)) {
    std::ranges::sort(all_, {}, &Stretch::begin);
  }

  // Changes those of `letters` that lie in one. They start at `position`, which never falls.
  template <typename Change>
  void Apply(uint64_t position, std::span<char> letters, Change change) {
    const uint64_t end = position + letters.size();
    uint64_t at = position;
    for (; next_ < all_.size() && all_[next_].begin < end; ++next_) {
      for (at = std::max(at, all_[next_].begin); at < std::min(all_[next_].end, end); ++at) {
        letters[at - position] = change(letters[at - position]);
      }
      if (all_[next_].end > end) break;
    }
  }

 private:
  std::vector<Stretch> all_;
  size_t next_ = 0;
};

class TwoBitReader {
 public:
  TwoBitReader(Source& source, RecordSink& sink) : source_(source), sink_(sink) {}

  absl::Status Read() {
    constexpr uint64_t kMagic = 0x1A412743;
    const std::string_view magic = source_.Take(4);
    position_ = magic.size();
    big_endian_ = BigEndian(magic) == kMagic;
    if (!big_endian_ && LittleEndian(magic) != kMagic) {
      return source_.Malformed("it is not .2bit; choose another --format");
    }
    MPC_ASSIGN_OR_RETURN(const std::vector<Entry> entries, TakeDirectory());
    for (const Entry& entry : entries) MPC_RETURN_IF_ERROR(TakeSequence(entry));
    source_.Discard(UINT64_MAX);  // A compressed file has its checksum at its end.
    return source_.status();
  }

 private:
  struct Entry {
    std::string name;
    uint64_t offset = 0;
  };

  static constexpr size_t kSliceSize = 16 * kKiB;

  // Nothing is allocated for a count, but only for bytes that have come.
  absl::StatusOr<std::vector<Entry>> TakeDirectory() {
    MPC_ASSIGN_OR_RETURN(const uint64_t version, TakeNumber());
    MPC_ASSIGN_OR_RETURN(const uint64_t count, TakeNumber());
    MPC_RETURN_IF_ERROR(TakeNumber().status());
    if (version > 1) return Fault(Cat("has the unknown version ", version));
    std::vector<Entry> entries;
    while (entries.size() < count) {
      Entry& entry = entries.emplace_back();
      MPC_ASSIGN_OR_RETURN(const uint64_t name_size, TakeNumber(1));
      MPC_ASSIGN_OR_RETURN(entry.name, Take(name_size));
      MPC_ASSIGN_OR_RETURN(entry.offset, TakeNumber(version == 0 ? 4 : 8));
    }
    std::ranges::stable_sort(entries, {}, &Entry::offset);
    return entries;
  }

  absl::Status TakeSequence(const Entry& entry) {
    if (entry.offset < position_) return Fault("has sequences that overlap");
    if (!source_.Discard(entry.offset - position_)) return Fault("is cut off");
    position_ = entry.offset;
    MPC_ASSIGN_OR_RETURN(const uint64_t size, TakeNumber());
    MPC_ASSIGN_OR_RETURN(Stretches unknown, TakeStretches());
    MPC_ASSIGN_OR_RETURN(Stretches masked, TakeStretches());
    MPC_RETURN_IF_ERROR(TakeNumber().status());

    MPC_RETURN_IF_ERROR(sink_.StartSequence('>', entry.name));
    for (uint64_t done = 0; done < size; done += letters_.size()) {
      MPC_ASSIGN_OR_RETURN(const std::string_view packed,
                           Take(std::min((size - done + 3) / 4, kSliceSize)));
      letters_.resize(4 * packed.size());
      char* out = letters_.data();
      for (const uint8_t four : packed) {
        for (const int shift : {6, 4, 2, 0}) *out++ = "TCAG"[four >> shift & 3];
      }
      letters_.resize(std::min(letters_.size(), size - done));
      unknown.Apply(done, letters_, [](char /*base*/) { return 'N'; });
      masked.Apply(done, letters_, absl::ascii_tolower);
      MPC_RETURN_IF_ERROR(sink_.Append(letters_));
    }
    sink_.EndRecord();
    return absl::OkStatus();
  }

  // A count, then all starts, then all lengths.
  absl::StatusOr<Stretches> TakeStretches() {
    MPC_ASSIGN_OR_RETURN(const uint64_t count, TakeNumber());
    std::vector<Stretches::Stretch> all;
    while (all.size() < count) {
      MPC_ASSIGN_OR_RETURN(const uint64_t begin, TakeNumber());
      all.push_back({begin, begin});
    }
    for (Stretches::Stretch& stretch : all) {
      MPC_ASSIGN_OR_RETURN(const uint64_t size, TakeNumber());
      stretch.end += size;
    }
    return Stretches(std::move(all));
  }

  absl::StatusOr<std::string_view> Take(size_t size) {
    const std::string_view bytes = source_.Take(size);
    position_ += bytes.size();
    if (bytes.size() < size) return Fault("is cut off");
    return bytes;
  }

  absl::StatusOr<uint64_t> TakeNumber(size_t size = 4) {
    MPC_ASSIGN_OR_RETURN(const std::string_view bytes, Take(size));
    return big_endian_ ? BigEndian(bytes) : LittleEndian(bytes);
  }

  absl::Status Fault(std::string_view fault) const {
    return source_.Malformed(Cat("the .2bit file ", fault, "; get a sound copy"));
  }

  Source& source_;
  RecordSink& sink_;
  bool big_endian_ = false;
  uint64_t position_ = 0;
  std::string letters_;
};

}  // namespace

absl::Status ReadTwoBit(Source& source, RecordSink& sink) {
  return TwoBitReader(source, sink).Read();
}

}  // namespace mpcmatch
