#pragma once

#include <string>

namespace mpcmatch {

// Who may call, and how links are protected. The same on every process of a cluster.
struct Access {
  std::string token;       // Empty for none.
  std::string token_file;  // Holds the token, and takes the place of the above.
  // Paths of PEM files. A daemon serves TLS with the first two, and whoever calls it checks its
  // certificate against the third.
  std::string tls_cert;
  std::string tls_key;
  std::string tls_ca;
};

}  // namespace mpcmatch
