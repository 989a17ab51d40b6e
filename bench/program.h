// What the two programs of the benchmarks have in common.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <functional>
#include <iostream>
#include <memory>
#include <string>
#include <vector>

#include "common/base/clock.h"
#include "common/base/file.h"

namespace mpcmatch::bench {

using Arguments = std::vector<std::string>;
using Work = std::function<absl::Status()>;

inline absl::StatusOr<double> Seconds(const Work& work) {
  const absl::Duration start = SteadyNow();
  MPC_RETURN_IF_ERROR(work());
  return absl::ToDoubleSeconds(SteadyNow() - start);
}

inline double Median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

inline absl::StatusOr<std::shared_ptr<const Mapping>> MapWhole(const std::string& path) {
  MPC_ASSIGN_OR_RETURN(const File file, File::Open(path, O_RDONLY));
  const off_t size = lseek(file.descriptor(), 0, SEEK_END);
  if (size <= 0 || size > UINT32_MAX) {
    return absl::InvalidArgumentError(Cat(path, ": give a file that is not empty and under 4 GiB"));
  }
  return Mapping::Create(file, 0, size);
}

// Prints the output or the error, and returns the exit status.
inline int Finish(const absl::StatusOr<std::string>& output) {
  if (output.ok()) return std::cout << *output << std::flush ? 0 : 2;
  std::cerr << output.status().message() << "\n";
  return 2;
}

}  // namespace mpcmatch::bench
