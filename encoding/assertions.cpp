#include "encoding/assertions.h"

#include <string>

namespace handoff {
namespace {

/// Extends every open case by one assertion after another.
class Unfolder {
public:
  Unfolder(const Model& model, int slots, int depth)
      : model_(model), depth_(depth), slots_(slots), nesting_(model.predicates.size()) {}

  Cases run(const Assertion& assertion) {
    std::vector<Case> cases = extend({Case{}}, assertion, 0);
    cases.insert(cases.end(), cut_.begin(), cut_.end());
    limit(cases.size());
    return {std::move(cases), slots_};
  }

private:
  using Open = std::vector<Case>;

  static void limit(std::size_t cases) {
    if (cases > max_cases)
      throw std::length_error("an assertion unfolds to more than " + std::to_string(max_cases) +
                              " cases; lower the depth of predicates");
  }

  /// `base` is where the slots of the enclosing predicate start.
  static Expr shifted(Expr expr, int base) {
    for_each_node(expr, [&](Expr& node) {
      if (node.kind == Expr::Kind::local) node.value += base;
    });
    return expr;
  }

  static Open with(Open open, const Clause& clause) {
    if (clause.kind == Clause::Kind::condition && clause.expr.is_constant())
      return clause.expr.value != 0 ? std::move(open) : Open{};
    for (Case& which : open) which.clauses.push_back(clause);
    return open;
  }

  static Open given(Open open, Expr condition) {
    return with(std::move(open), {.kind = Clause::Kind::condition, .expr = std::move(condition)});
  }

  static void append(Open& all, Open more) {
    std::ranges::move(more, std::back_inserter(all));
    limit(all.size());
  }

  Open extend(Open open, const Assertion& assertion, int base) {
    if (open.empty()) return open;
    const Expr expr = shifted(assertion.expr, base);
    Open result;
    switch (assertion.kind) {
    case Assertion::Kind::pure: return given(std::move(open), expr);
    case Assertion::Kind::cell:
      return with(std::move(open), {.kind = Clause::Kind::cell,
                                    .expr = expr,
                                    .slot = assertion.binds < 0 ? -1 : assertion.binds + base,
                                    .share = assertion.share});
    case Assertion::Kind::star:
      for (const Assertion& part : assertion.parts) open = extend(std::move(open), part, base);
      return open;
    case Assertion::Kind::either:
      for (const Assertion& part : assertion.parts) append(result, extend(open, part, base));
      return result;
    case Assertion::Kind::conditional:
      result = extend(given(open, expr), assertion.parts[0], base);
      append(result,
             extend(given(std::move(open), Expr::logical_not(expr)), assertion.parts[1], base));
      return result;
    case Assertion::Kind::predicate: return enter(std::move(open), assertion, base);
    }
    __builtin_unreachable();
  }

  Open enter(Open open, const Assertion& application, int base) {
    int& nesting = nesting_[application.predicate];
    if (nesting == depth_) {
      for (Case& which : open) which.is_cut = true;
      append(cut_, std::move(open));
      return {};
    }
    const Predicate& predicate = model_.predicates[application.predicate];
    const int inner_base = slots_;
    slots_ += predicate.slots;
    if (slots_ > max_slots) throw std::length_error("an assertion unfolds to too many predicates");
    LocalId parameter = inner_base;
    for (const Expr& argument : application.arguments)
      open =
          with(std::move(open),
               {.kind = Clause::Kind::let, .expr = shifted(argument, base), .slot = parameter++});
    ++nesting;
    open = extend(std::move(open), predicate.body, inner_base);
    --nesting;
    return open;
  }

  static constexpr int max_slots = 1 << 18;

  const Model& model_;
  int depth_;
  int slots_;
  std::vector<int> nesting_;
  Open cut_;
};

} // namespace

Cases unfold(const Model& model, const Assertion& assertion, int slots, int depth) {
  return Unfolder(model, slots, depth).run(assertion);
}

void produce(Terms& terms, const Case& which, const Frame& frame, Producer& producer) {
  for (const Clause& clause : which.clauses) {
    if (clause.kind == Clause::Kind::condition) {
      producer.assume(holds(terms, clause.expr, frame));
      continue;
    }
    Term value = evaluate(terms, clause.expr, frame);
    if (clause.kind == Clause::Kind::cell) {
      const Term address = value;
      value = producer.choose(Domain::any);
      producer.gain(address, value, clause.share);
    }
    if (clause.slot >= 0) frame.locals[clause.slot] = value;
  }
}

bool consume(Terms& terms, const Case& which, const Frame& frame, Supply& supply) {
  for (const Clause& clause : which.clauses) {
    if (clause.kind == Clause::Kind::condition) {
      if (!supply.expect(holds(terms, clause.expr, frame))) return false;
      continue;
    }
    std::optional<Term> value = evaluate(terms, clause.expr, frame);
    if (clause.kind == Clause::Kind::cell) {
      if (!supply.expect_transferable(terms, *value)) return false;
      value = supply.take(*value, clause.share);
      if (!value) return false;
    }
    if (clause.slot >= 0) frame.locals[clause.slot] = *value;
  }
  return true;
}

} // namespace handoff
