// What the product is measured against. Each command but the last prints a time in seconds.
//
//   baselines read FILE THREADS               a plain read of the mapped file
//   baselines call                            an empty gRPC call to another process
//   baselines stream FILE COPY                a gRPC stream of FILE, written to COPY and synced
//   baselines search ADDRESS DATASET PATTERN  one of our searches, by a connected client
//   baselines hyperscan PATTERN_FILE FILE     prints the matches that Hyperscan counts

#include <fcntl.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <thread>

#include <grpcpp/grpcpp.h>

#include "bench/contenders.h"
#include "client/client.h"
#include "common/base/clock.h"
#include "common/pattern/parser.h"
#include "mpcmatch/cluster/cluster.grpc.pb.h"

namespace mpcmatch::bench {
namespace {

using Arguments = std::vector<std::string>;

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

// Borrows two calls of the Worker service for their shapes, and does no more than it must.
class BareService final : public cluster::Worker::Service {
 public:
  explicit BareService(std::string copy) : copy_(std::move(copy)) {}

  grpc::Status DeleteBlock(grpc::ServerContext*, const cluster::BlockRef*,
                           cluster::Done*) override {
    return grpc::Status::OK;
  }

  grpc::Status PutBlocks(grpc::ServerContext*, grpc::ServerReader<cluster::PutRequest>* stream,
                         cluster::Done*) override {
    const File file = File::Open(copy_, O_WRONLY | O_CREAT | O_EXCL).value();
    absl::Status status;
    for (cluster::PutRequest part; stream->Read(&part);) status.Update(file.Write(part.data()));
    status.Update(file.Sync());
    return status.ok() ? grpc::Status::OK : grpc::Status(grpc::UNKNOWN, status.ToString());
  }

 private:
  const std::string copy_;
};

// Starts a server in a child process, which ends with this one.
std::unique_ptr<cluster::Worker::Stub> StartBareServer(const std::string& copy) {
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
  return cluster::Worker::NewStub(grpc::CreateCustomChannel(
      Cat("127.0.0.1:", port), grpc::InsecureChannelCredentials(), arguments));
}

absl::StatusOr<double> TimeRead(const std::string& path, size_t count) {
  MPC_ASSIGN_OR_RETURN(const auto mapping, MapWhole(path));
  const size_t share = mapping->bytes().size() / count;
  return MedianSeconds(9, [&] {
    std::vector<std::jthread> threads(count);
    for (size_t i = 0; i < count; ++i) {
      threads[i] = std::jthread(PlainRead, mapping->bytes().substr(i * share, share));
    }
    return absl::OkStatus();
  });
}

absl::StatusOr<double> TimeCall() {
  const auto stub = StartBareServer("");
  return MedianSeconds(2000, [&] {
    grpc::ClientContext context;
    cluster::Done done;
    return Checked(stub->DeleteBlock(&context, {}, &done));
  });
}

absl::StatusOr<double> TimeStream(const std::string& path, const std::string& copy) {
  const auto stub = StartBareServer(copy);
  MPC_ASSIGN_OR_RETURN(const auto mapping, MapWhole(path));
  absl::StatusOr<double> seconds = MedianSeconds(1, [&] {
    grpc::ClientContext context;
    cluster::Done done;
    const auto stream = stub->PutBlocks(&context, &done);
    cluster::PutRequest part;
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

absl::StatusOr<double> TimeSearch(const Arguments& arguments) {
  MPC_ASSIGN_OR_RETURN(const auto client, Client::Create({.address = arguments[1]}));
  v1::SearchRequest request;
  request.set_dataset(arguments[2]);
  request.set_pattern(arguments[3]);
  return MedianSeconds(300, [&] {
    return client->Search(request, {}, [](const v1::SearchResponse&) { return absl::OkStatus(); });
  });
}

absl::StatusOr<double> CountWithHyperscan(const Arguments& arguments) {
  MPC_ASSIGN_OR_RETURN(const std::string source, ReadFile(arguments[1]));
  MPC_ASSIGN_OR_RETURN(const Pattern pattern, ParsePattern(source));
  MPC_ASSIGN_OR_RETURN(const Hyperscan hyperscan, Hyperscan::Compile(pattern, false, false));
  MPC_ASSIGN_OR_RETURN(const auto mapping, MapWhole(arguments[2]));
  MPC_ASSIGN_OR_RETURN(const uint64_t count, hyperscan.CountEnds(mapping->bytes()));
  return static_cast<double>(count);
}

absl::StatusOr<double> RunBaseline(const Arguments& arguments) {
  const auto is = [&](std::string_view command, size_t operands) {
    return arguments.size() == operands + 1 && arguments[0] == command;
  };
  if (is("read", 2)) return TimeRead(arguments[1], std::stoul(arguments[2]));
  if (is("call", 0)) return TimeCall();
  if (is("stream", 2)) return TimeStream(arguments[1], arguments[2]);
  if (is("search", 3)) return TimeSearch(arguments);
  if (is("hyperscan", 2)) return CountWithHyperscan(arguments);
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
