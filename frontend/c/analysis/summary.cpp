// What memory may hold.
#include "frontend/c/analysis/summary.h"

#include "frontend/c/analysis/operations.h"

#include <algorithm>

namespace handoff::c {
namespace {

/// A snapshot is copied at every jump, so it holds no more places than this.
constexpr std::size_t max_places = 512;
/// A place that keeps gaining values after this is widened.
constexpr int max_exact_growths = 2;

bool is_zero(const Stored& stored) { return stored.value == ValueSet::of(0); }

/// How far an access of `bytes` may begin after the start of a store, if the two overlap.
Range overlap(const Range& offsets, Word bytes, const Range& stored_at, Word stored_bytes) {
  return apply(Op::sub, offsets, stored_at).clamped(1 - bytes, stored_bytes - 1);
}

/// The place that holds all of the bytes, or null.
const auto* place_around(const Snapshot& snapshot, AreaId area, Word offset, Word bytes) {
  auto found = snapshot.places.upper_bound({area, offset});
  const bool holds = found != snapshot.places.begin() && (--found)->first.first == area &&
                     offset + bytes <= found->first.second + found->second.bytes;
  return holds ? &*found : nullptr;
}

/// Whether each pointer of `other` is one of `value`, in whichever view.
bool has_pointers_of(const Areas& areas, const ValueSet& value, const ValueSet& other) {
  return value.has_exact_offsets() && other.has_exact_offsets() &&
         std::ranges::all_of(other.targets, [&](const auto& wanted) {
           return std::ranges::any_of(value.targets, [&](const auto& known) {
             return areas.block_of(known.first) == areas.block_of(wanted.first) &&
                    join(known.second, wanted.second) == known.second;
           });
         });
}

} // namespace

void Snapshot::write(const Areas& areas, const Targets& targets, const Stored& stored,
                     bool is_certain) {
  for (const auto& [area, offsets] : targets) {
    const bool replaces =
        is_certain && targets.size() == 1 && offsets.is_constant() && !areas[area].is_many;
    std::vector<std::pair<Word, Stored>> kept;
    for (auto place = places.lower_bound({area, INT64_MIN});
         place != places.end() && place->first.first == area;) {
      const Word first = place->first.second;
      const Stored& old = place->second;
      const Range distance = overlap(offsets, stored.bytes, Range::of(first), old.bytes);
      if (distance.is_empty()) {
        ++place;
        continue;
      }
      if (!replaces && distance == Range::of(0) && old.bytes == stored.bytes) {
        kept.push_back({first, {old.bytes, join(old.value, stored.value)}});
      } else if (is_zero(old)) {
        const Word after = distance.high + stored.bytes;
        if (distance.low > 0) kept.push_back({first, {distance.low, old.value}});
        if (after < old.bytes) kept.push_back({first + after, {old.bytes - after, old.value}});
      }
      place = places.erase(place);
    }
    if (replaces) kept.emplace_back(offsets.low, stored);
    for (auto& [offset, contents] : kept)
      if (places.size() < max_places) places.emplace(std::pair(area, offset), std::move(contents));
  }
}

void Snapshot::forget(AreaId area) {
  places.erase(places.lower_bound({area, INT64_MIN}), places.lower_bound({area + 1, INT64_MIN}));
}

bool Snapshot::absorb(const Snapshot& other, bool widens) {
  Snapshot both{{}, allocated};
  both.allocated.insert(other.allocated.begin(), other.allocated.end());
  for (const auto& [key, stored] : places) {
    const auto* around = place_around(other, key.first, key.second, stored.bytes);
    if (around == nullptr) continue;
    const Stored& arriving = around->second;
    if (arriving.bytes != stored.bytes && !is_zero(arriving)) continue;
    both.places[key] = {stored.bytes, widens ? widen(stored.value, arriving.value)
                                             : join(stored.value, arriving.value)};
  }
  return std::exchange(*this, both) != both;
}

/// The values that one load may get from the stores that it is shown.
class Summary::Reading {
public:
  Reading(const Areas& areas, int bytes) : areas_(areas), bytes_(bytes) {}

  void see(const Range& offsets, const Range& stored_at, const Stored& stored) {
    const Range distance = overlap(offsets, bytes_, stored_at, stored.bytes);
    if (distance.is_empty()) return;
    const bool is_inside = distance.low >= 0 && distance.high + bytes_ <= stored.bytes;
    is_pieced_ |= !is_inside;
    if (is_zero(stored) || (is_inside && stored.bytes == bytes_)) return add(stored.value);
    if (!is_inside || !distance.is_constant() || stored.bytes > word_bytes)
      return add(scrambled(stored.value));
    add(apply(
        areas_, Op::zero_extend,
        apply(areas_, Op::lshr, scrambled_if_address(stored.value), ValueSet::of(8 * distance.low)),
        ValueSet::of(Word{8} * bytes_)));
  }
  void see(const Range& offsets, const std::vector<Write>& writes) {
    for (const Write& write : writes) see(offsets, write.offsets, write.stored);
  }
  void add(const ValueSet& value) { values_ = join(std::move(values_), value); }

  ValueSet result() const {
    ValueSet all = values_;
    // A load that sees nothing lies outside its area, and fails.
    if (all == ValueSet::none() || (is_pieced_ && all != ValueSet::of(0)))
      all.numbers = Range::any();
    all.is_guessed |= is_pieced_ && !all.targets.empty();
    return all;
  }

private:
  static ValueSet scrambled_if_address(const ValueSet& value) {
    return value.has_addresses() ? scrambled(value) : value;
  }

  const Areas& areas_;
  int bytes_;
  ValueSet values_ = ValueSet::none();
  bool is_pieced_ = false; ///< It may combine the bytes of several stores.
};

Summary::Summary(Areas& areas) : areas_(areas) {}

/// Uninitialised memory holds any number, and no address: a use of it as one is a violation.
std::vector<Summary::Write> Summary::initial_contents(AreaId id) const {
  const Area& area = areas_[id];
  const Object* object = areas_.object(id);
  if (object == nullptr)
    return {{Range::of(0), {area.size, area.is_zeroed ? ValueSet::of(0) : ValueSet{}}}};
  std::vector<Write> contents;
  Word end = 0;
  const auto add_zeros_up_to = [&](Word offset) {
    if (end < offset) contents.push_back({Range::of(end), {offset - end, ValueSet::of(0)}});
  };
  for (const InitialValue& part : object->initial) {
    add_zeros_up_to(part.offset);
    contents.push_back(
        {Range::of(part.offset), {part.bytes, values_of_initialiser(areas_, part.value)}});
    end = part.offset + part.bytes;
  }
  add_zeros_up_to(area.size);
  return contents;
}

Summary::Writes& Summary::writes_to(AreaId area) {
  const auto [entry, is_new] = writes_.try_emplace(area);
  if (is_new) entry->second.initial = initial_contents(area);
  return entry->second;
}

ValueSet Summary::read(const Targets& targets, int bytes, const Snapshot* now) {
  constexpr Word max_looked_up = 64;
  Reading reading(areas_, bytes);
  for (const auto& [id, all_offsets] : targets) {
    const Area& area = areas_[id];
    const bool is_client = area.kind == Area::Kind::client;
    const Range offsets = is_client ? all_offsets : all_offsets.clamped(0, area.size - bytes);
    if (offsets.is_empty()) continue;
    if (area.is_open_to_client()) {
      const bool is_narrow_scalar =
          bytes < word_bytes && (area.type < 0 || (offsets.is_constant() &&
                                                   areas_.scalar_at(id, offsets.low, bytes) >= 0));
      const ValueSet word = is_narrow_scalar ? ValueSet{} : areas_.found_at(id, offsets);
      reading.add(bytes < word_bytes ? scrambled(word) : word);
      if (is_client) continue;
    }
    const Writes& writes = writes_to(id);
    const auto see_start = [&, id = id](const Range& some) {
      const auto* place = some.is_constant() ? place_around(now != nullptr ? *now : after_init_, id,
                                                            some.low, bytes)
                                             : nullptr;
      if (place != nullptr) return reading.see(some, Range::of(place->first.second), place->second);
      reading.see(some, writes.initial);
      reading.see(some, writes.by_init);
    };
    if (offsets.has_at_most(max_looked_up))
      offsets.for_each([&](Word offset) { see_start(Range::of(offset)); });
    else
      see_start(offsets);
    if (now == nullptr) reading.see(offsets, writes.by_methods);
    if (!area.has_varying_size && area.whole < 0 && !area.is_seen_whole) continue;
    reading.add({});
    for (const AreaId other : areas_.overlapping(id))
      if (areas_.sees(id, other)) see_stores(reading, other, offsets, now);
  }
  return reading.result();
}

void Summary::see_stores(Reading& reading, AreaId area, const Range& offsets, const Snapshot* now) {
  reading.see(offsets, writes_to(area).by_init);
  if (now == nullptr) reading.see(offsets, writes_to(area).by_methods);
}

bool Summary::stores_pointers(AreaId area, const Range& offsets, int bytes) {
  Reading reading(areas_, bytes);
  see_stores(reading, area, offsets, nullptr);
  return !reading.result().targets.empty();
}

std::set<AreaId> Summary::areas_that_miss(const Targets& targets, int bytes, const Snapshot* now) {
  std::set<AreaId> missing;
  for (const auto& [id, offsets] : targets) {
    Reading unseen(areas_, bytes);
    for (const AreaId other : areas_.overlapping(id))
      if (!areas_.sees(id, other))
        see_stores(unseen, other, offsets.clamped(0, areas_[id].size - bytes), now);
    const ValueSet hidden = unseen.result();
    if (!hidden.targets.empty() &&
        (bytes < word_bytes || !has_pointers_of(areas_, read(targets, bytes, now), hidden)))
      missing.insert(id);
  }
  return missing;
}

void Summary::write(const Targets& targets, const Stored& stored, Writer writer) {
  const bool is_by_init = writer == Writer::init;
  for (const auto& [id, all_offsets] : targets) {
    for (const auto& [kept, offsets] : stored.value.targets)
      if (kept != id && areas_.object(kept) != nullptr && areas_.object(kept)->is_thread_local)
        areas_.learn(kept, &Area::is_stored);
    const Area& area = areas_[id];
    if (area.is_open_to_client()) areas_.expose_at(id, all_offsets, stored.value);
    const Object* object = areas_.object(id);
    const Range offsets = all_offsets.clamped(0, area.size - stored.bytes);
    if (area.kind == Area::Kind::client || offsets.is_empty() ||
        (object != nullptr && object->is_constant))
      continue;
    if (writer == Writer::method && area.kind == Area::Kind::heap &&
        writes_to(id).late.emplace(offsets, stored.bytes).second)
      areas_.note_change();
    std::vector<Write>& writes = is_by_init ? writes_to(id).by_init : writes_to(id).by_methods;
    const auto same = std::ranges::find_if(writes, [&](const Write& write) {
      return write.offsets == offsets && write.stored.bytes == stored.bytes;
    });
    if (same == writes.end()) {
      writes.push_back({offsets, stored});
    } else {
      ValueSet& known = same->stored.value;
      if (join(known, stored.value) == known) continue;
      known = ++same->growths > max_exact_growths ? widen(known, stored.value)
                                                  : join(known, stored.value);
      // Each further step would cost a round, and the methods of C++ are large.
      if (areas_.program().has_cpp && same->growths > max_exact_growths + 1 &&
          known.numbers.high > UINT8_MAX && known.numbers.stride == 1)
        known.numbers = Range::any();
    }
    areas_.note_change();
  }
}

void Summary::expose_initial_contents() {
  if (!areas_.is_linked()) return;
  for (AreaId id = 0; areas_.object(id) != nullptr; ++id)
    if (areas_[id].kind == Area::Kind::global && areas_[id].is_exposed)
      for (const Write& part : writes_to(id).initial)
        areas_.expose_at(id, part.offsets, part.stored.value);
}

Snapshot Summary::before_init() {
  constexpr std::size_t max_parts = 16;
  Snapshot snapshot;
  for (AreaId id = 0; const Object* object = areas_.object(id); ++id) {
    if (object->function >= 0 || object->name.empty() || object->is_constant ||
        !object->is_defined || object->initial.size() > max_parts ||
        snapshot.places.size() > max_places / 2)
      continue;
    for (const Write& part : writes_to(id).initial)
      snapshot.write(areas_, {{id, part.offsets}}, part.stored, true);
  }
  return snapshot;
}

void Summary::set_after_init(Snapshot snapshot) {
  if (snapshot != after_init_) areas_.note_change();
  after_init_ = std::move(snapshot);
}

bool Summary::is_constant(const Targets& targets, int bytes) const {
  return !targets.empty() && std::ranges::all_of(targets, [&](const auto& target) {
    const Area& area = areas_[target.first];
    const bool outlives_init =
        area.kind == Area::Kind::global || after_init_.allocated.contains(target.first);
    const auto found = writes_.find(target.first);
    return outlives_init && !area.has_varying_size && !area.is_open_to_client() && !area.is_freed &&
           found != writes_.end() &&
           std::ranges::all_of(found->second.by_methods, [&](const Write& write) {
             return overlap(target.second, bytes, write.offsets, write.stored.bytes).is_empty();
           });
  });
}

bool Summary::is_settled(const Targets& targets, int bytes) {
  return !targets.empty() && std::ranges::all_of(targets, [&](const auto& target) {
    const Area& area = areas_[target.first];
    if (area.kind != Area::Kind::heap) return is_constant({target}, bytes);
    if (area.is_open_to_client() || area.is_freed) return false;
    for (const AreaId each : areas_.overlapping(target.first))
      for (const auto& [offsets, size] : writes_to(each).late)
        if (!overlap(target.second, bytes, offsets, size).is_empty()) return false;
    return true;
  });
}

ValueSet values_of_initialiser(const Areas& areas, const Expr& expr) {
  if (expr.kind == Expr::Kind::address) return ValueSet::address(AreaId(expr.value));
  if (expr.is_constant()) return ValueSet::of(expr.value);
  const auto operand = [&](int index) {
    return values_of_initialiser(areas, expr.operands[index]);
  };
  if (expr.kind == Expr::Kind::binary) return apply(areas, expr.op, operand(0), operand(1));
  return expr.kind == Expr::Kind::select ? join(operand(1), operand(2)) : ValueSet{};
}

} // namespace handoff::c
