# The build step of handoff_embed: writes OUTPUT, in which FUNCTION returns the bytes of FILES.
set(entries "")
foreach(file ${FILES})
  cmake_path(GET file FILENAME name)
  file(SIZE ${file} size)
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${bytes}")
  string(APPEND entries "      {\"${name}\", {\"${escaped}\", ${size}}},\n")
endforeach()

file(WRITE ${OUTPUT} "// Written by cmake/WriteEmbedded.cmake.
#include <map>
#include <string_view>

#pragma GCC diagnostic ignored \"-Woverlength-strings\"

namespace handoff {

const std::map<std::string_view, std::string_view>& ${FUNCTION}() {
  static const std::map<std::string_view, std::string_view> files{
${entries}  };
  return files;
}

} // namespace handoff
")
