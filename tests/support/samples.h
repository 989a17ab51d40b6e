// Makes inputs for the readers, and records what they read.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <gmock/gmock.h>

#include "common/input/options.h"
#include "common/text/record_sink.h"

namespace mpcmatch::test {

// Writes the sections down as "[name]bytes[name]bytes".
class Transcript final : public RecordSink {
 public:
  absl::Status StartSection(std::string_view name) override;
  absl::Status Append(std::string_view bytes) override;
  absl::Status AppendMapped(const std::shared_ptr<const Mapping>& mapping,
                            std::string_view bytes) override;

  std::string text;
  size_t appends = 0;
  size_t mapped_bytes = 0;
};

// What the readers make of `bytes` in a file called `name`, such as "fasta [s]ACGT". A failure
// gives "error: " and its message, and each warning is added after " warning: ".
std::string ReadInParts(size_t buffer_size, std::string_view bytes, const std::string& name = "t",
                        const InputOptions& options = {});

// The same, expecting one outcome at every small buffer size and the usual one.
std::string ReadSample(std::string_view bytes, const std::string& name = "t",
                       const InputOptions& options = {});

// Matches an error from ReadSample that holds `words`.
testing::Matcher<std::string> IsRefusal(const std::string& words);

std::string Gzip(std::string_view bytes);
std::string Zstd(std::string_view bytes);
std::string Xz(std::string_view bytes);
std::string Bzip2(std::string_view bytes);
std::string Lz4(std::string_view bytes);
std::string Lzma(std::string_view bytes);

std::string Encode(std::string_view utf8, const char* encoding);

// Gives each test an empty working directory of its own.
class InScratchFolder : public testing::Test {
 protected:
  void SetUp() override;
  void TearDown() override;

  // Also makes the directories above `path`.
  static void Write(const std::string& path, std::string_view bytes);
  // Returns the path of a pipe that holds `bytes`, at most 64 KiB, and has no writer left.
  std::string Pipe(std::string_view bytes);

 private:
  std::string folder_;
  std::string previous_folder_;
  std::vector<File> pipes_;
};

}  // namespace mpcmatch::test
