// C's accesses as commands on cells, or on the locals of a variable.
#include "frontend/c/lowering/memory.h"

#include "frontend/c/lowering/globals.h"

#include <bit>

namespace handoff::c {

using Needs = command::Load::Needs;

/// Otherwise the bytes are in a variable's locals, or are read from a constant.
bool Memory::is_in_cells(const Value& address, Word size, bool is_read) {
  if (address.variable >= 0) return !variables_.holds(address, size);
  const auto place = address.object();
  if (!is_read || !place) return true;
  const Object& object = library_.program.objects[place->first];
  return !object.is_constant || place->second < 0 || place->second > object.size - size;
}

Pieces Memory::read_elsewhere(const Value& address, Word size) {
  if (address.variable >= 0) return variables_.read(address, size);
  const auto [object, offset] = *address.object();
  return initial_contents(library_.program, object, offset, size);
}

std::vector<Scalar> Memory::cells_of_access(const Value& address, int bytes) {
  // Nothing is to be learnt from an access through a null pointer.
  if (address.is_constant()) return {{0, std::min(bytes, word_bytes)}};
  return layouts_.access(variables_.view(address), bytes, code_.site);
}

Value Memory::at(const Value& address, const Scalar& cell) {
  return variables_.combine(Op::add, address, Value::of(cell.offset));
}

Needs Memory::needs_of_read(const Value& address) const {
  const auto place = address.object();
  const bool is_private = place && library_.program.objects[place->first].is_defined;
  return library_.stale_reads && !is_private ? Needs::former_share : Needs::any_share;
}

Pieces Memory::load(const Value& address, const std::vector<Scalar>& cells, Needs needs) {
  Pieces pieces;
  for (const Scalar& cell : cells) {
    const Value place = at(address, cell);
    const std::string text = spell_target(layouts_.types(), place.spelling, cell.bytes);
    const LocalId target = code_.add_local();
    code_.emit(command::Load{target, variables_.word(place), needs}, text);
    const View view = cell.bytes == word_bytes ? layouts_.target_of(place.view) : View{};
    Value value{.expr = Expr::local(target), .view = view, .spelling = {text, false, view}};
    if (layouts_.keeps_sign(place.view)) value.read_as = layouts_.types().domain(cell);
    pieces.push_back({cell.offset, cell.bytes, std::move(value)});
  }
  return pieces;
}

void Memory::store(const Value& address, const Scalar& cell, const Value& value) {
  const Value place = at(address, cell);
  code_.emit(command::Store{variables_.word(place), variables_.word(value)},
             spell_target(layouts_.types(), place.spelling, cell.bytes));
  if (cell.bytes == word_bytes && !value.is_constant() && !variables_.has_escape())
    layouts_.note_stored(place.view, value.view, code_.site);
}

void Memory::store(const Value& address, const std::vector<Scalar>& cells, const Pieces& pieces) {
  for (const Scalar& cell : cells)
    store(address, cell,
          variables_.to_keep(variables_.extract(pieces, cell.offset, cell.bytes), cell));
}

std::string Memory::primitive(const std::string& name, const Value& address, int bytes) const {
  return name + "(" + spell_address(layouts_.types(), address.spelling, bytes) + ")";
}

Pieces Memory::read(const Value& address, int bytes, bool is_atomic) {
  if (!is_in_cells(address, bytes, true)) return read_elsewhere(address, bytes);
  const std::vector<Scalar> cells = cells_of_access(address, bytes);
  const bool is_block = cells.size() > 1 && (is_atomic || bytes <= word_bytes);
  if (is_block) code_.emit(command::BeginAtomic{}, primitive("load", address, bytes));
  Pieces pieces = load(address, cells, needs_of_read(address));
  if (is_block) code_.emit(command::EndAtomic{});
  return pieces;
}

void Memory::write(const Value& address, int bytes, const Pieces& pieces, bool is_atomic) {
  if (!is_in_cells(address, bytes, false)) return variables_.write(address, bytes, pieces);
  const std::vector<Scalar> cells = cells_of_access(address, bytes);
  const bool is_block = cells.size() > 1 && (is_atomic || bytes <= word_bytes);
  if (is_block) code_.emit(command::BeginAtomic{}, primitive("store", address, bytes));
  store(address, cells, pieces);
  if (is_block) code_.emit(command::EndAtomic{});
}

Value Memory::update(const operation::Update& update, const std::string& text, const Value& address,
                     const Pieces& expected, const std::function<Change(const Pieces&)>& change) {
  using enum operation::Update::Mismatch;
  const std::vector<Scalar> cells = cells_of_access(address, update.bytes);
  code_.emit(command::BeginAtomic{}, text);
  const Pieces old = load(address, cells, Needs::whole);
  const auto [changed, condition] = change(old);
  const Label failure = code_.add_label();
  const auto proceed_if = [&](const Expr& matches) {
    code_.emit(update.mismatch == waits ? Command(command::Assume{matches})
                                        : command::Branch{matches, failure});
  };
  if (condition != Expr::constant(1)) proceed_if(condition);
  for (std::size_t index = 0; index < cells.size() && !expected.empty(); ++index) {
    const Scalar& cell = cells[index];
    const Value wanted = variables_.extract(expected, cell.offset, cell.bytes);
    const Expr matches = Expr::binary(Op::equal, variables_.extend(old[index].value, cell).expr,
                                      variables_.word(variables_.extend(wanted, cell)));
    proceed_if(matches);
  }
  if (update.mismatch == fails_also_spuriously) {
    const LocalId is_lucky = code_.add_local();
    code_.emit(command::Choose{is_lucky, Domain::boolean});
    code_.emit(command::Branch{Expr::local(is_lucky), failure});
  }
  store(address, cells, changed);

  // Each outcome sets a constant, so that the test of it can be skipped.
  const LocalId has_written = code_.add_local();
  const Label end = code_.add_label();
  for (const Word outcome : {1, 0}) {
    code_.emit(command::EndAtomic{});
    code_.emit(command::Assign{has_written, Expr::constant(outcome)});
    code_.jump(end);
    code_.move_to(outcome == 1 ? failure : end);
  }
  return {Expr::local(has_written)};
}

std::optional<Word> Memory::known_size(const Value& size) {
  if (!size.is_constant())
    code_.site.refuse("the size must be a constant");
  else if (size.expr.value < 0 || size.expr.value > max_object_bytes)
    code_.site.refuse("the size is above the limit of " + std::to_string(max_object_bytes) +
                      " bytes");
  else
    return size.expr.value;
  return std::nullopt;
}

std::vector<Scalar> Memory::known(std::optional<std::vector<Scalar>> cells) {
  if (cells) return std::move(*cells);
  code_.site.refuse("the scalars in this memory are unknown; use a pointer to its own type");
  return {};
}

/// Locals can be cut up in any way, so the memory decides unless it is untyped.
std::vector<Scalar> Memory::cells_beside(View memory, View other, Word size) {
  if (auto cells = layouts_.cells(memory, size, code_.site)) return std::move(*cells);
  return known(layouts_.common_cells(memory, other, size, code_.site));
}

void Memory::copy(const Value& target, const Value& source, const Value& size) {
  const Word bytes = known_size(size).value_or(0);
  if (bytes == 0) return;
  const bool from_cells = is_in_cells(source, bytes, true);
  const bool to_cells = is_in_cells(target, bytes, false);
  const View from = variables_.view(source);
  const View to = variables_.view(target);
  if (from_cells && to_cells) {
    const std::vector<Scalar> cells = known(layouts_.common_cells(to, from, bytes, code_.site));
    const Pieces pieces = load(source, cells, needs_of_read(source));
    for (std::size_t index = 0; index < cells.size(); ++index)
      store(target, cells[index], pieces[index].value);
    return;
  }
  Pieces pieces = from_cells ? load(source, cells_beside(from, to, bytes), needs_of_read(source))
                             : read_elsewhere(source, bytes);
  if (to_cells) return store(target, cells_beside(to, from, bytes), pieces);
  // The two may overlap.
  for (Piece& piece : pieces) {
    if (source.variable != target.variable || piece.value.is_fixed()) continue;
    const LocalId saved = code_.add_local();
    code_.emit(command::Assign{saved, piece.value.expr});
    piece.value = piece.value.held_in(saved);
  }
  variables_.write(target, bytes, pieces);
}

void Memory::fill(const Value& target, const Value& byte, const Value& size) {
  const Word bytes = known_size(size).value_or(0);
  const Value word =
      variables_.combine(Op::mul, variables_.combine(Op::zero_extend, byte, Value::of(8)),
                         Value::of(0x0101010101010101));
  Pieces pieces;
  for (Word offset = 0; offset < bytes; offset += word_bytes)
    pieces.push_back({offset, word_bytes, word});
  if (!is_in_cells(target, bytes, false)) return variables_.write(target, bytes, pieces);
  store(target, known(layouts_.cells(variables_.view(target), bytes, code_.site)), pieces);
}

Value Memory::allocate(View origin, const Value& size, const Value& alignment, bool is_zeroed) {
  const Word bytes = known_size(size).value_or(0);
  if (!alignment.is_constant() || !std::has_single_bit(std::uint64_t(alignment.expr.value)))
    code_.site.refuse("the alignment must be a constant power of two");
  const LocalId block = code_.add_local();
  Value pointer{.expr = Expr::local(block),
                .view = {library_.allocations.allocate(origin.type, bytes)}};
  if (bytes == 0) code_.site.refuse("a block of no bytes is not supported");
  const Shape shape = shape_of(layouts_.types(), pointer.view.type, bytes, alignment.expr.value);
  code_.emit(command::New{block, shape});
  for (std::size_t cell = 0; is_zeroed && cell < shape.offsets.size(); ++cell)
    code_.emit(command::Store{at(pointer, {shape.offsets[cell]}).expr, Expr::constant(0)});
  return pointer;
}

void Memory::free(const Value& pointer) {
  const Expr address = variables_.word(pointer);
  if (pointer.is_fixed())
    return code_.emit(command::Assert{Expr::constant(0), "what is freed was not allocated"});
  code_.emit(command::Delete{address, library_.allocations.free(pointer.view, code_.site)},
             pointer.spelling.view.offset == 0 ? pointer.spelling.text : "");
}

} // namespace handoff::c
