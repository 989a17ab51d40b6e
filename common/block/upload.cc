#include "common/block/upload.h"

#include "common/base/log.h"

namespace mpcmatch {

absl::Status TolerateLoss(const absl::Status& error, std::string_view worker,
                          absl::Status& last_loss) {
  last_loss = Annotate(ForTheCaller(error), Cat("storing blocks on worker ", worker));
  if (!absl::IsUnavailable(error)) return last_loss;
  LogWarning(last_loss.message());
  return absl::OkStatus();
}

}  // namespace mpcmatch
