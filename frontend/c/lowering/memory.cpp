// C's loads, stores and atomic updates, on cells or on the locals of a variable.
#include "frontend/c/lowering/memory.h"

#include "frontend/c/lowering/checks.h"
#include "frontend/c/lowering/globals.h"

#include <fmt/core.h>

#include <bit>

namespace handoff::c {

using Needs = command::Load::Needs;

namespace {

/// The alignment that an access of this size has, as a rule.
Word step_of(Word bytes) { return std::min<Word>(Range::of(bytes).alignment(), word_bytes); }

} // namespace

bool Memory::is_in_cells(const Value& address, Word size, bool is_read) {
  if (address.variable >= 0) return !variables_.holds(address, size);
  const auto place = address.object();
  if (!is_read || !place) return true;
  const Object& object = context_.library.program.objects[place->first];
  return !object.is_constant || place->second < 0 || place->second > object.size - size;
}

Pieces Memory::read_elsewhere(const Value& address, Word size) {
  if (address.variable >= 0) return variables_.read(address, size);
  const auto [object, offset] = *address.object();
  return initial_contents(analysis_.areas, object, offset, size);
}

Needs Memory::needs_of_read(const Value& address) const {
  const auto place = address.object();
  const bool is_private = place && context_.library.program.objects[place->first].is_defined;
  return context_.library.stale_reads && !is_private ? Needs::former_share : Needs::any_share;
}

void Memory::note_padding_read(const Value& address, Word size) {
  if (address.variable < 0 || analysis_.reads_padding) return;
  for (const Variables::Slot& slot : variables_.slots(address, size))
    analysis_.reads_padding |= slot.is_padding;
  if (analysis_.reads_padding) analysis_.areas.note_change();
}

Targets Memory::reached(const Value& address, Targets targets, Word bytes) {
  if (address.values.has_exact_offsets()) return targets;
  const Range steps = apply(Op::mul, any_offset(), Range::of(step_of(bytes)));
  for (auto& [area, offsets] : targets) {
    analysis_.areas.learn(area, &Area::is_packed);
    if (analysis_.areas[area].kind != Area::Kind::client)
      offsets = apply(Op::add, offsets, steps).clamped(-max_offset, max_offset);
  }
  return targets;
}

Targets Memory::places_of(const Value& address, Targets guessed, Word bytes) {
  const auto is_shared = [&](const auto& target) {
    return analysis_.areas[target.first].is_shared;
  };
  if (address.values.has_exact_offsets() || guessed.empty() ||
      (!context_.library.program.has_cpp && llvm::any_of(guessed, is_shared)))
    return guessed;
  // The low bits of the address show whether the guess is right up to a multiple of `step`.
  Word step = step_of(bytes);
  Range low_bits;
  for (const auto& [id, offsets] : guessed) {
    const Area& area = analysis_.areas[id];
    step = std::min(step, area.kind == Area::Kind::client ? 1 : area.alignment);
    low_bits = join(low_bits, offsets);
  }
  if (!low_bits.is_constant()) step = std::min(step, Range::of(low_bits.stride).alignment());
  if (step > 1)
    code_.emit(command::Assert{
        Expr::binary(Op::equal, Expr::binary(Op::bit_and, address.expr, Expr::constant(step - 1)),
                     Expr::constant(low_bits.low & (step - 1))),
        std::string(beyond_limit) + "a pointer whose alignment is changed by shifts or masks"});
  const Range steps = apply(Op::mul, any_offset(), Range::of(step));
  for (auto& [area, offsets] : guessed)
    offsets = apply(Op::add, offsets, steps).clamped(-max_offset, max_offset);
  return guessed;
}

ValueSet Memory::recall(const Targets& targets, int bytes) {
  ValueSet values =
      analysis_.summary.read(targets, bytes, context_.snapshot ? &*context_.snapshot : nullptr);

  for (const auto& [id, offsets] : targets) {
    const Area& area = analysis_.areas[id];
    if (context_.library.stale_reads && (area.is_freed || area.kind == Area::Kind::stack))
      values.numbers = Range::any();
  }
  return values;
}

void Memory::remember(const Value& address, const Targets& targets, Stored stored,
                      bool is_certain) {
  const auto is_unpublished = [&](const auto& target) {
    return variables_.is_unpublished(analysis_.areas.block_of(target.first));
  };
  const bool is_by_maker = address.values.is_new && address.values.has_exact_offsets() &&
                           llvm::all_of(targets, is_unpublished);
  for (const auto& [id, offsets] : stored.value.targets) {
    const AreaId block = analysis_.areas.block_of(id);
    if (!is_by_maker || !llvm::all_of(targets, [&](const auto& target) {
          return analysis_.areas.block_of(target.first) == block;
        }))
      variables_.note_published(block);
  }
  stored.value.is_new = false;
  if (stored.bytes == word_bytes && !stored.value.targets.empty() && !targets.empty()) {
    const auto& [area, offsets] = *targets.begin();
    const TypeId slot =
        analysis_.areas.scalar_at(area, offsets.clamped(0, max_offset).low, word_bytes);
    const ValueSet converted =
        analysis_.areas.convert(stored.value, analysis_.types().target_of(slot));
    if (targets.size() == 1) stored.value = converted;
  }
  for (const auto& [id, offsets] : targets)
    if (const Area& area = analysis_.areas[id]; area.whole >= 0 && !area.has_varying_size)
      remember(address, {{area.whole, offsets}}, {stored.bytes, {}}, false);
  analysis_.summary.write(targets, stored,
                          context_.snapshot ? Writer::init
                          : is_by_maker     ? Writer::maker
                                            : Writer::method);
  if (context_.snapshot) context_.snapshot->write(analysis_.areas, targets, stored, is_certain);
}

Targets Memory::locate(const Value& address, int bytes, bool is_written, bool needs_alignment) {
  Targets targets = require_enclosed(context_, address, bytes);
  if (is_written) require_writable(context_, address, targets);
  if (needs_alignment && std::has_single_bit(unsigned(bytes)))
    require_aligned(context_, address, targets, bytes,
                    fmt::format("an atomic access of {0} bytes is not aligned to {0}", bytes));
  return places_of(address, std::move(targets), bytes);
}

void Memory::for_each_phase(const Value& address, const Targets& targets, int bytes,
                            const std::function<void(CellAccess&, bool)>& body) {
  const auto access_at = [&](const Targets& places, bool is_one_of_several) {
    analysis_.cells.note_access(places, bytes);
    CellAccess access(context_, address, places, bytes);
    body(access, is_one_of_several);
  };
  const std::optional<Enclosure>& from = address.enclosure;
  if (!from || from->period == 0 || from->offsets.stride % from->period == 0 || bytes > word_bytes)
    return access_at(targets, false);
  const Range period = Range::of(from->period);
  const Range offsets = from->offsets.clamped(-max_offset, max_offset);
  const Word bias = from->period * max_offset; // So that the remainder is not negative.
  const Expr distance = Expr::binary(Op::sub, address.expr, from->start);
  const Expr phase = Expr::binary(Op::urem, Expr::binary(Op::add, distance, Expr::constant(bias)),
                                  Expr::constant(from->period));
  const Label end = code_.add_label();
  apply(Op::urem, apply(Op::add, offsets, Range::of(bias)), period).for_each([&](Word each) {
    const Range alike = apply(Op::add, apply(Op::mul, any_offset(), period), Range::of(each));
    code_.add_case(Expr::binary(Op::equal, phase, Expr::constant(each)), end, [&] {
      access_at(shifted(from->starts, alike.clamped(offsets.low, offsets.high)), true);
    });
  });
  code_.forbid(Expr::constant(1), "an access is {} bytes from its object", {distance});
  code_.jump(end);
  code_.move_to(end);
}

Pieces Memory::as_words(const Pieces& cells, const Targets& targets, int bytes) {
  Pieces words;
  for (int at = 0; at < bytes; at += word_bytes) {
    const int size = std::min(bytes - at, word_bytes);
    words.push_back({at, size,
                     variables_.extract(cells, at, size)
                         .knowing(recall(shifted(targets, Range::of(at)), size))});
  }
  return words;
}

void Memory::remember_words(const Value& address, const Targets& targets, int bytes,
                            const Pieces& pieces, bool is_certain) {
  for (int at = 0; at < bytes; at += word_bytes) {
    const Scalar word{at, std::min(bytes - at, word_bytes)};
    const Value value = variables_.extract(pieces, at, word.bytes);
    variables_.word(value);
    if (!variables_.has_escape())
      remember(address, shifted(targets, Range::of(at)), {word.bytes, value.values}, is_certain);
  }
}

std::string Memory::primitive(const std::string& name, const Value& address, int bytes) const {
  return name + "(" + spell_address(analysis_.types(), address.spelling, bytes) + ")";
}

Pieces Memory::read(const operation::Read& read, const Value& address) {
  const int bytes = read.bytes;
  if (!is_in_cells(address, bytes, true)) {
    require_enclosed(context_, address, bytes);
    note_padding_read(address, bytes);
    return read_elsewhere(address, bytes);
  }
  const Targets targets = locate(address, bytes, false, read.is_atomic && read.needs_alignment);
  Pieces cells;
  const LocalId word = code_.add_local();
  for_each_phase(address, targets, bytes, [&](CellAccess& access, bool is_one_of_several) {
    const bool is_block = access.cells().size() > 1 && (read.is_atomic || bytes <= word_bytes);
    if (is_block) code_.emit(command::BeginAtomic{}, primitive("load", address, bytes));
    cells = access.load(needs_of_read(address));
    if (is_block) code_.emit(command::EndAtomic{});
    if (!is_one_of_several) return;
    code_.emit(command::Assign{word, variables_.extract(cells, 0, bytes).expr});
    cells = {{0, bytes, {Expr::local(word)}}};
  });
  return as_words(cells, reached(address, targets, bytes), bytes);
}

void Memory::write(const operation::Write& write, const Value& address, const Pieces& pieces) {
  const int bytes = write.bytes;
  // On x86 this is a fence, even if no other thread can see the variable.
  if (code_.site.order.success == MemoryOrder::seq_cst) variables_.word(address);
  if (!is_in_cells(address, bytes, false)) {
    require_enclosed(context_, address, bytes);
    return variables_.write(address, bytes, pieces);
  }
  const Targets targets = locate(address, bytes, true, write.is_atomic && write.needs_alignment);
  for_each_phase(address, targets, bytes, [&](CellAccess& access, bool /*is_one_of_several*/) {
    const bool is_block = access.cells().size() > 1 && (write.is_atomic || bytes <= word_bytes);
    if (is_block) code_.emit(access.block_of_store(), primitive("store", address, bytes));
    access.store(pieces);
    if (is_block) code_.emit(command::EndAtomic{});
  });
  remember_words(address, reached(address, targets, bytes), bytes, pieces, true);
}

Value Memory::update(const operation::Update& update, const std::string& text, const Value& address,
                     const Pieces& expected, const std::function<Change(const Pieces&)>& change) {
  using enum operation::Update::Mismatch;
  const Targets targets = locate(address, update.bytes, true, update.needs_alignment);
  analysis_.cells.note_access(targets, update.bytes);
  CellAccess access(context_, address, targets, update.bytes);
  access.prepare_update();
  code_.emit(command::BeginAtomic{update.fences}, text);
  const bool may_fail =
      update.mismatch != waits && (!expected.empty() || update.condition != Expr::constant(1));
  const Pieces old =
      access.load(Needs::whole, may_fail ? std::optional(code_.site.order.failure) : std::nullopt);
  const Targets places = reached(address, targets, update.bytes);
  const Pieces words = as_words(old, places, update.bytes);
  for (const Piece& word : words) {
    if (expected.empty() || word.bytes < word_bytes) continue;
    const ValueSet wanted = variables_.extract(expected, word.offset, word.bytes).values;
    analysis_.areas.note_test(wanted, word.value.values, true);
    analysis_.areas.note_test(word.value.values, wanted, true);
  }
  const auto [changed, condition] = change(words);
  const Label failure = code_.add_label();
  const auto proceed_if = [&](const Expr& matches) {
    code_.emit(update.mismatch == waits ? Command(command::Assume{matches})
                                        : command::Branch{matches, failure});
  };
  if (condition != Expr::constant(1)) proceed_if(condition);
  for (Scalar cell : expected.empty() ? std::vector<Scalar>{} : access.cells()) {
    if (!access.is_whole(cell)) {
      const Word first = std::max<Word>(cell.offset, 0);
      cell = {first, int(std::min<Word>(cell.end(), update.bytes) - first)};
    }
    const auto part_of = [&](const Pieces& pieces) {
      return variables_.word(
          variables_.extend(variables_.extract(pieces, cell.offset, cell.bytes), cell));
    };
    if (cell.bytes > 0) proceed_if(Expr::binary(Op::equal, part_of(old), part_of(expected)));
  }
  if (update.mismatch == fails_also_spuriously) {
    const LocalId is_lucky = code_.add_local();
    code_.emit(command::Choose{is_lucky, Domain::boolean, /*may_be_spurious=*/true});
    code_.emit(command::Branch{Expr::local(is_lucky), failure});
  }
  access.store(changed);
  remember_words(address, places, update.bytes, changed,
                 expected.empty() && condition == Expr::constant(1));

  // Each outcome sets a constant, so that the test of it can be skipped.
  const LocalId has_written = code_.add_local();
  const Label end = code_.add_label();
  for (const Word outcome : {1, 0}) {
    code_.emit(command::EndAtomic{});
    code_.emit(command::Assign{has_written, Expr::constant(outcome)});
    code_.jump(end);
    code_.move_to(outcome == 1 ? failure : end);
  }
  return {Expr::local(has_written), {Range::between(0, 1)}};
}

} // namespace handoff::c
