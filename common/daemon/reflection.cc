#include "common/daemon/reflection.h"

#include <google/protobuf/descriptor.pb.h>

#include "grpc/health/v1/health.pb.h"
#include "grpc/reflection/v1alpha/reflection.grpc.pb.h"

namespace mpcmatch {
namespace {

using grpc::reflection::v1alpha::ServerReflection;
using grpc::reflection::v1alpha::ServerReflectionRequest;
using grpc::reflection::v1alpha::ServerReflectionResponse;

class ReflectionService final : public ServerReflection::Service {
 public:
  ReflectionService(Gate& gate, std::vector<std::string> services)
      : gate_(gate), services_(std::move(services)) {
    services_.emplace_back(ServerReflection::service_full_name());
    // gRPC serves this one without a descriptor. Naming it here links one into the program.
    services_.push_back(
        grpc::health::v1::HealthCheckRequest::descriptor()->file()->service(0)->full_name());
  }

  grpc::Status ServerReflectionInfo(
      grpc::ServerContext* context,
      grpc::ServerReaderWriter<ServerReflectionResponse, ServerReflectionRequest>* stream)
      override {
    return gate_.ServeCaller(context, [&](const Caller&, Cancellation&) {
      for (ServerReflectionRequest request; stream->Read(&request);) stream->Write(Answer(request));
      return absl::OkStatus();
    });
  }

 private:
  ServerReflectionResponse Answer(const ServerReflectionRequest& request) const {
    ServerReflectionResponse response;
    *response.mutable_original_request() = request;
    if (request.has_list_services()) {
      for (const std::string& name : services_) {
        response.mutable_list_services_response()->add_service()->set_name(name);
      }
      return response;
    }
    // No file of ours has extensions, or imports one that imports another.
    const auto* pool = google::protobuf::DescriptorPool::generated_pool();
    const google::protobuf::FileDescriptor* file =
        request.has_file_by_filename()
            ? pool->FindFileByName(request.file_by_filename())
            : pool->FindFileContainingSymbol(request.file_containing_symbol());
    if (file == nullptr) {
      response.mutable_error_response()->set_error_code(grpc::StatusCode::NOT_FOUND);
      response.mutable_error_response()->set_error_message("no such file or symbol");
      return response;
    }
    const auto add = [&response](const google::protobuf::FileDescriptor& each) {
      google::protobuf::FileDescriptorProto descriptor;
      each.CopyTo(&descriptor);
      response.mutable_file_descriptor_response()->add_file_descriptor_proto(
          descriptor.SerializeAsString());
    };
    add(*file);
    for (int i = 0; i < file->dependency_count(); ++i) add(*file->dependency(i));
    return response;
  }

  Gate& gate_;
  std::vector<std::string> services_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeReflectionService(Gate& gate,
                                                     std::vector<std::string> services) {
  return std::make_unique<ReflectionService>(gate, std::move(services));
}

}  // namespace mpcmatch
