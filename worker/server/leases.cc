#include "worker/server/leases.h"

#include <vector>

#include "common/block/audit.h"
#include "common/block/limits.h"

namespace mpcmatch {
namespace {

absl::Status NoLease() { return absl::UnauthenticatedError("the lease is unknown or has expired"); }

}  // namespace

absl::Status Lease::Permit(BlockKey key) const {
  if (key.text != terms_.text() || key.index >= kMaxBlocks) {
    return absl::PermissionDeniedError("the lease does not cover that block");
  }
  const absl::ReaderMutexLock lock(&mutex_);
  return ended_ ? NoLease() : absl::OkStatus();
}

absl::Status Lease::Accept(DiskStore::Writer& writer) {
  const absl::MutexLock lock(&mutex_);
  if (ended_) return NoLease();
  const uint32_t index = writer.key().index;
  Receipt receipt;
  MPC_RETURN_IF_ERROR(writer.Finish([&](const Block& block) {
    receipt = {static_cast<uint32_t>(block.text.size()), HashOfFile(block)};
    if (receipt.size > terms_.block_size() || block.lines != terms_.lines()) {
      return absl::InvalidArgumentError("it is not of the lease's format and block size");
    }
    return AuditBlock(block, /*first=*/index == 0);
  }));
  receipts_[index] = receipt;
  return absl::OkStatus();
}

Lease::Receipts Lease::End() {
  const absl::MutexLock lock(&mutex_);
  ended_ = true;
  return receipts_;
}

std::shared_ptr<Lease> Leases::Grant(const cluster::LeaseTerms& terms) {
  const absl::MutexLock lock(&mutex_);
  return leases_[terms.secret()] = std::make_shared<Lease>(terms);
}

absl::StatusOr<std::shared_ptr<Lease>> Leases::Find(const std::string& secret) const {
  const absl::ReaderMutexLock lock(&mutex_);
  const auto lease = leases_.find(secret);
  if (lease == leases_.end()) return NoLease();
  return lease->second;
}

void Leases::Revoke(TextId text) {
  std::vector<std::shared_ptr<Lease>> revoked;
  {
    const absl::MutexLock lock(&mutex_);
    for (const auto& [secret, lease] : leases_) {
      if (lease->terms().text() == text) revoked.push_back(lease);
    }
    for (const auto& lease : revoked) leases_.erase(lease->terms().secret());
  }
  for (const auto& lease : revoked) lease->End();
}

}  // namespace mpcmatch
