// C's loads, stores and atomic updates, on cells or on the locals of a variable.
#pragma once

#include "frontend/c/lowering/cell_access.h"

#include <functional>

namespace handoff::c {

class Memory {
public:
  explicit Memory(MethodContext& context)
      : context_(context), analysis_(context.analysis), code_(context.code),
        variables_(context.variables) {}

  Pieces read(const operation::Read& read, const Value& address);
  void write(const operation::Write& write, const Value& address, const Pieces& pieces);
  struct Change {
    Pieces contents;
    Expr condition; ///< For writing them.
  };
  /// `change` maps the old contents to the new. Gives whether it wrote.
  Value update(const operation::Update& update, const std::string& text, const Value& address,
               const Pieces& expected, const std::function<Change(const Pieces&)>& change);

  /// Otherwise the bytes are in a variable's locals, or are read from a constant.
  bool is_in_cells(const Value& address, Word size, bool is_read);
  Pieces read_elsewhere(const Value& address, Word size);
  command::Load::Needs needs_of_read(const Value& address) const;
  /// Notes that code depends on all of these bytes, if they are a variable's.
  void note_padding_read(const Value& address, Word size);

  /// The places whose contents an access to `targets` may see or change. Those are more if the
  /// pointer's offsets are only a guess.
  Targets reached(const Value& address, Targets targets, Word bytes);
  /// The places that must be split alike for an access. In C, a guess is trusted for that if the
  /// access may reach memory that a client can own, which cannot be split.
  Targets places_of(const Value& address, Targets guessed, Word bytes);
  /// What a read of at most a word may give.
  ValueSet recall(const Targets& targets, int bytes);
  /// Tells the analysis of a store. One that is not certain may also not happen.
  void remember(const Value& address, const Targets& targets, Stored stored, bool is_certain);

private:
  Targets locate(const Value& address, int bytes, bool is_written, bool needs_alignment);
  /// Emits `body` for the places, or once for each way in which they lie in an anchored record.
  /// Gives it whether there are several.
  void for_each_phase(const Value& address, const Targets& targets, int bytes,
                      const std::function<void(CellAccess&, bool)>& body);
  Pieces as_words(const Pieces& cells, const Targets& targets, int bytes);
  void remember_words(const Value& address, const Targets& targets, int bytes, const Pieces& pieces,
                      bool is_certain);
  std::string primitive(const std::string& name, const Value& address, int bytes) const;

  MethodContext& context_;
  Analysis& analysis_;
  Code& code_;
  Variables& variables_;
};

} // namespace handoff::c
