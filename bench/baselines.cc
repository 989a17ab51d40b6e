// What the product is measured against. Each command but the last prints a time in seconds.
//
//   baselines read THREADS FILE...               a plain read of the files, dealt out in turn
//   baselines call                               an empty gRPC call to another process
//   baselines stream FILE COPY                   a gRPC stream of FILE, written to COPY and synced
//   baselines search ADDRESS DATASET PATTERN     one of our searches, by a connected client
//   baselines job ADDRESS DATASET PATTERN [-i]   the time of a count at the coordinator
//   baselines hyperscan [-i] PATTERN_FILE FILE   prints the matches that Hyperscan counts

#include <fcntl.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <span>
#include <thread>

#include <grpcpp/grpcpp.h>

#include "bench/contenders.h"
#include "client/client.h"
#include "common/base/clock.h"
#include "common/pattern/parser.h"
#include "mpcmatch/load/load.grpc.pb.h"

namespace mpcmatch::bench {
namespace {

using Arguments = std::vector<std::string>;

// A read and a job are each timed on the last of so many passes in a row. The first takes the page
// faults, and a virtual machine whose cores were idle may need another to get both back.
constexpr int kPasses = 3;

absl::StatusOr<double> MedianSeconds(size_t runs, const std::function<absl::Status()>& work) {
  std::vector<double> seconds(runs);
  for (double& taken : seconds) {
    const absl::Duration start = SteadyNow();
    MPC_RETURN_IF_ERROR(work());
    taken = absl::ToDoubleSeconds(SteadyNow() - start);
  }
  std::ranges::sort(seconds);
  return seconds[runs / 2];
}

absl::StatusOr<std::shared_ptr<const Mapping>> MapWhole(const std::string& path) {
  MPC_ASSIGN_OR_RETURN(const File file, File::Open(path, O_RDONLY));
  return Mapping::Create(file, 0, lseek(file.descriptor(), 0, SEEK_END));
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
  return MedianSeconds(1, read_all);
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
  absl::StatusOr<double> seconds = MedianSeconds(1, [&] {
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

v1::SearchRequest RequestFor(const Arguments& arguments) {
  v1::SearchRequest request;
  request.set_dataset(arguments[2]);
  request.set_pattern(arguments[3]);
  if (arguments.size() > 4) request.set_letter_case(v1::LETTER_CASE_IGNORED);
  return request;
}

absl::StatusOr<double> TimeSearch(const Arguments& arguments) {
  MPC_ASSIGN_OR_RETURN(const auto client, Client::Create({.address = arguments[1]}));
  const v1::SearchRequest request = RequestFor(arguments);
  return MedianSeconds(50, [&] {
    return client->Search(request, {}, [](const v1::SearchResponse&) { return absl::OkStatus(); });
  });
}

absl::StatusOr<double> TimeJob(const Arguments& arguments) {
  MPC_ASSIGN_OR_RETURN(const auto client, Client::Create({.address = arguments[1]}));
  v1::SearchRequest request = RequestFor(arguments);
  request.set_count_only(true);
  double seconds = 0;
  const auto note = [&](const v1::SearchResponse& event) {
    seconds = event.summary().job_seconds();
    return absl::OkStatus();
  };
  for (int pass = 0; pass < kPasses; ++pass) MPC_RETURN_IF_ERROR(client->Search(request, {}, note));
  return seconds;
}

absl::StatusOr<double> CountWithHyperscan(const Arguments& arguments) {
  MPC_ASSIGN_OR_RETURN(const std::string source, ReadFile(arguments[arguments.size() - 2]));
  MPC_ASSIGN_OR_RETURN(const Pattern pattern,
                       ParsePattern(source, {.ignore_case = arguments[1] == "-i"}));
  MPC_ASSIGN_OR_RETURN(const Hyperscan hyperscan, Hyperscan::Compile(pattern, false, false));
  MPC_ASSIGN_OR_RETURN(const auto mapping, MapWhole(arguments.back()));
  MPC_ASSIGN_OR_RETURN(const uint64_t count, hyperscan.CountEnds(mapping->bytes()));
  return static_cast<double>(count);
}

absl::StatusOr<double> RunBaseline(const Arguments& arguments) {
  const auto is = [&](std::string_view command, size_t operands) {
    return arguments.size() == operands + 1 && arguments[0] == command;
  };
  if (arguments.size() > 2 && arguments[0] == "read") {
    return TimeRead(std::stoul(arguments[1]), std::span(arguments).subspan(2));
  }
  if (is("call", 0)) return TimeCall();
  if (is("stream", 2)) return TimeStream(arguments[1], arguments[2]);
  if (is("search", 3)) return TimeSearch(arguments);
  if (is("job", 3) || is("job", 4)) return TimeJob(arguments);
  if (is("hyperscan", 2) || is("hyperscan", 3)) return CountWithHyperscan(arguments);
  return absl::InvalidArgumentError("the commands are listed in bench/baselines.cc");
}

}  // namespace
}  // namespace mpcmatch::bench

int main(int argc, char** argv) {
  const absl::StatusOr<double> result = mpcmatch::bench::RunBaseline({argv + 1, argv + argc});
  if (result.ok()) return std::printf("%.12g\n", *result) > 0 ? 0 : 2;
  std::fprintf(stderr, "baselines: %s\n", result.status().ToString().c_str());
  return 2;
}
