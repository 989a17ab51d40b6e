// Counts the sites of three enzymes inside this process, with no cluster.

#include <array>
#include <iostream>
#include <string_view>

#include <mpcmatch/embedded.h>

int main() {
  namespace v1 = mpcmatch::v1;
  constexpr std::array<std::string_view, 3> kNames = {"EcoRI", "BamHI", "NotI"};
  constexpr std::array<std::string_view, 3> kSites = {"GAATTC", "GGATCC", "GCGGCCGC"};

  v1::SearchRequest request;
  request.set_text("TTGAATTCAAGGATCCGAATTC");
  request.set_count_by(v1::COUNT_BY_PATTERN);
  const auto print = [&kNames](const v1::SearchResponse& event) {
    const v1::CountBatch& batch = event.counts();
    for (int i = 0; i < batch.counts_size(); ++i) {
      std::cout << kNames.at(batch.indexes(i)) << ' ' << batch.counts(i) << '\n';
    }
    return absl::OkStatus();
  };
  const absl::Status status =
      mpcmatch::MakeEmbeddedCluster({})->Search(request, {.patterns = kSites}, print);
  if (!status.ok()) std::cerr << status << '\n';
  return status.ok() ? 0 : 2;
}
