#include "common/mpc/frames.h"

#include <string>
#include <vector>

#include <gtest/gtest.h>

namespace mpcmatch::test {
namespace {

TEST(Frames, SurviveACutAnywhere) {
  std::string stream;
  for (const Message& message : {Message{1, 2, "hello"}, {3, 4, ""}, {5, 6, "x"}}) {
    stream += EncodeFrameHeader(message) + message.payload;
  }
  MemoryBudget memory(kKiB);
  for (size_t step = 1; step <= stream.size(); ++step) {
    FrameDecoder decoder(memory);
    std::string seen;
    for (size_t at = 0; at < stream.size(); at += step) {
      const std::vector<Message> messages = decoder.Feed(stream.substr(at, step)).value();
      for (const Message& message : messages)
        seen += Cat(message.from, message.to, message.payload);
    }
    EXPECT_EQ(seen, "12hello3456x");
    EXPECT_TRUE(decoder.between_messages());
  }
}

TEST(Frames, RefuseAHugeSizeBeforeAllocating) {
  MemoryBudget memory(kKiB);
  const auto messages = FrameDecoder(memory).Feed(Encode(FrameHeader{0, 0, UINT64_MAX}));
  EXPECT_TRUE(absl::IsResourceExhausted(messages.status()));
}

}  // namespace
}  // namespace mpcmatch::test
