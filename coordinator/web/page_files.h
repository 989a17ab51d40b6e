#pragma once

#include <span>
#include <string_view>

namespace mpcmatch {

struct PageFile {
  std::string_view path;  // Such as "/main.js".
  std::string_view bytes;
};

// The files of the folder page/. embed.cmake writes the definition.
std::span<const PageFile> PageFiles();

}  // namespace mpcmatch
