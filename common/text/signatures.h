// What the first bytes of a file say that it is. Compression has its own list, in compression.cc.
#pragma once

#include <optional>
#include <string_view>

#include "common/text/format.h"

namespace mpcmatch {

enum class ArchiveKind { kTar, kZip, kSevenZip };

std::optional<ArchiveKind> ArchiveKindOf(std::string_view head);

// BAM or .2bit.
std::optional<TextFormat> BinarySequenceFormatOf(std::string_view head);

// GenBank, EMBL or SAM, which may be searched as lines or as sequences. `head` has been decoded.
std::optional<TextFormat> AnnotatedSequenceFormatOf(std::string_view head);

// Clustal, MSF and their like, which cut each sequence into lines between those of the others.
bool IsInterleavedAlignment(std::string_view head);

// A kind of file that hides its content from a search, and that is not opened here.
struct Container {
  std::string_view name;
  std::string_view converter;  // A command that opens it.
};

std::optional<Container> ContainerOf(std::string_view path, std::string_view head);

// For a head without a NUL: false if it surely is none. It is quicker than ContainerOf.
inline bool MayBeContainer(std::string_view path, std::string_view head) {
  return path.ends_with(".br") || head.starts_with('%');
}

}  // namespace mpcmatch
