#include "common/base/file.h"

#include <unistd.h>

#include <algorithm>
#include <thread>
#include <vector>

#include <gtest/gtest.h>

namespace mpcmatch {
namespace {

// Of several pages, whatever their size, and with its last one partly filled.
constexpr size_t kMappedSize = 256 * kKiB + 1000;

struct MappedFile {
  explicit MappedFile(const std::string& bytes = std::string(kMappedSize, 'x'))
      : file(File::Temporary(testing::TempDir()).value()) {
    EXPECT_TRUE(file.Write(bytes).ok());
    mapping = Mapping::Create(file, 0, bytes.size()).value();
  }

  void Resize(size_t size) const { ASSERT_EQ(ftruncate(file.descriptor(), size), 0); }
  size_t CountLetters() const { return std::ranges::count(mapping->bytes(), 'x'); }

  File file;
  std::shared_ptr<const Mapping> mapping;
};

TEST(Mapping, NoticesEveryCutThatLosesAByte) {
  for (const size_t size : {size_t{0}, size_t{5}, 128 * kKiB, 256 * kKiB + 1, kMappedSize - 1}) {
    const MappedFile mapped;
    mapped.mapping->ReadZerosOnFault();
    EXPECT_TRUE(mapped.mapping->Check().ok());
    mapped.Resize(size);
    EXPECT_TRUE(absl::IsFailedPrecondition(mapped.mapping->Check())) << size;
    EXPECT_LE(mapped.CountLetters(), size);
  }
}

TEST(Mapping, NoticesACutBeforeZerosAtTheEnd) {
  for (const size_t zeros : {10, 100'000}) {
    const MappedFile mapped(std::string(kMappedSize - zeros, 'x') + std::string(zeros, '\0'));
    mapped.mapping->ReadZerosOnFault();
    mapped.Resize(kMappedSize - zeros - 1);
    EXPECT_FALSE(mapped.mapping->Check().ok()) << zeros;
  }
}

TEST(Mapping, DoesNotMindAFileThatGrows) {
  const MappedFile mapped;
  ASSERT_TRUE(mapped.file.Write("more").ok());
  EXPECT_TRUE(mapped.mapping->Check().ok());
}

// As after an error of the disk, nothing about the file tells of the fault.
TEST(Mapping, RemembersAFaultOnAnyThreadAndSparesOtherMappings) {
  const MappedFile mapped(std::string(kMappedSize, '\0'));
  const MappedFile other;
  mapped.mapping->ReadZerosOnFault();
  other.mapping->ReadZerosOnFault();
  mapped.Resize(0);
  std::vector<std::jthread> readers(4);
  for (auto& reader : readers) reader = std::jthread([&] { EXPECT_EQ(mapped.CountLetters(), 0); });
  readers.clear();
  mapped.Resize(kMappedSize);
  EXPECT_FALSE(mapped.mapping->Check().ok());
  EXPECT_EQ(other.CountLetters(), kMappedSize);
  EXPECT_TRUE(other.mapping->Check().ok());
}

TEST(MappingDeathTest, LeavesOtherFaultsFatal) {
  const MappedFile guarded;
  const MappedFile unguarded;
  guarded.mapping->ReadZerosOnFault();
  unguarded.Resize(0);
  EXPECT_DEATH(unguarded.mapping->Check().IgnoreError(), "");
}

TEST(Mapping, RefusesAFileThatHasShrunkAlready) {
  const MappedFile mapped;
  EXPECT_FALSE(Mapping::Create(mapped.file, 0, kMappedSize + 1).ok());
}

}  // namespace
}  // namespace mpcmatch
