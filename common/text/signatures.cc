#include "common/text/signatures.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string>
#include <vector>

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>

#include "common/text/scan.h"

namespace mpcmatch {
namespace {

// NOLINTNEXTLINE(misc-unused-using-decls): clang-tidy does not see that literals use it.
using std::string_view_literals::operator""sv;

struct ContainerSignature {
  std::string_view magic;   // Empty if it has none.
  std::string_view suffix;  // Given only if that alone must do.
  Container container;
};

constexpr std::string_view kToRawImage = "qemu-img convert -O raw";

constexpr ContainerSignature kContainerSignatures[] = {
    {"", ".br", {"Brotli", "brotli -dc"}},
    {"", ".zz", {"a zlib stream", "pigz -dc"}},
    {"LZIP\1", "", {"lzip", "lzip -dc"}},
    {"\x89LZO\0"sv, "", {"lzop", "lzop -dc"}},
    {"\x02\x21\x4C\x18", "", {"the legacy format of lz4", "lz4 -dc"}},
    {"\xFF\6\0\0sNaPpY"sv, "", {"Snappy", "snzip -dc"}},
    {"", ".lzma", {"lzma with unusual settings", "xz -dc"}},
    {"Rar!\x1A\x07", "", {"a RAR archive", "unrar x"}},
    {"MSCF\0\0\0\0"sv, "", {"a cabinet archive", "cabextract"}},
    {"!<arch>\ndebian-binary", "", {"a Debian package", "dpkg-deb --fsys-tarfile"}},
    {"\xED\xAB\xEE\xDB", "", {"an RPM package", "rpm2cpio"}},
    {"hsqs", "", {"a SquashFS image", "unsquashfs"}},
    {"QFI\xFB", "", {"a qcow2 image", kToRawImage}},
    {"KDMV", "", {"a VMDK image", kToRawImage}},
    {"vhdxfile", "", {"a VHDX image", kToRawImage}},
    {"conectix", "", {"a VHD image", kToRawImage}},
    {"<<< Oracle VM VirtualBox Disk Image", "", {"a VDI image", kToRawImage}},
    {"EVF\t\r\n\xFF", "", {"an E01 image", "ewfexport"}},
    {"EVF2\r\n\x81", "", {"an Ex01 image", "ewfexport"}},
    {"CRAM", "", {"CRAM", "samtools view -b"}},
    {"BCF\2", "", {"BCF", "bcftools view"}},
    {"\x3A\x3D\xE9\x6B", "", {"a nib file", "nibFrag"}},
    {"NCBI.sra", "", {"an SRA run", "fasterq-dump"}},
    {"LPKSHHRH", "", {"a systemd journal", "journalctl --file"}},
    {"ElfFile\0"sv, "", {"a Windows event log", "evtxexport"}},
    {"%PDF-", "", {"PDF", "pdftotext"}},
};

// The oldest tar has no magic, so this goes by the checksum of the first header.
bool StartsTar(std::string_view head) {
  constexpr size_t kHeaderSize = 512;
  constexpr size_t kChecksumAt = 148;
  constexpr size_t kChecksumSize = 8;
  head = head.substr(0, kHeaderSize);
  if (head.size() < kHeaderSize || head.find('\0') == std::string_view::npos) return false;
  const std::string field(head.substr(kChecksumAt, kChecksumSize));
  uint64_t sum = kChecksumSize * ' ';
  for (const uint8_t byte : head) sum += byte;
  for (const uint8_t byte : field) sum -= byte;
  return std::strtoull(field.c_str(), nullptr, 8) == sum;
}

// A header, or a read whose flags, position and mapping quality are numbers.
bool IsSamLine(std::string_view line) {
  for (const std::string_view start : {"@HD\tVN:", "@SQ\tSN:", "@RG\tID:", "@PG\tID:", "@CO\t"}) {
    if (line.starts_with(start)) return true;
  }
  if (std::ranges::count(line, '\t') < 10) return false;
  const std::vector<std::string> fields = absl::StrSplit(std::string(line), '\t');
  const auto is_all = [&](size_t i, bool (*kind)(unsigned char)) {
    return !fields[i].empty() && std::ranges::all_of(fields[i], kind);
  };
  return is_all(1, absl::ascii_isdigit) && is_all(3, absl::ascii_isdigit) &&
         is_all(4, absl::ascii_isdigit) && is_all(9, absl::ascii_isalpha) &&
         (fields[10] == "*" || fields[10].size() == fields[9].size());
}

}  // namespace

std::optional<ArchiveKind> ArchiveKindOf(std::string_view head) {
  if (head.starts_with("PK\3\4") || head.starts_with("PK\5\6")) return ArchiveKind::kZip;
  if (head.starts_with("7z\xBC\xAF\x27\x1C")) return ArchiveKind::kSevenZip;
  return StartsTar(head) ? std::optional(ArchiveKind::kTar) : std::nullopt;
}

std::optional<TextFormat> BinarySequenceFormatOf(std::string_view head) {
  if (head.starts_with("BAM\1")) return TextFormat::kBam;
  if (head.starts_with("C'A\x1A") || head.starts_with("\032A'C")) return TextFormat::kTwoBit;
  return std::nullopt;
}

std::optional<TextFormat> AnnotatedSequenceFormatOf(std::string_view head) {
  // A title or the header of a release may stand above the first record.
  constexpr int kMostLinesAbove = 10;
  if (std::string_view rest = head; IsSamLine(TakeFilledLine(rest))) return TextFormat::kSam;
  for (int i = 0; i <= kMostLinesAbove; ++i) {
    const std::string_view line = TakeFilledLine(head);
    if (!line.starts_with("LOCUS ") && !line.starts_with("ID   ")) continue;
    const auto has = [line](std::string_view word) { return line.find(word) != line.npos; };
    const std::string_view next = TakeFilledLine(head);
    if (line[0] == 'L' && (has(" bp") || has(" aa") || next.starts_with("DEFINITION") ||
                           next.starts_with("ORIGIN"))) {
      return TextFormat::kGenbank;
    }
    if (line[0] == 'I' && (has(" BP.") || has(" AA.") || next == "XX" || next.starts_with("SQ   ")))
      return TextFormat::kEmbl;
  }
  return std::nullopt;
}

bool IsInterleavedAlignment(std::string_view head) {
  return std::ranges::any_of(
      std::array{"CLUSTAL ", "MUSCLE (", "!!NA_MULTIPLE", "!!AA_MULTIPLE", "# STOCKHOLM", "#NEXUS"},
      [head](std::string_view start) { return head.starts_with(start); });
}

std::optional<Container> ContainerOf(std::string_view path, std::string_view head) {
  // Some magics are words, with which a text might start too.
  const auto is_binary = [head] {
    return std::ranges::any_of(head.substr(0, 1024),
                               [](uint8_t byte) { return byte < '\t' || byte > 0xF4; });
  };
  for (const auto& [magic, suffix, container] : kContainerSignatures) {
    if (magic.empty() ? path.ends_with(suffix) && (suffix == ".br" || is_binary())
                      : head.starts_with(magic) && is_binary()) {
      return container;
    }
  }
  return std::nullopt;
}

}  // namespace mpcmatch
