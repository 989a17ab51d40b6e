// Keeps a slow connection from being taken for a dead one.
//
// When gRPC has received nothing on a connection for a while, it sends a ping, and it gives up if
// the answer is late. But the ping waits behind the data that was sent before it, which on a slow
// link can take minutes, and all that time the receiver of the data has nothing to say. So beside
// its streaming calls a connection has a *pulse*: one more call, on which both ends send *beats*
// unasked. A beat either arrives soon or waits behind data that is arriving. In both cases gRPC
// receives something and sends no ping. A frozen peer sends no beats, and fails the ping.
#pragma once

#include <absl/time/time.h>
#include <grpcpp/support/async_stream.h>

#include "mpcmatch/pulse/pulse.pb.h"

namespace mpcmatch {

// Several beats fit the shortest silence after which gRPC pings, so one may be lost or late.
inline constexpr absl::Duration kBeatInterval = absl::Milliseconds(500);

// What the caller's and the server's end of a pulse have in common. Not thread-safe.
class PulseEnd {
 public:
  PulseEnd() = default;
  PulseEnd(const PulseEnd&) = delete;
  PulseEnd& operator=(const PulseEnd&) = delete;

  // Takes an event from the completion queue, and returns the end that it belongs to.
  static PulseEnd& Complete(void* tag, bool ok);

  // Sends a beat, unless the last one is still waiting to leave.
  void Beat();

  // Whether the call has ended, and the completion queue has no further event for it.
  bool over() const { return ended_ && !read_.pending && !write_.pending; }

 protected:
  ~PulseEnd() = default;

  // Returns the tag for the operation that opens the call on `stream`.
  template <typename Stream>
  void* Open(Stream& stream) {
    reader_ = &stream;
    writer_ = &stream;
    write_.pending = true;
    return &write_;
  }

 private:
  struct Operation {
    PulseEnd& end;
    bool pending = false;
  };

  grpc::internal::AsyncReaderInterface<pulse::Beat>* reader_ = nullptr;
  grpc::internal::AsyncWriterInterface<pulse::Beat>* writer_ = nullptr;
  Operation read_{*this};
  Operation write_{*this};
  pulse::Beat received_;
  bool ended_ = false;
};

}  // namespace mpcmatch
