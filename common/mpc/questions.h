// Questions to other machines, and their answers. The two halves are separate rounds, so a machine
// may put questions of its own before it answers.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "common/mpc/machine.h"
#include "common/mpc/streams.h"

namespace mpcmatch {

template <Plain Question>
class Questions {
 public:
  void Add(MachineId to, const Question& question) {
    Put(out_.To(to), question);
    addressees_.push_back(to);
  }

  // One round. Gives the questions that were put to this machine. The caller bounds their number.
  Task<std::vector<Question>> Ask(Machine& machine, std::string_view name) {
    out_.SendFrom(machine);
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
    Inbox inbox = co_await machine.NextRound(name);
    Incoming in(std::move(inbox));
    answers.resize(addressees_.size());
    for (size_t i = 0; i < answers.size(); ++i)
      answers[i] = in.From(addressees_[i]).template Get<T>();
    MPC_VALIDATE(machine, in.done());
    co_return answers;
  }

 private:
  Outgoing out_;
  std::vector<MachineId> addressees_;  // Of each question that was added.
  std::vector<std::pair<MachineId, size_t>> askers_;
};

}  // namespace mpcmatch
