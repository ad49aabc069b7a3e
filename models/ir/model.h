// Everything that a model file declares, in core form.
#pragma once

#include "models/ir/contract.h"
#include "models/ir/declared_types.h"
#include "models/ir/routine.h"

#include <algorithm>
#include <climits>
#include <optional>
#include <set>
#include <string_view>

namespace handoff {

/// A global or a `memory` region. Its address is any aligned place in its window, apart from
/// every other static.
struct Static {
  std::string name;
  Shape shape;
  Word size = 1;           ///< Above every offset of the shape.
  bool is_private = false; ///< A library's global, which lies in `private_window`.
  /// It has a part for each thread, whose address no other thread can learn.
  bool is_per_thread = false;

  Window window() const { return is_private ? private_window : shared_window; }
};

struct Collection {
  std::string name;
  CollectionKind kind;
};

/// A library or a client. It starts with its globals, all zero, and a state that satisfies
/// `initially`, which is its footprint. Then `init` runs alone, with `tid` zero.
struct Component {
  std::string name;
  SourcePos pos;
  bool is_client = false;
  std::vector<StaticId> globals;
  std::vector<Collection> collections;
  ClosedAssertion initially;
  std::optional<Routine> init;   ///< Begins with the initialisers of the globals.
  std::vector<Routine> methods;  ///< Every function that a contract or a client may name.
  std::vector<Routine> threads;  ///< Of a client: threads 1, 2 and so on.
  bool stale_reads = false;      ///< Whether any Load needs only a former share.
  bool weak_orders = false;      ///< C code with memory orders weaker than seq_cst.
  int most_threads = INT_MAX;    ///< That have copies of the `_Thread_local` variables of C code.
  bool is_interface_set = false; ///< Made from recorded histories, not from code.
  /// Code that is legal but likely a slip, and its cure. A violation mentions these.
  std::vector<std::pair<SourcePos, std::string>> doubts;
};

struct Bounds {
  int threads = 2;
  int calls = 4;
  int unroll = 4;
  int depth = 0; ///< Of recursive predicates; 0 derives it from the other bounds.

  /// How many applications of one predicate may be nested.
  int predicate_depth() const { return depth > 0 ? depth : std::max(calls, unroll) + 1; }
  friend bool operator==(const Bounds&, const Bounds&) = default;
};

/// A library in the role of a specification: `S` or `atomic S`.
struct Specification {
  int component = -1;
  bool atomic = false;
};

/// `with L`, and optionally `via S under C`: what answers the calls that the subject makes.
struct InnerLibrary {
  int component = -1;
  std::optional<Specification> via;
  int contract = -1; ///< With `via` only.
};

/// What a check can ask for beside its claim.
enum class Property : std::uint8_t { terminates, lock_free, leak_free };

/// Components and contracts are indices into the Model, and -1 where the claim has none.
struct Check {
  enum class Claim : std::uint8_t {
    safe,    ///< Of a library under `contract`; of a client under `contract` or with `inner`.
    refines, ///< By the frame rule if there is a `base`.
    precise,
    extends, ///< `contract` extends `base`.
  };

  std::string name;
  SourcePos pos;
  std::string text; ///< The claim as written, without its bounds.
  Claim claim = Claim::safe;
  int subject = -1;
  int contract = -1;
  Specification specification;
  int base = -1;
  std::optional<ClosedAssertion> extra_state; ///< The frame rule's I.
  std::optional<InnerLibrary> inner;
  Bounds bounds;
  MemoryModel memory_model = MemoryModel::sc;
  std::set<Property> properties;
};

struct Model {
  std::vector<SourceFile> files;
  std::vector<InlinedCall> inlined_calls;
  std::vector<Static> statics;
  std::vector<Predicate> predicates;
  std::vector<Contract> contracts;
  std::vector<Component> components;
  std::vector<Check> checks;
  DeclaredTypes types;
};

/// "path:line", or nothing for a place that is in no file.
inline std::string describe_place(const Model& model, SourcePos pos) {
  if (pos.file < 0) return "";
  const std::string& path = model.files.at(std::size_t(pos.file)).path;
  return pos.line > 0 ? path + ":" + std::to_string(pos.line) : path;
}

/// The element of `items` with this name, or null.
template <class Named>
const Named* find_named(const std::vector<Named>& items, std::string_view name) {
  for (const Named& item : items)
    if (item.name == name) return &item;
  return nullptr;
}

} // namespace handoff
