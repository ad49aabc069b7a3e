// One function describes the layout for both directions, so that they cannot drift apart.
#include "solver/search/state/packed_state.h"

#include "solver/search/state/byte_stream.h"
#include "solver/search/state/weak_layout.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/xxhash.h>

namespace handoff::search {
namespace {

/// As a fact, a result has its thread's place above its 32 bits. No pointer has this bit.
constexpr std::uint64_t result_mark = std::uint64_t{1} << 62;

bool is_small_result(Term result) {
  return result.form() == Term::Form::constant &&
         result.value() == Word(std::int32_t(*result.value()));
}

template <class Io>
struct StateLayout {
  Io key;
  Io payload;
  const PackingRules& rules;

  void terms(auto& items) {
    key.size(items);
    for (auto& item : items) key.term(item);
  }

  void flags(auto&... items) {
    int bits = 0;
    ((bits = 2 * bits + int(items)), ...);
    key.number(bits);
    if constexpr (Io::reads) {
      int place = sizeof...(items);
      ((items = (bits >> --place & 1) != 0), ...);
    }
  }

  void cells(auto& items) {
    key.size(items);
    for (auto& cell : items) {
      key.term(cell.address);
      key.term(cell.value);
      key.share(cell.share);
    }
  }

  void store(auto& it) {
    terms(it.globals);
    cells(it.cells);
    terms(it.former);
    key.size(it.collections);
    for (auto& collection : it.collections) terms(collection);
    terms(it.layout);
  }

  /// Most are dead, and so zero.
  void locals(auto& thread, const Routine& routine) {
    if constexpr (Io::reads) {
      thread.locals.assign(routine.locals.size(), Term());
      int index = 0;
      for (key.number(index); index >= 0; key.number(index)) key.term(thread.locals[index]);
    } else {
      for (std::size_t index = 0; index < thread.locals.size(); ++index) {
        if (thread.locals[index] == Term()) continue;
        key.number(std::int64_t(index));
        key.term(thread.locals[index]);
      }
      key.number(-1);
    }
  }

  void thread(auto& it) {
    key.number(it.routine);
    key.number(it.at);
    (rules.ids_matter ? key : payload).number(it.id);
    key.number(it.call);
    flags(it.awaits_reply, it.is_paused, it.is_counted, it.is_committed);
    const Code& code = rules.program->routines[it.routine];
    locals(it, *code.routine);
    terms(it.slots);
    terms(it.arguments);
    bool are_facts =
        rules.results_are_facts && !it.is_committed && llvm::all_of(it.results, is_small_result);
    key.number(are_facts);
    (are_facts ? payload : key).size(it.results);
    for (auto& result : it.results) (are_facts ? payload : key).term(result);
    terms(it.sleeps_on);
    payload.size(it.repeats);
    for (std::size_t loop = 0; loop < it.repeats.size(); ++loop) {
      const bool is_counted = rules.counted != nullptr && (*rules.counted)[code.first_loop + loop];
      (is_counted ? key : payload).number(it.repeats[loop]);
    }
  }

  void call(auto& it) {
    key.number(it.method);
    (rules.ids_matter ? key : payload).number(it.thread);
    payload.number(it.called_at);
    payload.number(it.returned_at);
    bool is_pending = it.is_pending();
    key.number(is_pending);
    terms(it.arguments);
    key.term(it.result);
    cells(it.received);
    cells(it.given);
  }

  void path_condition(auto& it, auto& wide_disequalities) {
    (rules.variables_matter ? key : payload).number(it.variables);
    key.size(it.bindings);
    for (auto& binding : it.bindings) {
      key.term(binding.variable);
      key.term(binding.value);
    }
    key.size(wide_disequalities);
    for (auto& disequality : wide_disequalities) {
      key.term(disequality.variable);
      key.term(disequality.other);
      key.number(disequality.low);
      key.number(disequality.high);
    }
    key.size(it.valid_ranges);
    for (auto& range : it.valid_ranges) {
      key.term(range.variable);
      key.number(range.low);
      key.number(range.high);
    }
  }

  void state(auto& it, auto& wide_disequalities) {
    key.number(it.is_started);
    (rules.calls_matter ? key : payload).number(it.calls);
    key.number(it.linked_calls);
    key.size(it.mix);
    for (auto& count : it.mix) key.number(count);
    path_condition(it.path_condition, wide_disequalities);
    store(it.store);
    key.size(it.threads);
    for (auto& each : it.threads) thread(each);
    bool is_weak = it.weak.has_value();
    key.number(is_weak);
    if constexpr (Io::reads) {
      if (is_weak != it.weak.has_value())
        it.weak = is_weak ? std::optional(WeakState()) : std::nullopt;
    }
    if (is_weak) WeakLayout<Io>{key, payload}.state(*it.weak);
    payload.size(it.dead_cells);
    for (auto& cell : it.dead_cells) {
      payload.term(cell.address);
      payload.number(cell.guess);
    }
    cells(it.extra);
    key.size(it.specifications);
    for (auto& each : it.specifications) store(each);
    cells(it.footprint);
    key.size(it.history);
    for (auto& each : it.history) call(each);
  }
};

/// A base takes 18 bits: its form, domain and number. Each bound takes 13, and the top bit tells
/// a disequality from a literal, which is a pointer.
constexpr int base_bits = 18;
constexpr int bound_bits = 13;
constexpr std::uint64_t disequality_mark = std::uint64_t{1} << 63;
constexpr Word bound_bias = Word{1} << (bound_bits - 1);

std::optional<std::uint64_t> pack_disequality(const Disequality& disequality) {
  if ((disequality.variable.bits() | disequality.other.bits()) >> base_bits != 0 ||
      disequality.low < -bound_bias || disequality.high >= bound_bias)
    return std::nullopt;
  const std::uint64_t bases = disequality.variable.bits() << base_bits | disequality.other.bits();
  return disequality_mark | (bases << bound_bits | (disequality.low + bound_bias)) << bound_bits |
         (disequality.high + bound_bias);
}

Disequality unpack_disequality(std::uint64_t word) {
  const auto take = [&](int bits) {
    const std::uint64_t field = word & ((std::uint64_t{1} << bits) - 1);
    word >>= bits;
    return field;
  };
  const Word high = Word(take(bound_bits)) - bound_bias;
  const Word low = Word(take(bound_bits)) - bound_bias;
  const Term other = Term::from_bits(take(base_bits));
  return {Term::from_bits(take(base_bits)), other, low, high};
}

} // namespace

std::span<const std::uint64_t> PackedState::words() const {
  const Header sizes = header();
  return {words_, header_words + sizes.strength_words + sizes.fact_words +
                      (sizes.key_bytes + sizes.payload_bytes + 7) / 8};
}

bool PackedState::has_key_of(PackedState other) const {
  const std::size_t size = header().key_bytes;
  return hash() == other.hash() && size == other.header().key_bytes &&
         std::memcmp(bytes(), other.bytes(), size) == 0;
}

bool PackedState::covers(PackedState other) const {
  return std::ranges::equal(strengths(), other.strengths(),
                            [](auto mine, auto theirs) { return (theirs & ~mine) == 0; }) &&
         std::ranges::includes(other.facts(), facts());
}

bool PackedState::is_same_as(PackedState other) const {
  return std::ranges::equal(strengths(), other.strengths()) &&
         std::ranges::equal(facts(), other.facts());
}

PackedState Packer::pack(const State& state) {
  llvm::SmallVector<int, 32> more_key;
  strengths_.clear();
  if (state.weak) {
    describe_views(state, rules_.ids_matter, more_key, strengths_);
  } else {
    for (const CallRecord& later : state.history)
      for (const CallRecord& earlier : state.history)
        strengths_.push_back(earlier.returned_at < later.called_at);
  }
  return pack(state, more_key, strengths_.words());
}

PackedState Packer::pack(const State& state, std::span<const int> more_key,
                         std::span<const std::uint64_t> strengths) {
  words_.resize(PackedState::header_words);
  words_.insert(words_.end(), strengths.begin(), strengths.end());
  const std::size_t first_fact = words_.size();
  for (const Term literal : state.path_condition.literals) words_.push_back(literal.bits());
  for (std::uint64_t place = 0; rules_.results_are_facts && place < state.threads.size(); ++place)
    for (const Term result : state.threads[place].results)
      if (is_small_result(result))
        words_.push_back(result_mark | place << 32 | std::uint32_t(*result.value()));
  std::sort(words_.begin() + std::ptrdiff_t(first_fact), words_.end());
  llvm::SmallVector<Disequality, 0> wide_disequalities;
  for (const Disequality& disequality : state.path_condition.disequalities) {
    if (const auto word = pack_disequality(disequality))
      words_.push_back(*word);
    else
      wide_disequalities.push_back(disequality);
  }

  StateLayout<Writer> layout{Writer(key_), Writer(payload_), rules_};
  layout.state(state, wide_disequalities);
  for (const int number : more_key) layout.key.number(number);

  const std::size_t key_bytes = layout.key.written();
  const std::size_t payload_bytes = layout.payload.written();
  const PackedState::Header header{
      llvm::xxHash64(llvm::ArrayRef<std::uint8_t>(key_.data(), key_bytes)),
      std::uint32_t(key_bytes), std::uint32_t(payload_bytes), std::uint32_t(strengths.size()),
      std::uint32_t(words_.size() - first_fact)};
  const std::size_t first_byte = words_.size() * 8;
  words_.resize(words_.size() + (key_bytes + payload_bytes + 7) / 8);
  auto* bytes = reinterpret_cast<std::uint8_t*>(words_.data());
  std::memcpy(bytes, &header, sizeof header);
  std::memcpy(bytes + first_byte, key_.data(), key_bytes);
  std::memcpy(bytes + first_byte + key_bytes, payload_.data(), payload_bytes);
  return PackedState(words_.data());
}

void Packer::unpack(PackedState packed, State& state) const {
  StateLayout<Reader> layout{Reader(packed.bytes()),
                             Reader(packed.bytes() + packed.header().key_bytes), rules_};
  layout.state(state, state.path_condition.disequalities);
  PathCondition& path_condition = state.path_condition;
  const bool has_wide_disequalities = !path_condition.disequalities.empty();
  path_condition.literals.clear();
  for (const std::uint64_t word : packed.facts()) {
    if ((word & disequality_mark) != 0)
      path_condition.disequalities.push_back(unpack_disequality(word));
    else if ((word & result_mark) == 0)
      path_condition.literals.push_back(Term::from_bits(word));
  }
  if (has_wide_disequalities || path_condition.literals.size() > 1) path_condition.normalise();
}

} // namespace handoff::search
