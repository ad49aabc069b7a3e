// C's accesses as commands on cells, or on the locals of a variable.
#pragma once

#include "frontend/c/lowering/allocations.h"
#include "frontend/c/lowering/variables.h"

#include <functional>

namespace handoff::c {

/// What the methods of one library share while they are lowered.
struct LibraryContext {
  const Program& program;
  Model& model;
  Layouts& layouts;
  Allocations& allocations;
  bool stale_reads;
};

class Memory {
public:
  Memory(const LibraryContext& library, Code& code, Variables& variables)
      : library_(library), layouts_(library.layouts), code_(code), variables_(variables) {}

  Pieces read(const Value& address, int bytes, bool is_atomic);
  void write(const Value& address, int bytes, const Pieces& pieces, bool is_atomic);
  struct Change {
    Pieces contents;
    Expr condition; ///< For writing them.
  };
  /// `change` maps the old contents to the new. Gives whether it wrote.
  Value update(const operation::Update& update, const std::string& text, const Value& address,
               const Pieces& expected, const std::function<Change(const Pieces&)>& change);

  void copy(const Value& target, const Value& source, const Value& size);
  void fill(const Value& target, const Value& byte, const Value& size);
  /// `origin` is the untyped memory that stands for this call of `malloc`.
  Value allocate(View origin, const Value& size, const Value& alignment, bool is_zeroed);
  void free(const Value& pointer);

private:
  bool is_in_cells(const Value& address, Word size, bool is_read);
  Pieces read_elsewhere(const Value& address, Word size);
  std::vector<Scalar> cells_of_access(const Value& address, int bytes);
  std::vector<Scalar> known(std::optional<std::vector<Scalar>> cells);
  std::vector<Scalar> cells_beside(View memory, View other, Word size);
  std::optional<Word> known_size(const Value& size);
  Value at(const Value& address, const Scalar& cell);
  Pieces load(const Value& address, const std::vector<Scalar>& cells, command::Load::Needs needs);
  command::Load::Needs needs_of_read(const Value& address) const;
  void store(const Value& address, const Scalar& cell, const Value& value);
  void store(const Value& address, const std::vector<Scalar>& cells, const Pieces& pieces);
  std::string primitive(const std::string& name, const Value& address, int bytes) const;

  const LibraryContext& library_;
  Layouts& layouts_;
  Code& code_;
  Variables& variables_;
};

} // namespace handoff::c
