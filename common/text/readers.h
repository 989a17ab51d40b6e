// The readers of the formats. They return the sink's errors unchanged; their own name the source.
#pragma once

#include <memory>
#include <string>

#include "common/block/text_sink.h"
#include "common/text/format.h"
#include "common/text/source.h"

namespace mpcmatch {

// Decodes `source`, unless the format is raw, and writes its sections to `sink`.
absl::Status ReadText(std::unique_ptr<Source> source, TextFormat format,
                      const std::string& encoding, TextSink& sink);

// These take a source that has been decoded, and write a section for each sequence.
absl::Status ReadFasta(Source& source, TextSink& sink);
absl::Status ReadFastq(Source& source, TextSink& sink);

}  // namespace mpcmatch
