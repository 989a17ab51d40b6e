// Times the scan on one thread, beside a plain read of the same memory and beside Hyperscan; and on
// hostile input, beside a bare convolution.
//
//   kernel_bench [--benchmark_...] SOURCE DNA
//
// SOURCE is searched by lines. DNA is bare sequence, searched as one record with case ignored.
// Benchmarks are named INPUT/KIND/CASE/CONTENDER, and labelled with their pattern.
#include <fcntl.h>

#include <cstdio>
#include <filesystem>
#include <functional>
#include <optional>
#include <random>
#include <span>
#include <string>

#include <benchmark/benchmark.h>

#include "bench/contenders.h"
#include "common/base/file.h"
#include "common/pattern/parser.h"

namespace mpcmatch::bench {
namespace {

struct Case {
  const char* name;
  const char* pattern;
};

constexpr Case kSourceCases[] = {
    {"literal/spin_lock", "spin_lock_irqsave"}, {"literal/export", "EXPORT_SYMBOL_GPL"},
    {"literal/common_letters", "interrupt"},    {"literal/frequent", "return"},
    {"any/mutex", "mutex_\?\?lock(&dev"},       {"any/register", "read?(base"},
    {"set/width", "u[136][246]_to_"},           {"plus/hex", "0x0+1f+"},
    {"plus/indented", "\\t+goto +err"},         {"plus/define", "#define +MAX_"},
    {"star/kmalloc", "kmalloc*GFP_ATOMIC"},     {"star/common_first", "if (*== NULL*unlikely"},
};

constexpr Case kDnaCases[] = {
    {"literal/ecori", "GAATTC"},   {"literal/alu", "TGTAATCCCAGCACTTTGGGAGGC"},
    {"any/bgli", "GCC?????GGC"},   {"any/xcmi", "CCA?{9}TGG"},
    {"set/bstyi", "[AG]GATC[CT]"}, {"set/tata", "TATA[AT]A[AT][AG]"},
    {"plus/runs", "GA+TTC+AG+T"},  {"plus/tract", "CGT{4}+GCA"},
    {"plus/mixed", "GGC+?TA+CG"},
};

struct Input {
  // For the check of our answers.
  std::string_view Reversed() {
    if (reversed.empty()) reversed.assign(text.rbegin(), text.rend());
    return reversed;
  }

  // Touches every page, which the kernel may have aged since the last run. Returns the size.
  size_t Warm() const {
    char all = 0;
    for (size_t at = 0; at < text.size(); at += 4 * kKiB) all |= text[at];
    benchmark::DoNotOptimize(all);
    return text.size();
  }

  std::string name;
  bool lines = false;
  PatternOptions options;
  std::shared_ptr<const Mapping> mapping;
  std::string_view text;
  std::string reversed;
};

using Counter = std::function<absl::StatusOr<uint64_t>()>;

bool any_failed = false;

bool Check(benchmark::State& state, const absl::Status& status) {
  if (status.ok()) return true;
  any_failed = true;
  state.SkipWithError(status.ToString().c_str());
  return false;
}

// Times `count`, and fails if it gives another answer than one that is `expected`.
void Measure(benchmark::State& state, size_t bytes, const Counter& count,
             std::optional<uint64_t> expected = std::nullopt) {
  for ([[maybe_unused]] auto iteration : state) {
    absl::StatusOr<uint64_t> found = count();
    if (found.ok() && *found != expected.value_or(*found)) {
      found = absl::InternalError(Cat(*found, " matches, but there are ", *expected));
    }
    if (!Check(state, found.status())) return;
    state.counters["matches"] = *found;
  }
  state.SetBytesProcessed(state.iterations() * bytes);
}

void Register(const std::string& name, const std::function<void(benchmark::State&)>& body) {
  benchmark::RegisterBenchmark(name.c_str(), body)->Unit(benchmark::kMillisecond);
}

absl::Status RegisterCase(Input& input, const Case& test) {
  MPC_ASSIGN_OR_RETURN(const Pattern pattern, ParsePattern(test.pattern, input.options));
  MPC_ASSIGN_OR_RETURN(const Hyperscan forward, Hyperscan::Compile(pattern, input.lines, false));
  MPC_ASSIGN_OR_RETURN(const Hyperscan backward, Hyperscan::Compile(pattern, input.lines, true));
  const auto starts = std::make_shared<absl::StatusOr<uint64_t>>();
  Register(Cat(input.name, "/", test.name, "/mpcmatch"), [=, &input](benchmark::State& state) {
    state.SetLabel(test.pattern);
    if (!starts->ok()) *starts = backward.CountEnds(input.Reversed());
    if (!Check(state, starts->status())) return;
    const Counter count = [&] { return ListMatches(pattern, input.text, input.lines); };
    Measure(state, input.Warm(), count, **starts);
  });
  Register(Cat(input.name, "/", test.name, "/hyperscan"), [=, &input](benchmark::State& state) {
    state.SetLabel(test.pattern);
    Measure(state, input.Warm(), [&] { return forward.CountEnds(input.text); });
  });
  return absl::OkStatus();
}

absl::Status RegisterInput(Input& input, const std::string& path, std::span<const Case> cases) {
  MPC_ASSIGN_OR_RETURN(const File file, File::Open(path, O_RDONLY));
  std::error_code error;
  const uint64_t size = std::filesystem::file_size(path, error);
  if (error || size == 0 || size >= 4 * kGiB) {
    return absl::InvalidArgumentError(Cat(path, ": give a file that is not empty and under 4 GiB"));
  }
  MPC_ASSIGN_OR_RETURN(input.mapping, Mapping::Create(file, 0, size));
  input.text = input.mapping->bytes();
  Register(Cat(input.name, "/read/all/plain"), [&input](benchmark::State& state) {
    Measure(state, input.Warm(), [&] { return PlainRead(input.text) ? 0 : 1; });
  });
  for (const Case& test : cases) MPC_RETURN_IF_ERROR(RegisterCase(input, test));
  return absl::OkStatus();
}

// Nearly every start matches for a long way: the text is `a` with a `b` every m / 40 bytes on
// average, and the pattern m random `a` and `?`.
void RegisterHostile(size_t size) {
  constexpr size_t kTextSize = 16 * kMiB;
  const auto make_text = [size] {
    std::mt19937_64 random(size);
    std::string text(kTextSize, 'a');
    for (size_t i = 0; i < kTextSize * 40 / size; ++i) text[random() % kTextSize] = 'b';
    return text;
  };
  Register(Cat("hostile/any/", size, "/mpcmatch"), [=](benchmark::State& state) {
    std::mt19937_64 random(size + 1);
    std::string source(size, 'a');
    for (char& element : source) element = "a?"[random() % 2];
    const absl::StatusOr<Pattern> pattern = ParsePattern(source);
    if (!Check(state, pattern.status())) return;
    const std::string text = make_text();
    Measure(state, kTextSize, [&] { return ListMatches(*pattern, text, false); });
  });
  Register(Cat("hostile/any/", size, "/convolution"), [=](benchmark::State& state) {
    const std::string text = make_text();
    BareConvolution(text.substr(0, size), size);  // Makes the plans.
    Measure(state, kTextSize, [&] {
      BareConvolution(text, size);
      return 0;
    });
  });
}

// Searches 64 MiB of `a` and a last `b`, where `starts` is the right answer.
void RegisterOneRun(const Case& test, uint64_t (*starts)(uint64_t run)) {
  Register(Cat("one_run/", test.name, "/mpcmatch"), [=](benchmark::State& state) {
    constexpr size_t kRun = 64 * kMiB;
    state.SetLabel(test.pattern);
    const absl::StatusOr<Pattern> pattern = ParsePattern(test.pattern);
    if (!Check(state, pattern.status())) return;
    const std::string text = std::string(kRun, 'a') + 'b';
    Measure(
        state, kRun, [&] { return ListMatches(*pattern, text, false); }, starts(kRun));
  });
}

absl::Status RunAll(const std::string& source_path, const std::string& dna_path) {
  Input source{.name = "source", .lines = true};
  Input dna{.name = "dna", .options = {.ignore_case = true}};
  MPC_RETURN_IF_ERROR(RegisterInput(source, source_path, kSourceCases));
  MPC_RETURN_IF_ERROR(RegisterInput(dna, dna_path, kDnaCases));
  for (size_t size = kKiB; size <= kMiB; size *= 4) RegisterHostile(size);
  RegisterOneRun({"literal/everywhere", "a{100000}"}, [](uint64_t run) { return run - 99'999; });
  RegisterOneRun({"plus/everywhere", "a+b"}, [](uint64_t run) { return run; });
  RegisterOneRun({"plus/nowhere", "a+?c"}, [](uint64_t /*run*/) { return uint64_t{0}; });
  benchmark::RunSpecifiedBenchmarks();
  return any_failed ? absl::InternalError("a benchmark failed") : absl::OkStatus();
}

}  // namespace
}  // namespace mpcmatch::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (argc != 3) {
    std::fputs("usage: kernel_bench [--benchmark_...] SOURCE DNA\n", stderr);
    return 2;
  }
  const absl::Status status = mpcmatch::bench::RunAll(argv[1], argv[2]);
  if (!status.ok())
    std::fprintf(stderr, "kernel_bench: %s\n", std::string(status.message()).c_str());
  return status.ok() ? 0 : 2;
}
