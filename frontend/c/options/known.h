// What Handoff knows of the options of GCC and Clang.
#pragma once

#include <llvm/ADT/StringRef.h>

#include <cstdint>

namespace handoff::c {

enum class Treatment : std::uint8_t {
  refused,    ///< It is unknown, or it changes the program in a way that Handoff cannot follow.
  passed,     ///< It is given to Clang, and neither loads code nor writes a file.
  only_cpp,   ///< Passed for C++, and ignored for C.
  incidental, ///< It is passed, and only defines a macro that says how the code is generated.
  ignored,    ///< It changes neither the preprocessed text nor its meaning.
  output,     ///< The same, but it asks for a file to be written.
  optimises,
  sanitises,
  forwards, ///< Its value is an option for the preprocessor or the compiler proper.
};

/// An option whose value is attached or is the next argument.
struct ValuedOption {
  llvm::StringRef name;
  Treatment treatment;
  llvm::StringRef joined = ""; ///< How it is passed on, before the value.
  bool is_path = false;
};

/// The option that the argument begins with, or null.
const ValuedOption* find_valued_option(llvm::StringRef argument);

/// Of an option for the linker.
bool renames_symbols(llvm::StringRef option);

/// Of an option that is one argument.
Treatment treatment_of(llvm::StringRef option);

} // namespace handoff::c
