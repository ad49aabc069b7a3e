// `memcpy`, `memmove`, `memset` and `memcmp`: a step for each cell, and a case for each size.
#include "frontend/c/lowering/runs.h"

#include "frontend/c/builder.h"
#include "frontend/c/lowering/checks.h"

#include <fmt/core.h>

namespace handoff::c {
namespace {

constexpr Word max_run_sizes = 129;
/// In C++, the sizes after so many more than the least are beyond a limit.
constexpr Word max_followed_sizes = 16;
/// Of a longer copy, the analysis knows only what it moves as a whole.
constexpr Word max_followed_bytes = 256;

/// A word that orders as the bytes do, from the first.
Expr first_byte_highest(const Expr& value, int bytes) {
  Expr swapped = extend(value, 8, false);
  for (int byte = 1; byte < bytes; ++byte)
    swapped = binary(Op::bit_or, binary(Op::shl, swapped, 8),
                     extend(binary(Op::lshr, value, Word{8} * byte), 8, false));
  return swapped;
}

} // namespace

/// The most bytes that can lie from the address to the end of what it points into.
Word Runs::room_at(const Value& address) const {
  Word room = 0;
  for (const auto& [id, offsets] : address.values.targets) {
    const Area& area = analysis_.areas[id];
    room = std::max(room, area.kind == Area::Kind::client
                              ? max_offset
                              : area.size - (address.values.has_exact_offsets()
                                                 ? std::max<Word>(offsets.low, 0)
                                                 : 0));
  }
  return room;
}

void Runs::for_each_size(const Value& size, const std::vector<const Value*>& addresses,
                         const std::function<void(Word)>& body) {
  const Range all = size.values.range();
  const Value* tightest = addresses.front();
  Word room = INT64_MAX;
  for (const Value* address : addresses) {
    if (!size.is_constant()) variables_.word(*address);
    Word own = room_at(*address);
    if (address->enclosure && address->enclosure->size > 0)
      own = std::min(own, address->enclosure->size);
    if (own < room) tightest = address;
    room = std::min(room, own);
  }
  if (size.is_constant() && all.low >= 0 && all.low <= max_object_bytes) {
    if (all.low > 0) body(all.low);
    return;
  }
  Range sizes = all.clamped(0, room);
  const bool is_cut =
      context_.library.program.has_cpp && !sizes.has_at_most(max_followed_sizes + 1);
  if (is_cut) sizes = sizes.clamped(0, sizes.low + max_followed_sizes * sizes.stride);
  if (!sizes.has_at_most(max_run_sizes) || sizes.high > max_object_bytes)
    return code_.site.refuse(fmt::format(
        "the size must have at most {} possible values, up to {} bytes; test it against a small "
        "bound first, or set it in `void init(void)`",
        max_run_sizes, max_object_bytes));
  if (variables_.has_escape()) return;
  const Label end = code_.add_label();
  sizes.for_each([&](Word bytes) {
    code_.add_case(binary(Op::equal, size.expr, bytes), end, [&] {
      if (bytes > 0) body(bytes);
    });
  });
  if (is_cut) {
    code_.give_up(fmt::format("a run of more than {} bytes whose size varies", sizes.high));
    return code_.move_to(end);
  }
  const std::string name = tightest->enclosure && tightest->enclosure->period == 0
                               ? tightest->enclosure->name
                               : tightest->spelling.text;
  code_.forbid(number(1), "{} bytes do not fit in " + (name.empty() ? "the block" : name),
               {size.expr});
  code_.jump(end);
  code_.move_to(end);
}

Runs::Side Runs::locate(const Value& address, Word bytes, bool is_read) {
  Side side{address, bytes, memory_.is_in_cells(address, bytes, is_read),
            memory_.places_of(address, require_enclosed(context_, address, bytes), bytes)};
  if (!side.is_in_cells) side.targets.clear();
  side.reached = memory_.reached(address, side.targets, bytes);
  if (!is_read) require_writable(context_, address, side.targets);
  return side;
}

/// If the other side is a variable, its scalars are as good as loads or stores of this side.
void Runs::note_scalars(const Side& side, const Side& other) {
  if (!side.is_in_cells || other.is_in_cells || other.address.variable < 0) return;
  const bool is_shared = std::ranges::any_of(
      side.targets, [&](const auto& target) { return analysis_.areas[target.first].is_shared; });
  for (const Variables::Slot& slot : variables_.slots(other.address, side.bytes))
    if (slot.is_padding ? analysis_.reads_padding && !is_shared : slot.type >= 0 || !is_shared)
      analysis_.cells.note_access(shifted(side.targets, Range::of(slot.offset)), slot.bytes);
}

Pieces Runs::load(const Side& side) {
  if (!side.is_in_cells) return memory_.read_elsewhere(side.address, side.bytes);
  return CellAccess(context_, side.address, side.targets, side.bytes)
      .load(memory_.needs_of_read(side.address));
}

/// The parts of a copy that the analysis follows: words, halved down to the scalars of either side.
std::vector<Scalar> Runs::chunks(const Side& side, const Side& other) const {
  const auto is_scalar = [&](Word at, int bytes) {
    return std::ranges::any_of(std::array{&side, &other}, [&](const Side* each) {
      if (each->targets.empty()) return false;
      const auto& [area, offsets] = *each->targets.begin();
      return analysis_.areas.scalar_at(area, offsets.clamped(0, max_offset).low + at, bytes) >= 0;
    });
  };
  std::vector<Scalar> found;
  for (Word at = 0; at < side.bytes; at = found.back().end()) {
    int bytes = word_bytes;
    while (at % bytes != 0 || at + bytes > side.bytes) bytes /= 2;
    for (int smaller = bytes; smaller > 1 && !is_scalar(at, bytes); smaller /= 2)
      if (is_scalar(at, smaller) || (smaller < bytes && is_scalar(at + smaller, smaller)))
        bytes = smaller;
    found.push_back({at, bytes});
  }
  return found;
}

void Runs::remember_copy(const Side& target, const Side& source, bool is_certain) {
  std::vector<std::pair<Range, Stored>> moved;
  if (target.bytes > max_followed_bytes) {
    const Word last = target.bytes - word_bytes;
    for (const Range& at : {Range::between(0, last).multiples_of(word_bytes), Range::of(last)})
      moved.push_back({at, {word_bytes, memory_.recall(shifted(source.reached, at), word_bytes)}});
  } else {
    for (const Scalar& chunk : chunks(target, source)) {
      const Range at = Range::of(chunk.offset);
      moved.push_back(
          {at, {chunk.bytes, memory_.recall(shifted(source.reached, at), chunk.bytes)}});
    }
  }
  for (const auto& [at, stored] : moved)
    memory_.remember(target.address, shifted(target.reached, at), stored, is_certain);
}

void Runs::copy(const Side& target, const Side& source, bool is_certain) {
  analysis_.cells.note_run(target.targets, source.targets, target.bytes);
  note_scalars(target, source);
  note_scalars(source, target);
  Pieces pieces = load(source);
  if (target.is_in_cells) {
    for (const Piece& piece : pieces) variables_.word(piece.value);
    CellAccess(context_, target.address, target.targets, target.bytes).store(pieces);
    if (variables_.has_escape()) return;
    if (source.is_in_cells) return remember_copy(target, source, is_certain);
    for (const Scalar& chunk : chunks(target, source))
      memory_.remember(target.address, shifted(target.reached, Range::of(chunk.offset)),
                       {chunk.bytes, variables_.extract(pieces, chunk.offset, chunk.bytes).values},
                       is_certain);
    return;
  }
  Pieces scalars;
  for (const Scalar& slot : variables_.slots(target.address, target.bytes)) {
    Value value = variables_.extract(pieces, slot.offset, slot.bytes);
    if (source.is_in_cells)
      value = value.knowing(
          memory_.recall(shifted(source.reached, Range::of(slot.offset)), slot.bytes));
    // The two may overlap.
    if (source.address.variable == target.address.variable)
      value = hold(code_, code_.add_local(), std::move(value));
    scalars.push_back({slot.offset, slot.bytes, std::move(value)});
  }
  variables_.write(target.address, target.bytes, scalars);
}

void Runs::copy(const Value& target, const Value& source, const Value& size, bool may_overlap) {
  for_each_size(size, {&target, &source}, [&](Word bytes) {
    const Side from = locate(source, bytes, true);
    const Side to = locate(target, bytes, false);
    if (!may_overlap) require_apart(context_, target, source, bytes);
    copy(to, from, size.is_constant());
  });
}

void Runs::fill(const Value& target, const Value& byte, const Value& size) {
  const Value word =
      variables_.combine(Op::mul, variables_.combine(Op::zero_extend, byte, Value::of(8)),
                         Value::of(0x0101010101010101));
  for_each_size(size, {&target}, [&](Word bytes) {
    Pieces pieces;
    for (Word offset = 0; offset < bytes; offset += word_bytes)
      pieces.push_back({offset, word_bytes, word});
    const Side side = locate(target, bytes, false);
    if (!side.is_in_cells) return variables_.write(target, bytes, pieces);
    analysis_.cells.note_run(side.targets, {}, bytes);
    CellAccess(context_, target, side.targets, bytes).store(pieces);
    memory_.remember(target, side.reached,
                     {bytes, word.expr == number(0) ? ValueSet::of(0) : ValueSet{}},
                     size.is_constant());
  });
}

/// The comparison may find a client's pointer to be an address in the library.
void Runs::note_tests(const Side& first, const Side& second, const std::vector<Pieces>& contents) {
  const auto values_at = [&](const Side& side, const Pieces& pieces, const Scalar& chunk) {
    if (!side.is_in_cells) return variables_.extract(pieces, chunk.offset, chunk.bytes).values;
    return memory_.recall(shifted(side.reached, Range::of(chunk.offset)), chunk.bytes);
  };
  for (const Scalar& chunk : chunks(first, second)) {
    const ValueSet left = values_at(first, contents[0], chunk);
    const ValueSet right = values_at(second, contents[1], chunk);
    analysis_.areas.note_test(left, right, true);
    analysis_.areas.note_test(right, left, true);
  }
}

void Runs::compare(const Side& first, const Side& second, LocalId result, Label end) {
  analysis_.cells.note_comparison(first.targets, second.targets, first.bytes);
  std::set<Word> cuts{0, first.bytes};
  std::vector<Pieces> sides;
  for (const Side* side : {&first, &second}) {
    memory_.note_padding_read(side->address, side->bytes);
    note_scalars(*side, side == &first ? second : first);
    for (const Piece& piece : sides.emplace_back(load(*side))) {
      variables_.word(piece.value);
      for (const Word cut : {piece.offset, piece.end()})
        cuts.insert(std::clamp<Word>(cut, 0, first.bytes));
    }
  }
  if (!variables_.has_escape()) note_tests(first, second, sides);
  for (Word at = 0; at < first.bytes;) {
    const auto bytes = int(std::min<Word>(*cuts.upper_bound(at) - at, word_bytes));
    const Expr left = extend(variables_.extract(sides[0], at, bytes).expr, Word{8} * bytes, false);
    const Expr right = extend(variables_.extract(sides[1], at, bytes).expr, Word{8} * bytes, false);
    code_.add_case(differs(left, right), end, [&] {
      const Expr is_less =
          binary(Op::uless, first_byte_highest(left, bytes), first_byte_highest(right, bytes));
      code_.emit(command::Assign{result, Expr::select(is_less, number(-1), number(1))});
    });
    at += bytes;
  }
}

Value Runs::compare(const Value& first, const Value& second, const Value& size) {
  const LocalId result = code_.add_local();
  const Label end = code_.add_label();
  code_.emit(command::Assign{result, number(0)});
  for_each_size(size, {&first, &second}, [&](Word bytes) {
    const Side left = locate(first, bytes, true);
    compare(left, locate(second, bytes, true), result, end);
  });
  code_.jump(end);
  code_.move_to(end);
  return {Expr::local(result), {Range::between(-1, 1)}};
}

} // namespace handoff::c
