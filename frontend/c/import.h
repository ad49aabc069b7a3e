// `library L from "file.c"`: Clang's LLVM IR to core form.
#pragma once

#include "frontend/c/byte_ranges.h"
#include "frontend/c/sources.h"
#include "models/ir/model.h"

#include <llvm/Support/Error.h>

#include <functional>
#include <map>
#include <set>

namespace handoff {

/// A C type as contracts and specifications see it. Sizes and offsets are in bytes.
struct CType {
  enum class Kind : std::uint8_t { scalar, pointer, array, record };
  struct Field {
    std::string name;
    Word offset;
    int type;
    bool is_atomic = false; ///< Or an array of such.
  };

  Kind kind = Kind::scalar;
  Word size = 0;
  Word alignment = 1;
  int element = -1;            ///< What a pointer or an array holds; -1 for `void`.
  std::vector<Field> fields;   ///< Those of a union overlap.
  Domain domain = Domain::any; ///< Of a scalar.
  bool is_union = false;
  /// Also in a member. Such a base has no fixed offset, so it is none of the fields.
  bool has_virtual_base = false;
};

/// An `extern` object that the file does not define. It only names addresses, like `memory`.
struct CRegion {
  StaticId object;
  int type;
};

/// A function that is neither static nor inline. Its types are indices into CImport::types.
struct CFunction {
  std::string name;
  SourcePos pos;
  std::vector<std::pair<std::string, int>> parameters;
  int result = -1;
};

struct CImportRequest {
  std::string library_name;
  std::string path;
  std::vector<std::string> flags;              ///< Each string of `flags`, not yet split or vetted.
  std::optional<std::string> compile_commands; ///< Path of a compile_commands.json.
  std::string base_folder;                     ///< Relative paths in flags start here.
  bool stale_reads = false;
  std::function<void()> poll;             ///< See LoadOptions.
  std::vector<std::string> more_paths;    ///< Of the files that are linked with the first.
  std::vector<std::string> ignored_flags; ///< Each string of `ignore_flags`, not yet split.
  bool is_linked = false; ///< Whether a check runs a client or a layer `with` this library.
};

struct CImport {
  Component library;
  std::vector<CType> types;              ///< Types refer to each other by index.
  std::map<std::string, int> type_names; ///< Struct tags and typedefs.
  std::set<std::string> atomic_names;    ///< Those of them that are `_Atomic`.
  std::map<std::string, CRegion> regions;
  std::vector<CFunction> exported; ///< Also those that are refused, but not `init`.
  std::vector<c::WideAccess> wide_accesses;
  /// Functions that reach something unsupported, each with what to report if it is used.
  std::map<std::string, std::vector<c::Refusal>> refused_methods;
  std::vector<c::Refusal>
      refusals; ///< Of what runs first. If there are any, no method can be used.
};

/// Adds the file's statics, sources and inlined calls to `model`.
llvm::Expected<CImport> import_c(const CImportRequest& request, Model& model);

} // namespace handoff
