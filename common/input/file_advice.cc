#include "common/input/file_advice.h"

#include "common/text/encoding.h"
#include "common/text/signatures.h"

namespace mpcmatch {

std::optional<FileAdvice> AdviseOnFile(Source& source, TextFormat format,
                                       const InputOptions& options) {
  using enum FileAdvice::Kind;
  const auto advice = [&source](FileAdvice::Kind kind, const auto&... parts) {
    return FileAdvice{kind, Cat(source.name(), ": ", parts...)};
  };
  if (source.IsDecompressed() &&
      (options.hints.binary_pattern || options.format == TextFormat::kRaw)) {
    return advice(kDecompressed,
                  "it is searched decompressed; for its own bytes, use --no-decompress");
  }
  if (HasSequences(format)) return std::nullopt;

  // Whoever says --no-decompress means the bytes as they are, and a tar does not hide its members.
  const std::string_view head = source.PeekHead();
  const std::optional<ArchiveKind> archive =
      options.decompress ? ArchiveKindOf(head) : std::nullopt;
  if (archive && (archive != ArchiveKind::kTar || !options.format)) {
    return advice(kArchive,
                  "it is an archive, and like any other is searched as one file; to search its "
                  "members, use --archives");
  }
  if (const auto container = options.decompress ? ContainerOf(source.name(), head) : std::nullopt) {
    return advice(kContainer, "it is ", container->name,
                  ", whose content is hidden from a search; convert it with ",
                  container->converter);
  }
  if (format != TextFormat::kLines || options.format || !options.may_want_sequences)
    return std::nullopt;
  if (IsInterleavedAlignment(head)) {
    return advice(kSequencesAsLines,
                  "it is an alignment, in which no match crosses a gap or a line end; convert it "
                  "to FASTA without gaps, as with degapseq");
  }
  std::string storage;
  const auto annotated =
      AnnotatedSequenceFormatOf(DecodeHead(head, options.hints.encoding, storage));
  if (!annotated) return std::nullopt;
  return advice(kSequencesAsLines, "it is read as lines; to search its sequences, use --format ",
                TextFormatName(*annotated));
}

}  // namespace mpcmatch
