// The readers of the formats. They return the sink's errors unchanged; their own name the source.
#pragma once

#include <memory>
#include <string>

#include "common/text/format.h"
#include "common/text/record_sink.h"
#include "common/text/source.h"

namespace mpcmatch {

// Gives `source` decoded if `format` is one of text, and else as it is.
absl::StatusOr<std::unique_ptr<Source>> DecodeFor(TextFormat format, std::unique_ptr<Source> source,
                                                  const std::string& encoding);

// Writes the sections of such a source to `sink`.
absl::Status ReadDecoded(Source& source, TextFormat format, RecordSink& sink);

// In a text, digits number the positions. In a pattern they count repeats.
enum class Digits { kDrop, kKeep };

// These take a source that has been decoded, and write a section for each sequence.
absl::Status ReadFasta(Source& source, RecordSink& sink, Digits digits = Digits::kDrop);
absl::Status ReadFastq(Source& source, RecordSink& sink);
absl::Status ReadSam(Source& source, RecordSink& sink);
absl::Status ReadGenbank(Source& source, RecordSink& sink);
absl::Status ReadEmbl(Source& source, RecordSink& sink);
// These take one that has been decompressed.
absl::Status ReadBam(Source& source, RecordSink& sink);
absl::Status ReadTwoBit(Source& source, RecordSink& sink);

}  // namespace mpcmatch
