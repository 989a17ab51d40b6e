// Times the dictionary against Hyperscan on one thread, and checks that both find the same hits.
//
//   dictionary_bench [-i] [--runs N] [--no-avx512] [--no-hyperscan] [--hyperscan-bytes N] TEXT LIST
//
// The file LIST has one literal on each line. The contenders take turns, times are CPU times, and a
// speed is that of the median run. Prints one JSON object, or fails if the hits differ.

#include <algorithm>
#include <ctime>
#include <iostream>
#include <numeric>
#include <optional>

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_split.h>
#include <hs/hs.h>
#include <hwy/targets.h>

#include "common/base/file.h"
#include "common/kernels/dictionary/dictionary.h"

namespace mpcmatch::bench {
namespace {

// As a cursor of a search asks for them.
constexpr size_t kRangeSize = 64 * kKiB;
constexpr size_t kMaxHits = 16 * kKiB;

struct Options {
  bool ignore_case = false;
  bool avx512 = true;  // For our kernel; Hyperscan always takes the best that it has.
  bool hyperscan = true;
  size_t hyperscan_bytes = SIZE_MAX;  // Hyperscan gets only this much of the text.
  size_t runs = 5;
  std::vector<std::string> files;
};

std::optional<Options> ParseOptions(const std::vector<std::string>& arguments) {
  Options options;
  for (size_t i = 0; i < arguments.size(); ++i) {
    const std::string& argument = arguments[i];
    if (argument == "-i") {
      options.ignore_case = true;
    } else if (argument == "--no-avx512") {
      options.avx512 = false;
    } else if (argument == "--no-hyperscan") {
      options.hyperscan = false;
    } else if (argument == "--runs" || argument == "--hyperscan-bytes") {
      size_t& value = argument == "--runs" ? options.runs : options.hyperscan_bytes;
      if (++i == arguments.size() || !absl::SimpleAtoi(arguments[i], &value)) return std::nullopt;
      if (value == 0) return std::nullopt;
    } else {
      options.files.push_back(argument);
    }
  }
  if (options.files.size() != 2) return std::nullopt;
  return options;
}

// The same for the same hits in any order.
struct Tally {
  void Add(uint64_t start, uint32_t entry) {
    const uint64_t mixed = (start << 32 | entry) * 0x9E3779B97F4A7C15;
    checksum += mixed ^ mixed >> 29;
    ++hits;
  }
  bool operator==(const Tally&) const = default;

  uint64_t hits = 0;
  uint64_t checksum = 0;
};

double CpuSeconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec + now.tv_nsec * 1e-9;
}

double GigabytesPerSecond(size_t bytes, std::vector<double> seconds) {
  std::ranges::sort(seconds);
  return bytes / seconds[seconds.size() / 2] / 1e9;
}

class HyperscanLiterals {
 public:
  static absl::StatusOr<HyperscanLiterals> Compile(std::span<const std::string_view> literals,
                                                   bool ignore_case) {
    HyperscanLiterals compiled;
    std::vector<const char*> begins;
    for (const std::string_view literal : literals) {
      begins.push_back(literal.data());
      compiled.sizes_.push_back(literal.size());
    }
    const std::vector<unsigned> flags(literals.size(), ignore_case ? HS_FLAG_CASELESS : 0);
    std::vector<unsigned> numbers(literals.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    hs_database_t* database = nullptr;
    hs_compile_error_t* error = nullptr;
    // Without a platform, it compiles for the features of this host.
    if (hs_compile_lit_multi(begins.data(), flags.data(), numbers.data(), compiled.sizes_.data(),
                             literals.size(), HS_MODE_BLOCK, nullptr, &database,
                             &error) != HS_SUCCESS) {
      absl::Status status = absl::InvalidArgumentError(Cat("Hyperscan: ", error->message));
      hs_free_compile_error(error);
      return status;
    }
    compiled.database_.reset(database);
    hs_scratch_t* scratch = nullptr;
    if (hs_alloc_scratch(database, &scratch) != HS_SUCCESS) {
      return absl::ResourceExhaustedError("Hyperscan has no room for its scratch space");
    }
    compiled.scratch_.reset(scratch);
    return compiled;
  }

  absl::StatusOr<Tally> Scan(std::string_view text) const {
    struct Context {
      const size_t* sizes;
      Tally tally;
    } context{sizes_.data()};
    // NOLINTNEXTLINE(google-runtime-int)
    const auto take = [](unsigned number, unsigned long long /*start*/, unsigned long long end,
                         unsigned /*flags*/, void* opaque) {
      auto* found = static_cast<Context*>(opaque);
      found->tally.Add(end - found->sizes[number], number);
      return 0;
    };
    const hs_error_t error =
        hs_scan(database_.get(), text.data(), text.size(), 0, scratch_.get(), take, &context);
    if (error != HS_SUCCESS) return absl::InternalError(Cat("Hyperscan's scan failed: ", error));
    return context.tally;
  }

 private:
  std::vector<size_t> sizes_;
  std::unique_ptr<hs_database_t, decltype(&hs_free_database)> database_{nullptr, hs_free_database};
  std::unique_ptr<hs_scratch_t, decltype(&hs_free_scratch)> scratch_{nullptr, hs_free_scratch};
};

struct Scanned {
  Tally tally;
  uint64_t fallbacks = 0;
};

Scanned Scan(const Dictionary& dictionary, std::string_view text) {
  DictionaryScanner scanner(dictionary, text);
  Tally tally;
  std::vector<DictionaryHit> hits;
  for (size_t from = 0; from < text.size(); hits.clear()) {
    from = scanner.List(from, std::min(from + kRangeSize, text.size()), kMaxHits, hits);
    for (const DictionaryHit hit : hits) tally.Add(hit.start, hit.entry);
  }
  return {tally, scanner.fallbacks()};
}

Alphabet AlphabetFor(bool ignore_case) {
  Alphabet::FoldTable fold;
  for (int byte = 0; byte < 256; ++byte)
    fold[byte] = ignore_case ? absl::ascii_toupper(byte) : byte;
  return {fold, {}};
}

// About as small a sample as a dataset's.
Histogram HistogramOf(std::string_view text) {
  Histogram histogram{};
  for (size_t at = 0; at < text.size(); at += 2 * kMiB) {
    for (const uint8_t byte : text.substr(at, 512)) ++histogram[byte];
  }
  return histogram;
}

absl::StatusOr<std::string> Measure(const Options& options) {
  if (!options.avx512) hwy::DisableTargets(HWY_AVX3 | HWY_AVX3_DL);
  MPC_ASSIGN_OR_RETURN(const std::string text, ReadFile(options.files[0]));
  MPC_ASSIGN_OR_RETURN(const std::string list, ReadFile(options.files[1]));
  if (text.empty() || std::max(text.size(), list.size()) > UINT32_MAX) {
    return absl::InvalidArgumentError("give a text that is not empty, and files under 4 GiB");
  }
  std::vector<std::string_view> literals;
  for (const auto line : absl::StrSplit(list, '\n', absl::SkipEmpty())) {
    literals.emplace_back(line.data(), line.size());
  }
  const Alphabet alphabet = AlphabetFor(options.ignore_case);
  const Histogram histogram = HistogramOf(text);
  std::vector<Element> elements;
  std::vector<Dictionary::Entry> entries;
  entries.reserve(literals.size());
  for (const std::string_view literal : literals) {
    entries.push_back(
        {static_cast<uint32_t>(elements.size()), static_cast<uint32_t>(literal.size())});
    for (const char byte : literal) elements.emplace_back(alphabet.Fold(byte));
  }

  MemoryBudget memory(DefaultMemoryLimit());
  double began = CpuSeconds();
  MPC_ASSIGN_OR_RETURN(
      const auto dictionary,
      Dictionary::Compile(alphabet, elements, std::move(entries), histogram, memory));
  const double compile_seconds = CpuSeconds() - began;

  std::optional<HyperscanLiterals> peer;
  began = CpuSeconds();
  if (options.hyperscan) {
    MPC_ASSIGN_OR_RETURN(peer, HyperscanLiterals::Compile(literals, options.ignore_case));
  }
  const double peer_compile_seconds = CpuSeconds() - began;

  const std::string_view peer_text = std::string_view(text).substr(0, options.hyperscan_bytes);
  std::vector<double> seconds;
  std::vector<double> peer_seconds;
  Scanned scanned;
  Tally peer_tally;
  for (size_t run = 0; run < options.runs; ++run) {
    began = CpuSeconds();
    scanned = Scan(*dictionary, text);
    seconds.push_back(CpuSeconds() - began);
    began = CpuSeconds();
    if (peer) {
      MPC_ASSIGN_OR_RETURN(peer_tally, peer->Scan(peer_text));
    }
    peer_seconds.push_back(CpuSeconds() - began);
  }

  std::string json = absl::StrFormat(
      R"({"entries": %d, "text_bytes": %d, "hits": %d, "fallbacks": %d, "reserved_bytes": %d, )"
      R"("compile_seconds": %.4g, "gb_per_second": %.4g)",
      literals.size(), text.size(), scanned.tally.hits, scanned.fallbacks, memory.used(),
      compile_seconds, GigabytesPerSecond(text.size(), seconds));
  if (!peer) return json + "}";
  const Tally ours =
      peer_text.size() == text.size() ? scanned.tally : Scan(*dictionary, peer_text).tally;
  if (ours != peer_tally) {
    return absl::InternalError(
        Cat("the hits differ: ", ours.hits, " of ours, and ", peer_tally.hits, " of Hyperscan's"));
  }
  return json + absl::StrFormat(R"(, "hyperscan_text_bytes": %d, )"
                                R"("hyperscan_compile_seconds": %.4g, )"
                                R"("hyperscan_gb_per_second": %.4g})",
                                peer_text.size(), peer_compile_seconds,
                                GigabytesPerSecond(peer_text.size(), peer_seconds));
}

}  // namespace
}  // namespace mpcmatch::bench

int main(int argc, char** argv) {
  const auto options = mpcmatch::bench::ParseOptions({argv + 1, argv + argc});
  if (!options) {
    std::cerr << "usage: dictionary_bench [-i] [--runs N] [--no-avx512] [--no-hyperscan] "
                 "[--hyperscan-bytes N] TEXT LIST\n";
    return 2;
  }
  const absl::StatusOr<std::string> json = mpcmatch::bench::Measure(*options);
  if (!json.ok()) {
    std::cerr << "dictionary_bench: " << json.status().message() << "\n";
    return 1;
  }
  std::cout << *json << "\n";
  return 0;
}
