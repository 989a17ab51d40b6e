// What whole commands and jobs are measured against. Each command but the last prints a time in
// seconds.
//
//   baselines read THREADS FILE...               a plain read of the files, dealt out in turn
//   baselines call                               an empty gRPC call to another process
//   baselines stream FILE COPY                   a gRPC stream of FILE, written to COPY and synced
//   baselines search ADDRESS DATASET PATTERN     one of our searches, by a connected client
//   baselines convolution SIZE FILE              FFTW alone, on FILE and a pattern of SIZE values
//   baselines hyperscan [-i] PATTERN_FILE FILE   prints the end of each match that Hyperscan finds

#include <fcntl.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <csignal>
#include <span>
#include <thread>

#include <grpcpp/grpcpp.h>

#include "bench/hyperscan.h"
#include "bench/plain_read.h"
#include "bench/program.h"
#include "client/client.h"
#include "common/kernels/fourier/fourier.h"
#include "common/pattern/parser.h"
#include "mpcmatch/load/load.grpc.pb.h"

namespace mpcmatch::bench {
namespace {

// A read is timed on the last of so many passes in a row. The first takes the page faults, and a
// virtual machine whose cores were idle may need another to get both back.
constexpr int kPasses = 3;

absl::StatusOr<double> MedianSeconds(size_t runs, const Work& work) {
  std::vector<double> seconds(runs);
  for (double& taken : seconds) {
    MPC_ASSIGN_OR_RETURN(taken, Seconds(work));
  }
  return Median(std::move(seconds));
}

absl::Status Checked(const grpc::Status& status) {
  return status.ok() ? absl::OkStatus() : absl::UnknownError(status.error_message());
}

// Borrows the two calls of the Blocks service for their shapes, and does no more than it must.
class BareService final : public load::Blocks::Service {
 public:
  explicit BareService(std::string copy) : copy_(std::move(copy)) {}

  grpc::Status Probe(grpc::ServerContext*, const load::Nothing*, load::Nothing*) override {
    return grpc::Status::OK;
  }

  grpc::Status Put(grpc::ServerContext*, grpc::ServerReader<load::PutRequest>* stream,
                   load::Nothing*) override {
    const File file = File::Open(copy_, O_WRONLY | O_CREAT | O_EXCL).value();
    absl::Status status;
    for (load::PutRequest part; stream->Read(&part);) status.Update(file.Write(part.data()));
    status.Update(file.Sync());
    return status.ok() ? grpc::Status::OK : grpc::Status(grpc::UNKNOWN, status.ToString());
  }

 private:
  const std::string copy_;
};

// Starts a server in a child process, which ends with this one.
std::unique_ptr<load::Blocks::Stub> StartBareServer(const std::string& copy) {
  int ends[2];
  int port = 0;
  if (pipe(ends) != 0) std::abort();
  if (fork() == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    BareService service(copy);
    grpc::ServerBuilder builder;
    builder.AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port);
    const auto server = builder.RegisterService(&service).BuildAndStart();
    if (write(ends[1], &port, sizeof port) > 0) server->Wait();
  }
  close(ends[1]);
  if (read(ends[0], &port, sizeof port) <= 0) std::abort();
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return load::Blocks::NewStub(grpc::CreateCustomChannel(
      Cat("127.0.0.1:", port), grpc::InsecureChannelCredentials(), arguments));
}

absl::StatusOr<double> TimeRead(size_t count, std::span<const std::string> paths) {
  std::vector<std::shared_ptr<const Mapping>> mappings(paths.size());
  for (size_t i = 0; i < paths.size(); ++i) {
    MPC_ASSIGN_OR_RETURN(mappings[i], MapWhole(paths[i]));
  }
  const auto read_share = [&](size_t first) {
    for (size_t i = first; i < mappings.size(); i += count) PlainRead(mappings[i]->bytes());
  };
  const auto read_all = [&] {
    std::vector<std::jthread> threads(count);
    for (size_t i = 0; i < count; ++i) threads[i] = std::jthread(read_share, i);
    return absl::OkStatus();
  };
  for (int pass = 1; pass < kPasses; ++pass) MPC_RETURN_IF_ERROR(read_all());
  return Seconds(read_all);
}

absl::StatusOr<double> TimeCall() {
  const auto stub = StartBareServer("");
  return MedianSeconds(300, [&] {
    grpc::ClientContext context;
    load::Nothing done;
    return Checked(stub->Probe(&context, {}, &done));
  });
}

absl::StatusOr<double> TimeStream(const std::string& path, const std::string& copy) {
  const auto stub = StartBareServer(copy);
  MPC_ASSIGN_OR_RETURN(const auto mapping, MapWhole(path));
  absl::StatusOr<double> seconds = Seconds([&] {
    grpc::ClientContext context;
    load::Nothing done;
    const auto stream = stub->Put(&context, &done);
    load::PutRequest part;
    for (size_t at = 0; at < mapping->bytes().size(); at += kMiB) {
      part.mutable_data()->assign(mapping->bytes().substr(at, kMiB));
      stream->Write(part);
    }
    stream->WritesDone();
    return Checked(stream->Finish());
  });
  unlink(copy.c_str());
  return seconds;
}

absl::StatusOr<double> TimeSearch(const std::string& address, const std::string& dataset,
                                  const std::string& pattern) {
  MPC_ASSIGN_OR_RETURN(const auto client, Client::Create({.address = address}));
  v1::SearchRequest request;
  request.set_dataset(dataset);
  request.set_pattern(pattern);
  return MedianSeconds(50, [&] {
    return client->Search(request, {}, [](const v1::SearchResponse&) { return absl::OkStatus(); });
  });
}

// Transforms stretches of four times the pattern's size, forth and back.
absl::StatusOr<double> TimeConvolution(size_t pattern_size, const std::string& path) {
  MPC_ASSIGN_OR_RETURN(const std::string whole, ReadFile(path));
  const size_t size = std::bit_ceil(4 * pattern_size);
  const std::vector<Complex> spectrum(size, 1.0);
  std::vector<Complex> stretch(size);
  std::vector<Complex> transformed(size);
  const auto convolve = [&](std::string_view text) {
    for (size_t at = 0; at + pattern_size <= text.size(); at += size - pattern_size + 1) {
      std::ranges::copy(text.substr(at, size), stretch.begin());
      Fourier(Direction::kForward, size, stretch.data(), transformed.data());
      std::ranges::transform(transformed, spectrum, transformed.begin(),
                             [](Complex a, Complex b) { return Times(a, b); });
      Fourier(Direction::kBackward, size, transformed.data(), stretch.data());
    }
    return absl::OkStatus();
  };
  MPC_RETURN_IF_ERROR(convolve(whole.substr(0, pattern_size)));  // Makes FFTW's plans.
  return Seconds([&] { return convolve(whole); });
}

absl::StatusOr<std::string> EndsByHyperscan(const std::string& pattern_file,
                                            const std::string& path, bool ignore_case) {
  MPC_ASSIGN_OR_RETURN(const std::string source, ReadFile(pattern_file));
  MPC_ASSIGN_OR_RETURN(const Pattern pattern, ParsePattern(source, {.ignore_case = ignore_case}));
  MPC_ASSIGN_OR_RETURN(
      const Hyperscan hyperscan,
      Hyperscan::ForExpression(ExpressionFor(pattern, /*lines=*/false), Vectors::kWidest));
  MPC_ASSIGN_OR_RETURN(const auto mapping, MapWhole(path));
  std::string ends;
  MPC_RETURN_IF_ERROR(
      hyperscan.Scan(mapping->bytes(), [&](uint32_t, uint64_t end) { ends += Cat(end, "\n"); }));
  return ends;
}

absl::StatusOr<std::string> AsLine(const absl::StatusOr<double>& seconds) {
  MPC_RETURN_IF_ERROR(seconds.status());
  return Cat(*seconds, "\n");
}

absl::StatusOr<std::string> RunBaseline(const Arguments& words) {
  const auto is = [&](std::string_view command, size_t operands) {
    return words.size() == operands + 1 && words[0] == command;
  };
  if (words.size() > 2 && words[0] == "read") {
    return AsLine(TimeRead(std::stoul(words[1]), std::span(words).subspan(2)));
  }
  if (is("call", 0)) return AsLine(TimeCall());
  if (is("stream", 2)) return AsLine(TimeStream(words[1], words[2]));
  if (is("search", 3)) return AsLine(TimeSearch(words[1], words[2], words[3]));
  if (is("convolution", 2)) return AsLine(TimeConvolution(std::stoul(words[1]), words[2]));
  if (is("hyperscan", 2)) return EndsByHyperscan(words[1], words[2], false);
  if (is("hyperscan", 3) && words[1] == "-i") return EndsByHyperscan(words[2], words[3], true);
  return absl::InvalidArgumentError("bench/baselines.cc lists the commands");
}

}  // namespace
}  // namespace mpcmatch::bench

int main(int argc, char** argv) {
  return mpcmatch::bench::Finish(mpcmatch::bench::RunBaseline({argv + 1, argv + argc}));
}
