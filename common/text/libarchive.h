#pragma once

#include <archive.h>
#include <archive_entry.h>

#include "common/base/status.h"

namespace mpcmatch {

// The functions of libarchive that are used here, without their `archive_`.
#define MPC_LIBARCHIVE_FUNCTIONS(each)                                                         \
  each(read_new) each(read_free) each(read_support_format_tar) each(read_support_format_zip)   \
      each(read_support_format_7zip) each(read_set_format_option) each(read_set_read_callback) \
          each(read_set_seek_callback) each(read_set_callback_data) each(read_open1)           \
              each(read_next_header) each(read_data_block) each(read_data_skip)                \
                  each(read_support_format_raw) each(read_support_format_empty)                \
                      each(read_support_filter_compress) each(filter_bytes) each(error_string) \
                          each(entry_pathname) each(entry_filetype) each(entry_hardlink)       \
                              each(entry_size) each(entry_is_data_encrypted)

// libarchive is loaded when the first archive is met. It brings an XML parser and ICU with it, and
// loading those would take longer than all of a small search.
struct Libarchive {
  // Thread-safe.
  static absl::StatusOr<const Libarchive*> Load();

#define MPC_DECLARE(name) decltype(&archive_##name) name;  // NOLINT(bugprone-macro-parentheses)
  MPC_LIBARCHIVE_FUNCTIONS(MPC_DECLARE)
#undef MPC_DECLARE
};

}  // namespace mpcmatch
