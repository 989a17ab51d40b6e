// Loads a dataset, searches it, and cancels a search. Usage: example HOST:PORT

#include <cstdlib>
#include <iostream>

#include <mpcmatch/client.h>

namespace {

namespace v1 = mpcmatch::v1;

constexpr char kDataset[] = "cpp-example";

absl::Status LoadGenes(mpcmatch::Client& client) {
  v1::LoadHeader header;
  header.set_name(kDataset);
  header.set_format(v1::FORMAT_FASTA);
  header.set_replace(true);
  const auto write = [](mpcmatch::TextSink& sink) {
    MPC_RETURN_IF_ERROR(sink.StartSection("gene"));
    MPC_RETURN_IF_ERROR(sink.Append("TTGAATTCAAGACTTC"));
    MPC_RETURN_IF_ERROR(sink.StartSection("gap"));
    return sink.Append(std::string(30'000'000, 'N'));
  };
  MPC_ASSIGN_OR_RETURN(const v1::Dataset dataset, client.Load(header, write));
  std::cout << "loaded " << dataset.records() << " records\n";
  return absl::OkStatus();
}

absl::Status PrintMatches(mpcmatch::Client& client) {
  v1::SearchRequest request;
  request.set_dataset(kDataset);
  request.set_pattern("GA?TTC");
  return client.Search(request, {}, [](const v1::SearchResponse& event) {
    const v1::MatchBatch& batch = event.matches();
    for (int i = 0; i < batch.starts_size(); ++i) {
      std::cout << batch.names(static_cast<int>(batch.name_indexes(i))) << ' ' << batch.starts(i)
                << ' ' << batch.ends(i) << '\n';
    }
    return absl::OkStatus();
  });
}

absl::Status StartAndCancel(mpcmatch::Client& client) {
  v1::SearchRequest request;
  request.set_dataset(kDataset);
  request.set_pattern("N");
  absl::Status status = client.Search(request, {}, [&](const v1::SearchResponse& event) {
    return event.has_plan() ? client.Cancel(event.plan().job_id()) : absl::OkStatus();
  });
  if (!absl::IsCancelled(status)) return status;
  std::cout << "cancelled\n";
  return absl::OkStatus();
}

absl::Status RunExample(const char* address) {
  mpcmatch::ClientOptions options{.address = address, .timeout = std::chrono::minutes(1)};
  if (const char* token = std::getenv("MPC_TOKEN")) options.access.token = token;
  MPC_ASSIGN_OR_RETURN(const auto client, mpcmatch::Client::Create(options));
  MPC_RETURN_IF_ERROR(LoadGenes(*client));
  MPC_RETURN_IF_ERROR(PrintMatches(*client));
  MPC_RETURN_IF_ERROR(StartAndCancel(*client));
  return client->Drop(kDataset);
}

}  // namespace

int main(int argc, char** argv) {
  const absl::Status status =
      argc == 2 ? RunExample(argv[1]) : absl::InvalidArgumentError("usage: example HOST:PORT");
  if (!status.ok()) std::cerr << status << '\n';
  return status.ok() ? 0 : 2;
}
