// What the importer knows of a source file, in the terms that a model needs.
#pragma once

#include "frontend/c/import.h"

namespace handoff::inference {

/// What a pointer points to.
struct Pointee {
  struct Cell {
    Word offset = 0;
    std::string field; ///< The member of the record that it lies in.
    std::string path;  ///< What follows `->`.
    bool is_pointer = false;
    bool is_link = false; ///< It points to another such object.
  };

  std::string name = "void"; ///< Of its type, if a model can name that.
  std::vector<Cell> cells;   ///< Empty if the type does not say.
  bool is_record = false;

  bool has_fields() const { return is_record && name != "void"; }
};

/// The type of a parameter or a result.
struct WordType {
  std::string spelling; ///< Ready for a name to follow: "int " or "node *".
  bool is_bool = false;
  bool is_narrow = false;
  std::optional<Pointee> target;
  std::optional<Pointee> inner_target; ///< Of a pointer to a pointer.
};

struct Signature {
  struct Parameter {
    std::string name; ///< It means nothing else in the model.
    WordType type;
  };

  std::string name;
  std::vector<Parameter> parameters;
  std::optional<WordType> result;

  bool is_bare() const { return parameters.empty() && !result; }
};

/// An `extern` object that no file defines.
struct Region {
  std::string name; ///< As a model spells it.
  Word length = 0;  ///< Zero unless it is a short array of records.
  Pointee element;
};

struct SourceLibrary {
  std::vector<Signature> methods; ///< In the order of the source.
  std::vector<Region> regions;
  /// Exported functions that cannot be methods, each with the reasons.
  std::vector<std::pair<std::string, std::vector<c::Refusal>>> refused;
  MemoryModel memory_model = MemoryModel::c11;
  std::vector<std::string> counters; ///< Globals that are only counted up, or only down.
  bool has_state = false;
};

/// `model` has just the library that `imported` gave. The functions of `linked` files are no
/// methods.
SourceLibrary describe_library(const CImport& imported, const Model& model,
                               const std::vector<std::string>& linked);

} // namespace handoff::inference
