#include "coordinator/text_fetcher.h"

#include <algorithm>

#include "common/wire/protocol.h"
#include "coordinator/assignment.h"
#include "coordinator/patience.h"

namespace mpcmatch {

absl::Status TextFetcher::Append(uint64_t begin, uint64_t end, std::string& out) {
  constexpr uint64_t kFetchSize = 64 * kKiB;
  fetched_.erase(fetched_.begin(), fetched_.lower_bound(begin));
  while (begin < end) {
    std::string& bytes = fetched_[begin];
    if (bytes.empty()) {
      MPC_ASSIGN_OR_RETURN(bytes, Read(RequestAt(begin, kFetchSize)));
      if (bytes.empty()) return absl::InternalError("a worker sent no text");
    }
    out.append(bytes, 0, end - begin);
    begin += bytes.size();
  }
  return absl::OkStatus();
}

absl::StatusOr<TextFetcher::RecordPart> TextFetcher::ReadRecord(uint64_t position) {
  cluster::ReadRequest request = RequestAt(position, kPartSize);
  request.set_until_break(true);
  RecordPart part;
  MPC_ASSIGN_OR_RETURN(part.bytes, Read(request));
  part.last = part.bytes.size() < request.size() ||
              position - origin_ + part.bytes.size() >= text_->facts.layout.text_size;
  return part;
}

absl::StatusOr<std::string> TextFetcher::ReadInRecord(uint64_t position, uint64_t size) {
  const uint64_t end = std::min(position + size, origin_ + text_->facts.layout.text_size);
  std::string text;
  while (position < end) {
    cluster::ReadRequest request = RequestAt(position, std::min(end - position, kPartSize));
    request.set_until_break(true);
    MPC_ASSIGN_OR_RETURN(const std::string part, Read(request));
    text += part;
    if (part.size() < request.size()) break;
    position += part.size();
  }
  return text;
}

cluster::ReadRequest TextFetcher::RequestAt(uint64_t position, uint64_t size) const {
  const Layout& layout = text_->facts.layout;
  position -= origin_;
  const MachineId block = layout.Owner(position);
  cluster::ReadRequest request;
  *request.mutable_block() = RefOf({text_->id, block});
  request.set_offset(position - layout.Begin(block));
  request.set_size(std::min(size, layout.End(block) - position));
  return request;
}

absl::StatusOr<std::string> TextFetcher::Read(const cluster::ReadRequest& request) {
  const MachineId block = request.block().index();
  Patience patience;
  absl::Status refusal;
  do {
    const Members up = cluster_.Up();
    for (const WorkerId holder : text_->holdings.Of(block)) {
      if (!up.contains(holder)) continue;
      absl::StatusOr<std::string> bytes = up.at(holder).link->ReadText(request, cancellation_);
      if (absl::IsDataLoss(bytes.status())) {
        text_->holdings.MarkDamaged(block, holder);
      } else if (bytes.ok() || cancellation_.cancelled()) {
        return bytes;
      } else if (!absl::IsUnavailable(bytes.status())) {
        refusal = Annotate(bytes.status(), Cat("worker ", WorkerName(holder)));
      }
    }
  } while (patience.ShouldRetry(cancellation_));
  return refusal.ok() ? BlockOutOfReach(*text_, block) : refusal;
}

}  // namespace mpcmatch
