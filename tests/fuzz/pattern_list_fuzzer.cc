// Reads any bytes as a list of patterns, and checks what every list must satisfy. The first byte
// chooses the file's name, and the second the options.

#include <unistd.h>

#include <array>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>

#include "common/text/compression.h"
#include "common/text/pattern_list.h"

namespace mpcmatch {
namespace {

void CheckFuzzedList(std::string_view bytes, uint8_t name, uint8_t choice) {
  constexpr std::array kExtensions = {".txt", ".csv", ".tsv", ".fa"};
  constexpr std::array kSyntaxes = {Syntax::kWildcard, Syntax::kFixed, Syntax::kHex};
  // A small stream may expand to a great deal, and decompression has a fuzzer of its own.
  const ReadContext context;
  MemorySource source("list", context, bytes);
  if (IsCompressed(source)) return;

  const std::string path = std::filesystem::temp_directory_path() /
                           Cat("mpc-list-", getpid(), kExtensions[name % kExtensions.size()]);
  std::ofstream(path, std::ios::binary) << bytes;
  PatternList list;
  const absl::Status status = list.Read(path, {.syntax = kSyntaxes[choice / 4 % kSyntaxes.size()],
                                               .raw_text = (choice & 1) != 0,
                                               .encoding = (choice & 2) != 0 ? "cp1252" : ""});
  unlink(path.c_str());

  if (status.ok() != (list.size() > 0)) std::abort();
  if (!status.ok() && !Cat(status.message()).starts_with(path)) std::abort();
  for (size_t i = 0; i < list.size(); ++i) {
    if (list.patterns()[i].empty() || list.Name(i).empty()) std::abort();
    if (!list.Origin(i).starts_with(Cat(path, ": line "))) std::abort();
  }
}

}  // namespace
}  // namespace mpcmatch

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size < 2) return 0;
  mpcmatch::CheckFuzzedList({reinterpret_cast<const char*>(data) + 2, size - 2}, data[0], data[1]);
  return 0;
}
