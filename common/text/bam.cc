// BAM, as section 4.2 of the SAM specification lays it out. htslib is not used, since it opens only
// paths and descriptors, and a source may be a member of an archive. Only three fields are needed.

#include <algorithm>
#include <string>

#include "common/base/bytes.h"
#include "common/text/readers.h"

namespace mpcmatch {
namespace {

class BamReader {
 public:
  BamReader(Source& source, RecordSink& sink) : source_(source), sink_(sink) {}

  absl::Status Read() {
    if (source_.Take(4) != "BAM\1")
      return source_.Malformed("it is not BAM; choose another --format");
    MPC_RETURN_IF_ERROR(SkipHeader());
    while (!source_.Peek().empty()) MPC_RETURN_IF_ERROR(TakeRecord());
    return source_.status();
  }

 private:
  static constexpr size_t kFixedSize = 36;
  static constexpr size_t kSliceSize = 32 * kKiB;

  absl::Status SkipHeader() {
    MPC_ASSIGN_OR_RETURN(const uint64_t text_size, TakeNumber());
    MPC_RETURN_IF_ERROR(Skip(text_size));
    MPC_ASSIGN_OR_RETURN(uint64_t references, TakeNumber());
    for (; references > 0; --references) {
      MPC_ASSIGN_OR_RETURN(const uint64_t name_size, TakeNumber());
      MPC_RETURN_IF_ERROR(Skip(name_size + 4));
    }
    return absl::OkStatus();
  }

  absl::Status TakeRecord() {
    ++records_;
    MPC_ASSIGN_OR_RETURN(const std::string_view fixed, Take(kFixedSize));
    const uint64_t size = 4 + LittleEndian(fixed.substr(0, 4));
    const uint64_t name_size = LittleEndian(fixed.substr(12, 1));
    const uint64_t cigar_size = 4 * LittleEndian(fixed.substr(16, 2));
    const uint64_t bases = LittleEndian(fixed.substr(20, 4));
    const uint64_t used = kFixedSize + name_size + cigar_size + (bases + 1) / 2 + bases;
    if (name_size == 0 || used > size) return Fault("has sizes that do not add up");

    MPC_ASSIGN_OR_RETURN(const std::string_view name, Take(name_size));
    MPC_RETURN_IF_ERROR(sink_.StartSequence('@', name.substr(0, name.find('\0'))));
    MPC_RETURN_IF_ERROR(Skip(cigar_size));
    MPC_RETURN_IF_ERROR(TakeBases(bases));
    MPC_RETURN_IF_ERROR(TakeQuality(bases));
    return Skip(size - used);
  }

  absl::Status TakeBases(uint64_t left) {
    constexpr std::string_view kBaseByCode = "=ACMGRSVTWYHKDBN";
    for (; left > 0; left -= letters_.size()) {
      MPC_ASSIGN_OR_RETURN(const std::string_view pairs,
                           Take(std::min((left + 1) / 2, kSliceSize)));
      letters_.resize(2 * pairs.size());
      char* out = letters_.data();
      for (const uint8_t pair : pairs) {
        *out++ = kBaseByCode[pair >> 4];
        *out++ = kBaseByCode[pair & 15];
      }
      letters_.resize(std::min(letters_.size(), left));
      MPC_RETURN_IF_ERROR(sink_.Append(letters_));
    }
    return absl::OkStatus();
  }

  absl::Status TakeQuality(uint64_t left) {
    sink_.AddSurroundings("\n+\n");
    if (left > 0 && source_.StartsWith("\xFF")) {
      MPC_RETURN_IF_ERROR(Skip(left));
      sink_.EndReadWithoutQuality(left);
      return absl::OkStatus();
    }
    for (; left > 0; left -= letters_.size()) {
      MPC_ASSIGN_OR_RETURN(letters_, Take(std::min(left, kSliceSize)));
      for (char& score : letters_)
        score = static_cast<char>('!' + std::min<uint8_t>(score, '~' - '!'));
      sink_.AddSurroundings(letters_);
    }
    sink_.EndRecord();
    return absl::OkStatus();
  }

  absl::StatusOr<std::string_view> Take(size_t size) {
    const std::string_view bytes = source_.Take(size);
    if (bytes.size() < size) return Fault("is cut off");
    return bytes;
  }

  absl::StatusOr<uint64_t> TakeNumber() {
    MPC_ASSIGN_OR_RETURN(const std::string_view bytes, Take(4));
    return LittleEndian(bytes);
  }

  absl::Status Skip(uint64_t size) {
    return source_.Discard(size) ? absl::OkStatus() : Fault("is cut off");
  }

  absl::Status Fault(std::string_view fault) const {
    return source_.Malformed(Cat(records_ == 0 ? "the BAM header" : Cat("BAM record ", records_),
                                 " ", fault, "; get a sound copy of the file"));
  }

  Source& source_;
  RecordSink& sink_;
  uint64_t records_ = 0;
  std::string letters_;
};

}  // namespace

absl::Status ReadBam(Source& source, RecordSink& sink) { return BamReader(source, sink).Read(); }

}  // namespace mpcmatch
