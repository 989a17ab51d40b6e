#include "tests/simulation/auditor.h"

#include <fstream>

#include <absl/strings/str_join.h>

#include "common/wire/protocol.h"
#include "tests/simulation/disk.h"

namespace mpcmatch::sim {
namespace {

uint64_t EpochOfOrder(const Call& call) {
  const auto epoch = call.metadata.find(kEpochKey);
  return epoch == call.metadata.end() ? 0 : std::stoull(epoch->second);
}

}  // namespace

Auditor::Auditor(Hosts& hosts) : hosts_(hosts) {
  WatchDeletions([this](const std::filesystem::path& path) { CheckDeletion(path); });
  WatchSuccesses([this](const Call& call) {
    const uint64_t epoch = EpochOfOrder(call);
    epoch_served_[call.server] = std::max(epoch_served_[call.server], epoch);
    if (!call.metadata.contains(kOrderKey)) return;
    epoch_of_repair_[call.server->host] = std::max(epoch_of_repair_[call.server->host], epoch);
  });
}

// An open transaction hides the committed rows. Then nothing is known to be wanted.
const std::map<std::string, uint64_t>& Auditor::WantedCopies() {
  wanted_.clear();
  const auto add = [this](const Database::Row& row) {
    for (uint64_t block = 0; block * row.Integer(2) < row.Integer(1); ++block) {
      wanted_[Cat("blocks/", absl::Hex(row.Integer(0), absl::kZeroPad16), "/", block, ".block")] =
          row.Integer(3);
    }
  };
  if (Database* catalog = hosts_.database().Peek()) {
    catalog->Run("SELECT text, size, block_size, replicas FROM segments", {}, add).IgnoreError();
  }
  return wanted_;
}

std::vector<std::string> Auditor::HoldersOf(const std::string& block) {
  std::vector<std::string> holders;
  for (const Host& host : hosts_.all()) {
    if (host.role() == Host::Role::kWorker &&
        std::filesystem::exists(Cat(host.name(), "/", block))) {
      holders.push_back(host.name());
    }
  }
  return holders;
}

void Auditor::CheckDeletion(const std::filesystem::path& path) {
  if (path.extension() != ".block" || !std::filesystem::exists(path)) return;
  const std::string block = path.lexically_relative(*path.begin());
  const auto& wanted = WantedCopies();
  const std::vector<std::string> holders = HoldersOf(block);
  if (wanted.contains(block) && holders.size() <= wanted.at(block)) {
    Fail(Cat(path.string(), " is deleted, though it should have ", wanted.at(block),
             " copies and is only on ", absl::StrJoin(holders, " and ")));
  }
  const Call* order = Call::BeingServed();
  if (order == nullptr) {
    if (wanted.contains(block)) Fail(Cat(path.string(), " is deleted with its text, which lives"));
  } else if (EpochOfOrder(*order) <
             std::max(epoch_served_[order->server], epoch_of_repair_[order->server->host])) {
    Fail(Cat(path.string(), " is deleted for ", order->client->host, ", which has been deposed"));
  }
}

void Auditor::CheckNothingIsLost() {
  for (const auto& [block, copies] : WantedCopies()) {
    if (HoldersOf(block).empty()) Fail(Cat(block, " is lost"));
  }
}

std::string Auditor::Untidiness() {
  if (hosts_.database().Peek() == nullptr) return "the catalog is changing";
  for (const auto& [block, copies] : WantedCopies()) {
    const std::vector<std::string> holders = HoldersOf(block);
    if (holders.size() != copies) return Cat(block, " is on ", absl::StrJoin(holders, " and "));
  }
  for (const std::filesystem::path& path : std::filesystem::recursive_directory_iterator(".")) {
    const std::filesystem::path host = path.parent_path().parent_path().parent_path();
    if (path.extension() == ".part" ||
        (path.extension() == ".block" && !wanted_.contains(path.lexically_relative(host)))) {
      return Cat(path.string(), " belongs to no dataset");
    }
  }
  return "";
}

bool Auditor::DamageABlock(const std::string& host) {
  std::vector<std::string> choices;
  for (const auto& [block, copies] : WantedCopies()) {
    const std::string path = Cat(host, "/", block);
    if (copies < 2 || damaged_.contains(block) || !IsDurable(path)) continue;
    const auto is_durable = [&](const std::string& holder) {
      return IsDurable(Cat(holder, "/", block));
    };
    if (std::ranges::count_if(HoldersOf(block), is_durable) > 1) choices.push_back(block);
  }
  if (choices.empty()) return false;
  const std::string path = Cat(host, "/", *damaged_.insert(RandomOf(choices)).first);
  const auto place = static_cast<std::streamoff>(RandomBelow(std::filesystem::file_size(path)));
  std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
  const int byte = file.seekg(place).get();
  file.seekp(place).put(static_cast<char>(byte ^ 1));
  return true;
}

}  // namespace mpcmatch::sim
