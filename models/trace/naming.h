// The names that a trace gives to memory and to values.
//
// The core form keeps little of types, so fields and pointers are also learnt from how a run uses
// them.
#pragma once

#include "models/trace/pointer_holders.h"
#include "models/trace/trace.h"

#include <map>

namespace handoff::interpreter {

class Naming {
public:
  Naming(const Problem& problem, const std::vector<Word>& layout);

  const std::vector<MemoryBlock>& blocks() const { return trace_.blocks; }

  /// A cell keeps its first name, so that the reuse of an address shows.
  void note_allocation(Word address, const Shape& shape);
  /// A block begins at each of `pointers`, and after each gap.
  void note_transfer(const Heap& state, const std::vector<Word>& pointers);
  /// After note_transfer(): takes the types that a contract declares for the action's pointers.
  void note_types(const InterfaceAction& action);
  /// After a run: names the other fields of each block whose struct is known by now.
  void name_remaining_fields();
  /// For Trace::pointers.
  std::vector<std::string> pointers_in(const Trace& trace) const;
  /// Learns the name of a field from the text of an access, such as "n->next".
  void note_access(Word address, std::string_view text);

  bool is_known(Word address) const { return places_.contains(address); }
  bool is_static(Word address) const {
    return is_known(address) && places_.at(address).block < statics_;
  }
  std::string cell(Word address) const;
  std::string plain_value(Word word) const { return describe_value(trace_, word); }
  /// `holder` is the text of what holds the value. Zero is NULL if that seems to be a pointer.
  std::string value(Word word, std::string_view holder);

private:
  struct Place {
    std::size_t block;
    std::size_t cell;
    bool has_field_name;
  };

  void begin_block(Word address);
  void add_cell(Word address, const std::string& suffix);

  const DeclaredTypes& types_;
  std::map<std::size_t, int> declared_records_; ///< By the index of a block.
  Trace trace_;                                 ///< Holds only the blocks.
  std::size_t statics_;
  std::map<Word, Place> places_;
  Holders pointer_holders_;
};

} // namespace handoff::interpreter
