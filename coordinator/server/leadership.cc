#include "coordinator/server/leadership.h"

#include <utility>

#include "common/base/log.h"

namespace mpcmatch {
namespace {

// For a statement of a term. Dropping a dataset of many segments on many workers takes seconds.
constexpr absl::Duration kCatalogTimeout = absl::Seconds(20);
constexpr absl::Duration kFollowInterval = absl::Milliseconds(100);

}  // namespace

absl::Status Leadership::Start(std::string name) {
  name_ = std::move(name);
  MPC_ASSIGN_OR_RETURN(std::unique_ptr<Database> database, connect_(Election::kTimeout));
  shared_ = database->shared();
  election_.emplace(std::move(database), name_);
  if (!shared_) {
    MPC_RETURN_IF_ERROR(election_->Step());
    return FollowElection();
  }
  campaigner_.emplace(Election::kInterval,
                      [this](Cancellation&) { NoteTrouble(election_->Step()); });
  follower_.emplace(kFollowInterval, [this](Cancellation&) { NoteTrouble(FollowElection()); });
  return absl::OkStatus();
}

Leadership::~Leadership() {
  follower_.reset();
  campaigner_.reset();
  election_.reset();
}

absl::Status Leadership::FollowElection() {
  std::shared_ptr<Term> term;
  {
    const absl::MutexLock lock(&mutex_);
    if (term_ != nullptr && term_->lease().Check().ok()) return absl::OkStatus();
    term.swap(term_);
  }
  if (term != nullptr) LogWarning(term->lease().Check().message());
  term = nullptr;

  const absl::StatusOr<std::shared_ptr<LeaderLease>> lease = election_->Lease();
  if (!lease.ok()) return absl::OkStatus();
  MPC_ASSIGN_OR_RETURN(std::unique_ptr<Database> database, connect_(kCatalogTimeout));
  const auto begun =
      Term::Begin(std::make_unique<Catalog>(std::move(database), *lease), dialer_, options_);
  if (!begun.ok()) {
    if (shared_) LogWarning("reading the catalog: ", begun.status().message());
    (*lease)->End("it could not read the catalog");
    return begun.status();
  }
  const absl::MutexLock lock(&mutex_);
  term_ = *begun;
  if (shared_) LogInfo("leading in epoch ", (*lease)->epoch());
  return absl::OkStatus();
}

// Any other trouble with the database may pass, and the election says how things stand.
void Leadership::NoteTrouble(const absl::Status& status) {
  if (absl::IsFailedPrecondition(status) || absl::IsDataLoss(status)) failure_.Cancel(status);
}

absl::StatusOr<std::shared_ptr<Term>> Leadership::CurrentTerm() const {
  MPC_ASSIGN_OR_RETURN(const std::shared_ptr<LeaderLease> lease, election_->Lease());
  const absl::ReaderMutexLock lock(&mutex_);
  if (term_ != nullptr && &term_->lease() == lease.get()) return term_;
  return absl::UnavailableError("the coordinator is about to lead, and is reading the catalog");
}

grpc::Status Leadership::Serve(grpc::ServerContext* context, const Handler& handler) {
  return gate_.Serve(context, [&](Cancellation& cancellation) {
    return ServeInTerm(Caller::Administrator(), cancellation, handler);
  });
}

grpc::Status Leadership::ServeCaller(grpc::ServerContext* context, const Handler& handler) {
  return gate_.ServeCaller(context, [&](const Caller& caller, Cancellation& cancellation) {
    return ServeInTerm(caller, cancellation, handler);
  });
}

absl::Status Leadership::ServeInTerm(const Caller& caller, Cancellation& cancellation,
                                     const Handler& handler) const {
  MPC_ASSIGN_OR_RETURN(const std::shared_ptr<Term> term, CurrentTerm());
  Cancellation& ended = term->lease().ended();
  const Cancellation::Subscription link(ended, [&] { cancellation.Cancel(ended.status()); });
  absl::Status status = handler({*term, caller, cancellation});
  // What a deposed leader takes for a lost block may be one that its successor has moved.
  if (!status.ok()) MPC_RETURN_IF_ERROR(term->lease().Check());
  return status;
}

}  // namespace mpcmatch
