// What starting any program that uses gRPC's shared libraries costs.

#include <grpcpp/grpcpp.h>

int main() { return grpc::Version().empty() ? 1 : 0; }
