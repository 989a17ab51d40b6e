// Questions to other machines, and their answers. The two halves are separate rounds, so a machine
// may put questions of its own before it answers.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/mpc/machine.h"

namespace mpcmatch {

template <Plain Question>
class Questions {
 public:
  void Add(MachineId to, const Question& question) {
    Addressee& addressee = addressees_[to];
    Put(addressee.payload, question);
    addressee.numbers.push_back(added_++);
  }

  // One round. Gives the questions that were put to this machine. The caller bounds their number.
  Task<std::vector<Question>> Ask(Machine& machine, std::string_view name) {
    for (auto& [to, addressee] : addressees_) machine.Send(to, std::move(addressee.payload));
    const Inbox inbox = co_await machine.NextRound(name);
    std::vector<Question> questions;
    for (const Message& message : inbox) {
      PayloadReader reader(message.payload);
      const std::vector<Question> asked = reader.GetAll<Question>();
      MPC_VALIDATE(machine, reader.done());
      questions.insert(questions.end(), asked.begin(), asked.end());
      askers_.emplace_back(message.from, asked.size());
    }
    co_return questions;
  }

  // One round. Takes an answer for each question that Ask gave, and gives one for each that was
  // added, both in order.
  template <Plain T>
  Task<std::vector<T>> Answer(Machine& machine, std::vector<T> answers, std::string_view name) {
    std::span<const T> rest(answers);
    for (const auto& [asker, count] : askers_) {
      machine.Send(asker, EncodeAll(rest.first(count)));
      rest = rest.subspan(count);
    }
    const Inbox inbox = co_await machine.NextRound(name);
    MPC_VALIDATE(machine, inbox.size() == addressees_.size());
    answers.assign(added_, T());
    for (const Message& message : inbox) {
      const auto addressee = addressees_.find(message.from);
      MPC_VALIDATE(machine, addressee != addressees_.end());
      PayloadReader reader(message.payload);
      for (const uint32_t number : addressee->second.numbers) answers[number] = reader.Get<T>();
      MPC_VALIDATE(machine, reader.done());
    }
    co_return answers;
  }

 private:
  struct Addressee {
    std::string payload;
    std::vector<uint32_t> numbers;
  };

  absl::flat_hash_map<MachineId, Addressee> addressees_;
  uint32_t added_ = 0;
  std::vector<std::pair<MachineId, size_t>> askers_;
};

}  // namespace mpcmatch
