// Tells the kinds of pattern list apart. Any line could be a pattern, so a list is taken for FASTA
// or for a table only if its name says so or its content leaves no doubt. Weaker signs are left to
// warnings.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "common/text/list_file.h"

namespace mpcmatch {

enum class ListKind { kPlain, kFasta, kTable };

// Fails for a file that is no list at all, such as a workbook.
absl::StatusOr<ListKind> DetectListKind(const ListFile& file);

// Whether `text` is a stretch of nucleotides that could hardly be a word.
bool LooksLikeBases(std::string_view text);

// If the start of `text` resembles a table, the line of a row that shows it.
std::optional<uint64_t> FindTableRow(std::string_view text);

// If the start of `text` alternates between '>' lines and others, the line of the first.
std::optional<uint64_t> FindFastaHeader(std::string_view text);

}  // namespace mpcmatch
