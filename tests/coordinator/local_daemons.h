#pragma once

#include <sys/types.h>

#include <memory>
#include <string>
#include <vector>

#include "client/client.h"

namespace mpcmatch::test {

// The real coordinator and three workers on loopback. They die with this object or its process.
class LocalDaemons {
 public:
  LocalDaemons();
  LocalDaemons(const LocalDaemons&) = delete;
  LocalDaemons& operator=(const LocalDaemons&) = delete;
  ~LocalDaemons();

  Client& client() { return *client_; }

 private:
  // Returns the address that it listens on.
  std::string Start(const std::string& program, std::vector<std::string> flags);

  std::string folder_;
  std::vector<pid_t> processes_;
  std::unique_ptr<Client> client_;
};

}  // namespace mpcmatch::test
