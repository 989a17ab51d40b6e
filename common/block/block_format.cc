#include "common/block/block_format.h"

#include <xxhash.h>
#ifdef __x86_64__
#include <xxh_x86dispatch.h>  // Makes the call below use the widest vectors that the CPU has.
#endif

namespace mpcmatch::block_format {

uint64_t ChecksumOf(std::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

}  // namespace mpcmatch::block_format
