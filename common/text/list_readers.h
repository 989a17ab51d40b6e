// The readers of the three kinds of pattern list. Their errors and warnings name the file and line.
#pragma once

#include "common/text/list_file.h"

namespace mpcmatch {

// A pattern on each line that is not blank. The patterns are views of the file's text.
absl::StatusOr<ListEntries> ReadPlainList(const ListFile& file);

// A pattern for each FASTA record.
absl::StatusOr<ListEntries> ReadFastaList(const ListFile& file);

// A pattern for each row of a table.
absl::StatusOr<ListEntries> ReadTableList(const ListFile& file);

}  // namespace mpcmatch
