#include "encoding/unroll/collections.h"

namespace handoff::unrolling {
namespace {

/// The places of a row are filled from the front, and the registers of an empty one are zero.
enum Field : std::uint8_t { filled_field, key_field, value_field };
using Place = std::array<Term, 3>;

class Row {
public:
  Row(Recorder& recorder, const Component& component, int collection)
      : recorder_(recorder), terms_(recorder.terms), space_(space_of_collection(collection)),
        fields_(component.collections[collection].kind == CollectionKind::map ? 3 : 2),
        guess_{&component.collections},
        level_(recorder.workspace.preparation.guesses.level(guess_)),
        capacity_(Guesses::count_at(level_ + 2)) {}

  /// One condition for each place, of which at most one holds.
  using Selection = std::vector<Term>;

  Selection first() {
    return select([&](int place) { return place == 0 ? is_filled(0) : Term::truth(false); });
  }
  Selection last() {
    return select([&](int place) {
      return terms_.both(is_filled(place), terms_.negate(is_filled(place + 1)));
    });
  }
  Selection with_key(Term key) {
    return select([&](int place) {
      return terms_.both(is_filled(place), terms_.equal(get(place, key_field), key));
    });
  }
  Selection any() {
    Term has_passed_earlier = Term::truth(true);
    return select([&](int place) {
      const Term passes =
          terms_.both(is_filled(place + 1), recorder_.workspace.fresh.of(Sort::boolean));
      const Term stays = terms_.both(has_passed_earlier, terms_.negate(passes));
      has_passed_earlier = terms_.both(has_passed_earlier, passes);
      return terms_.both(stays, is_filled(place));
    });
  }

  Term is_filled(int place) { return terms_.is_nonzero(get(place, filled_field)); }

  Term size() {
    Term count;
    for (int place = 0; place < capacity_; ++place)
      count = terms_.ite(is_filled(place), terms_.word(place + 1), count);
    return count;
  }

  /// Of a selection in which one place holds.
  Term at(const Selection& selection, Field field) {
    Term result = get(0, field);
    for (int place = 1; place < capacity_; ++place)
      if (!selection[place].is_false())
        result = terms_.ite(selection[place], get(place, field), result);
    return result;
  }

  void remove(const Selection& selection) {
    std::vector<Term> moves(selection);
    for (int place = 1; place < capacity_; ++place)
      moves[place] = terms_.either(moves[place - 1], selection[place]);
    rewrite([&](int place, Field field) {
      return terms_.ite(moves[place], get(place + 1, field), get(place, field));
    });
  }

  void prepend(const Place& added) {
    require_room(Term::truth(true));
    rewrite(
        [&](int place, Field field) { return place == 0 ? added[field] : get(place - 1, field); });
  }

  /// Overwrites the selected place, or else the first empty one.
  void put(const Selection& selection, const Place& added) {
    const Term is_absent = terms_.negate(terms_.any_of(selection));
    require_room(is_absent);
    rewrite([&](int place, Field field) {
      const Term is_first_empty = terms_.both(
          terms_.negate(is_filled(place)), place == 0 ? Term::truth(true) : is_filled(place - 1));
      const Term appends = terms_.both(is_absent, is_first_empty);
      return terms_.ite(field == value_field ? terms_.either(appends, selection[place]) : appends,
                        added[field], get(place, field));
    });
  }

  void append(const Place& added) { put(Selection(capacity_, Term::truth(false)), added); }
  void clear() {
    rewrite([](int, Field) { return Term(); });
  }
  void copy(Row source) {
    rewrite([&](int place, Field field) { return source.get(place, field); });
  }

private:
  Term address_of(int place, Field field) const { return terms_.word(place * 3 + field); }

  Term get(int place, Field field) {
    return place < capacity_ ? recorder_.read_register(space_, address_of(place, field)) : Term();
  }

  template <class Condition>
  Selection select(const Condition& condition) {
    Selection selection;
    for (int place = 0; place < capacity_; ++place) selection.push_back(condition(place));
    return selection;
  }

  /// Every new content is computed before any is written.
  template <class Content>
  void rewrite(const Content& content) {
    std::vector<std::pair<Term, Term>> registers;
    for (int place = 0; place < capacity_; ++place)
      for (int field = 0; field < fields_; ++field)
        registers.emplace_back(address_of(place, Field(field)), content(place, Field(field)));
    for (const auto& [address, value] : registers) recorder_.write_register(space_, address, value);
  }

  void require_room(Term is_needed) {
    recorder_.stop_unless(
        terms_.negate(terms_.both(is_needed, is_filled(capacity_ - 1))),
        {.kind = Stop::Kind::wrong_guess, .guess = guess_, .wider_level = level_ + 1});
  }

  Recorder& recorder_;
  Terms& terms_;
  Space space_;
  int fields_;
  Site guess_;
  int level_;
  int capacity_;
};

} // namespace

Term apply_to_collection(Recorder& recorder, const Component& component,
                         const command::Collect& operation, Term key, Term value) {
  using enum command::Collect::Operation;
  Terms& terms = recorder.terms;
  Row row(recorder, component, operation.collection);
  const Place added{terms.word(1), key, value};
  const auto present = [&](Row::Selection selection) {
    recorder.require(terms.any_of(selection));
    return selection;
  };
  switch (operation.operation) {
  case size: return row.size();
  case head: return row.at(present(row.first()), key_field);
  case last: return row.at(present(row.last()), key_field);
  case get: return row.at(present(row.with_key(key)), value_field);
  case contains: return terms.as_word(terms.any_of(row.with_key(key)));
  case take: {
    const Row::Selection taken = present(row.any());
    const Term element = row.at(taken, key_field);
    row.remove(taken);
    return element;
  }
  case clear: row.clear(); break;
  case copy: row.copy(Row(recorder, component, operation.source)); break;
  case drop_head: row.remove(present(row.first())); break;
  case drop_last: row.remove(present(row.last())); break;
  case remove: row.remove(row.with_key(key)); break;
  case add_to_head: row.prepend(added); break;
  case add_to_tail: row.append(added); break;
  case add:
  case put: row.put(row.with_key(key), added); break;
  }
  return {};
}

} // namespace handoff::unrolling
