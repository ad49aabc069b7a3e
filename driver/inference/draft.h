// A candidate model of a source file, and its text.
#pragma once

#include "driver/inference/source_library.h"

namespace handoff::inference {

/// A condition on `result`, as a model writes it.
using Condition = std::string;
constexpr const char* always = "true";

/// What happens to the memory behind a parameter.
struct Passing {
  bool comes_in = false;
  Condition goes_back; ///< Empty for never.
  /// Of a pointer to a pointer: when the object that the call stores there goes out too.
  Condition delivers;

  bool is_borrowed() const { return comes_in && goes_back == always; }
};

struct MethodDraft {
  Signature signature;
  std::vector<Passing> parameters;
  bool gives_result = false;
  std::vector<Word> sentinels; ///< Results other than NULL that point to nothing.
  std::string list_link;       ///< If the result heads a list that goes out whole: its link.
  std::vector<std::string> more_required, more_ensured;
};

/// What a model may take for granted, and inference never does unasked.
struct Assumptions {
  enum class Zeroed : std::uint8_t { nothing, pointers, everything };

  bool stale_reads = false;
  std::vector<std::vector<std::string>> roles;
  std::vector<std::string> skipped;
  std::string runs_first;          ///< A function that is taken for `init`.
  std::string argument_limit;      ///< A condition on each integer argument, which is "{0}".
  Zeroed zeroed = Zeroed::nothing; ///< Of the records that come in.
};

/// The library keeps the elements of an array for good, and only one field of each changes hands.
struct Lending {
  Region pool;
  std::string field; ///< If empty, the elements go whole. It starts with only the first.
};

struct StandardSpecification {
  std::string declarations; ///< The include, and its constants.
  std::string initially;
  std::string library; ///< Its text.
  std::string claimed; ///< What follows `refines`.
};

struct Draft {
  std::vector<std::string> paths;
  std::vector<std::string> flags;
  std::vector<Region> regions;
  MemoryModel memory_model = MemoryModel::c11;
  std::vector<MethodDraft> methods;
  std::vector<Word> untyped_offsets{0}; ///< The cells behind a `void *` that changes hands.
  Assumptions assumptions;
  std::optional<Lending> lending;
  std::optional<StandardSpecification> specification;
  std::vector<std::string> notes; ///< Sentences for the user.

  bool has_method(const MethodDraft& method) const;
};

/// As a contract or a library declares it, without the semicolon.
std::string declaration_of(const Signature& method);
/// The address of each cell of the object, with whether it is a link.
std::vector<std::pair<std::string, bool>> cells_of(const Draft& draft, const Pointee& type,
                                                   const std::string& pointer);
/// What the library starts with; empty for nothing.
std::string initial_memory(const Draft& draft);
/// All that the draft says about memory, a declaration to a line.
std::vector<std::string> contract_lines(const Draft& draft);
/// The whole model, with comments. Its paths start from the folder of the file that it is for.
std::string model_text(const Draft& draft);

} // namespace handoff::inference
