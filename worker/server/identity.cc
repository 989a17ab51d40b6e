#include "worker/server/identity.h"

#include <cinttypes>
#include <cstdio>

#include "common/base/random_id.h"

namespace mpcmatch {
namespace {

constexpr char kIdentityFile[] = "identity";

}  // namespace

absl::StatusOr<std::unique_ptr<Identity>> Identity::Open(const DataDir& directory) {
  const std::string path = directory.PathOf(kIdentityFile);
  const absl::StatusOr<std::string> text = ReadFile(path);
  if (absl::IsNotFound(text.status())) {
    auto identity = std::make_unique<Identity>(directory, RandomId(), 0);
    MPC_RETURN_IF_ERROR(identity->Save(0));
    return identity;
  }
  MPC_RETURN_IF_ERROR(text.status());
  uint64_t worker = 0;
  uint64_t cluster = 0;
  if (std::sscanf(text->c_str(), "worker %" SCNx64 " cluster %" SCNx64, &worker, &cluster) != 2) {
    return absl::DataLossError(Cat(path, " is damaged; restore it, or empty the data directory"));
  }
  return std::make_unique<Identity>(directory, worker, cluster);
}

uint64_t Identity::cluster() const {
  const absl::ReaderMutexLock lock(&mutex_);
  return cluster_;
}

absl::Status Identity::Join(uint64_t cluster) {
  const absl::MutexLock lock(&mutex_);
  if (cluster_ == cluster) return absl::OkStatus();
  if (cluster_ != 0) {
    return absl::FailedPreconditionError(
        "the coordinators of --coordinator have different catalogs");
  }
  MPC_RETURN_IF_ERROR(Save(cluster));
  cluster_ = cluster;
  return absl::OkStatus();
}

absl::Status Identity::Save(uint64_t cluster) const {
  return directory_.WriteAtomically(
      kIdentityFile, Cat("worker ", absl::Hex(worker_), "\ncluster ", absl::Hex(cluster), "\n"));
}

}  // namespace mpcmatch
