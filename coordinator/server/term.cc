#include "coordinator/server/term.h"

namespace mpcmatch {

absl::StatusOr<std::shared_ptr<Term>> Term::Begin(std::unique_ptr<Catalog> catalog,
                                                  const Dialer& dialer, const Options& options) {
  MPC_ASSIGN_OR_RETURN(Catalog::Contents contents, catalog->Read());
  return std::make_shared<Term>(std::move(catalog), std::move(contents), dialer, options);
}

Term::Term(std::unique_ptr<Catalog> opened, Catalog::Contents contents, const Dialer& dialer,
           const Options& options)
    : catalog(std::move(opened)),
      cluster_id(contents.cluster),
      roster(*catalog, dialer, contents.workers),
      texts(*catalog, contents.datasets, contents.tombstones),
      datasets(*catalog, texts, std::move(contents.datasets)),
      jobs(options.limits, [this] { return catalog->NextJobId(); }),
      cluster(roster, texts, options.spool_folder),
      repairer(*catalog, datasets, roster, options.repair_after),
      rewriter(cluster, datasets) {}

}  // namespace mpcmatch
