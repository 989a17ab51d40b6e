#include "common/mpc/host.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

using ::testing::HasSubstr;

std::string FailureOf(const Program& program, const Simulation& simulation = {}) {
  return std::string(RunMachines(4, simulation, program).status().message());
}

TEST(Host, CountsWhatEachMachineReceives) {
  const auto counters = RunMachines(4, {}, [](Machine& machine) -> Task<> {
    machine.Send(machine.index() == 0 ? 0 : 1, std::string(10, 'x'));
    co_await machine.NextRound("first");
    co_await machine.NextRound("second");
  });
  ASSERT_TRUE(counters.ok());
  ASSERT_EQ(counters->rounds.size(), 2);
  EXPECT_EQ(counters->rounds[0].name, "first");
  EXPECT_EQ(counters->rounds[0].messages, 4);
  EXPECT_EQ(counters->rounds[0].bytes, 40);
  EXPECT_EQ(counters->rounds[0].max_received_bytes, 30);
  EXPECT_EQ(counters->rounds[1].bytes, 0);
}

TEST(Host, FailsMachinesThatAreOutOfStep) {
  for (const MachineId stray : {0, 1}) {
    const auto program = [stray](Machine& machine) -> Task<> {
      if (machine.index() % 2 == 0 || machine.index() == stray) co_await machine.NextRound("one");
    };
    EXPECT_THAT(FailureOf(program), HasSubstr("out of step"));
  }
}

TEST(Host, FailsAMessageToNobody) {
  const auto program = [](Machine& machine) -> Task<> {
    machine.Send(machine.count(), "x");
    co_await machine.NextRound("one");
  };
  EXPECT_THAT(FailureOf(program), HasSubstr("machine 4"));
}

TEST(Host, CountsMessagesAgainstTheMemoryLimit) {
  const auto program = [](Machine& machine) -> Task<> {
    machine.Send(0, std::string(1000, 'x'));
    co_await machine.NextRound("one");
  };
  EXPECT_THAT(FailureOf(program, {.memory_limit = 3000}), HasSubstr("memory limit"));
  EXPECT_EQ(FailureOf(program, {.memory_limit = 5000}), "");
}

class NoExchange final : public Exchange {
  absl::Status Send(HostId, uint32_t, std::vector<Message>) override { return absl::OkStatus(); }
  absl::Status Flush() override { return absl::OkStatus(); }
};

TEST(Host, DropsStaleMessagesAndRefusesStrayOnes) {
  ThreadPool pool(1);
  MemoryBudget memory(kMiB);
  NoExchange exchange;
  std::string received;
  const auto program = [&received](Machine& machine) -> Task<> {
    for (int round = 0; round < 3; ++round) {
      const Inbox inbox = co_await machine.NextRound("round");
      for (const Message& message : inbox) received += Cat(round, message.payload);
    }
  };
  Host host({2, 1}, {0, 1}, 0, Cut(Raw("a"), 1), program, {pool, memory, exchange});
  ASSERT_TRUE(host.Step().ok());
  EXPECT_TRUE(host.Deliver(0, {{1, 0, "a"}}).ok());
  EXPECT_TRUE(host.Deliver(1, {{1, 0, "b"}}).ok());
  EXPECT_FALSE(host.Deliver(2, {{1, 0, "early"}}).ok());
  EXPECT_FALSE(host.Deliver(0, {{0, 1, "for another host"}}).ok());
  EXPECT_FALSE(host.Deliver(0, {{7, 0, "from nobody"}}).ok());
  ASSERT_TRUE(host.Step().ok());
  ASSERT_TRUE(host.Step().ok());
  EXPECT_TRUE(host.Deliver(0, {{1, 0, "stale"}}).ok());
  ASSERT_TRUE(host.Step().ok());
  EXPECT_EQ(received, "0a1b");
  EXPECT_EQ(memory.used(), 0);
}

TEST(Host, KeepsTheMachinesOfSeveralTextsApart) {
  ThreadPool pool(1);
  MemoryBudget memory(kMiB);
  NoExchange exchange;
  std::string received;
  // Each machine sends its text to machine 0, in as many rounds as there are machines.
  const auto program = [&received](Machine& machine) -> Task<> {
    for (MachineId round = 0; round < machine.count(); ++round) {
      if (round == machine.index()) machine.Send(0, machine.block().text.Copy(0));
      const Inbox inbox = co_await machine.NextRound("round");
      for (const Message& message : inbox) {
        received += Cat(machine.block().text.Copy(0), "<", message.from, message.payload, " ");
      }
    }
  };
  const std::vector<Layout> texts = {{1, 1}, {3, 1}};
  Host host(texts, {0, 0, 0, 1}, 0, Cut(Raw("abc"), 1), program, {pool, memory, exchange});
  for (int step = 0; step < 3; ++step) EXPECT_EQ(host.Step().value().next_round, "round");
  EXPECT_TRUE(host.Deliver(2, {{3, 1, "d"}}).ok());
  EXPECT_FALSE(host.Deliver(2, {{3, 0, "from another text"}}).ok());
  EXPECT_FALSE(host.Deliver(2, {{0, 1, "from another text"}}).ok());
  EXPECT_EQ(host.Step().value().next_round, "");
  EXPECT_EQ(received, "a<0a b<0b b<1c b<2d ");
  EXPECT_FALSE(host.Step().ok());
}

}  // namespace
}  // namespace mpcmatch::test
