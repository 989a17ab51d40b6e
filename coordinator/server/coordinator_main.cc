#include <cstdlib>

#include "coordinator/server/coordinator_daemon.h"

int main(int argc, char** argv) {
  mpcmatch::CoordinatorFlags flags;
  const mpcmatch::DaemonProgram program{
      .name = "mpc-coordinator",
      .summary = "Keeps the catalog of an mpcmatch cluster, runs its jobs and serves its API.",
      .examples =
          "  mpc-coordinator --data-dir ./coordinator\n"
          "  mpc-coordinator --listen 0.0.0.0:7070 --data-dir /srv/mpc \\\n"
          "      --token-file /etc/mpcmatch/token --http-listen 0.0.0.0:7080\n"
          "  mpc-coordinator --data-dir ./c2 --catalog postgresql://mpc@db/mpcmatch",
      .flags = {
          {"--catalog", "URL", "A PostgreSQL catalog, which standbys can share; or set MPC_CATALOG",
           &flags.catalog_url},
          {"--copy-catalog-to", "URL", "Copy the catalog in --data-dir to PostgreSQL, and exit",
           &flags.copy_url},
          {"--access", "FILE", "Further tokens, and their rights; read again on SIGHUP",
           &flags.access_file},
          {"--max-jobs", "N", "Jobs that may run at once", &flags.max_jobs},
          {"--max-queue", "N", "Jobs that may wait; more are refused", &flags.max_queue},
          {"--repair-after", "SECONDS", "Copy a worker's blocks once it has been down this long",
           &flags.repair_after_seconds},
          {"--http-hosts", "NAME,...",
           "Further host names at which --http-listen serves the web page", &flags.http_hosts},
      }};
  return mpcmatch::DaemonMain(argc, argv, program, flags.common, [&] {
    // Not as the flag's default, which --help would show with its password.
    const char* catalog = std::getenv("MPC_CATALOG");
    if (catalog != nullptr && flags.catalog_url.empty()) flags.catalog_url = catalog;
    return mpcmatch::RunCoordinator(flags);
  });
}
