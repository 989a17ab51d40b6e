#include "common/rpc/pulse.h"

namespace mpcmatch {

PulseEnd& PulseEnd::Complete(void* tag, bool ok) {
  Operation& operation = *static_cast<Operation*>(tag);
  operation.pending = false;
  PulseEnd& end = operation.end;
  if (!ok) end.ended_ = true;
  // The beats say nothing, but unread ones would pile up.
  if (!end.ended_ && !end.read_.pending) {
    end.read_.pending = true;
    end.reader_->Read(&end.received_, &end.read_);
  }
  return end;
}

void PulseEnd::Beat() {
  if (ended_ || write_.pending) return;
  write_.pending = true;
  writer_->Write({}, &write_);
}

}  // namespace mpcmatch
