#include "solver/search/properties/leaks.h"

#include "models/interpreter/holdings.h"
#include "solver/search/explore/journal.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

/// Adds that the address lies in no region, since code can name those.
void keep_outside_regions(Terms& terms, Term address, std::vector<Term>& conditions) {
  for (StaticId id = 0; const Static& object : terms.statics())
    if (const Term first = Term::address(id++); !object.is_private)
      conditions.push_back(terms.negate(
          terms.unsigned_less(terms.apply(Op::sub, address, first), terms.word(object.size))));
}

/// Whether the two words are further apart than the margin, in either direction.
Term are_apart(Terms& terms, Term left, Term right, Word margin) {
  return terms.unsigned_less(terms.word(2 * margin),
                             terms.plus(terms.apply(Op::sub, left, right), margin));
}

/// Splits the cells of a state in normal form into those that are reached and the rest.
class Reachability {
public:
  Reachability(const State& state, SolverCache& solver)
      : state_(state), solver_(solver), terms_(solver.terms()), lost_(state.store.cells),
        is_known_(state.path_condition.variables) {
    const auto add_all = [&](const auto& words) {
      for (const Term word : words) add(word);
    };
    add_all(state.store.globals);
    for (const TermList& collection : state.store.collections) add_all(collection);
    for (const Thread& thread : state.threads) {
      add_all(thread.locals);
      add_all(thread.slots);
    }
    while (follow([&](Term address) { return is_known(address); }) ||
           follow([&](Term address) { return !may_be_lost(address); })) {
    }
  }

  const Cells& lost() const { return lost_; }
  const TermList& words() const { return words_; }

private:
  void add(Term word) {
    if (word.sort() != Sort::word) return;
    if (word.is_variable()) is_known_[word.index()] = true;
    words_.push_back(word);
  }

  bool is_known(Term word) const {
    bool is_known = true;
    for_each_variable(word,
                      [&](Term variable) { is_known = is_known && is_known_[variable.index()]; });
    return is_known;
  }

  /// Gives whether it reached another cell.
  bool follow(llvm::function_ref<bool(Term address)> is_reached) {
    const std::size_t before = lost_.size();
    llvm::erase_if(lost_, [&](const CellTerm& cell) {
      if (!is_reached(cell.address)) return false;
      add(cell.address);
      add(cell.value);
      return true;
    });
    return lost_.size() < before;
  }

  /// The term in a second state, which has the same known variables and others of its own.
  Term twin_of(Term term) const {
    return terms_.substitute(term, [&](Term leaf) {
      if (!leaf.is_variable() || is_known_[leaf.index()]) return leaf;
      return leaf.with_index(leaf.index() + state_.path_condition.variables);
    });
  }

  /// Whether two states that agree on the words reached can have the cell at different addresses,
  /// one of them outside all regions.
  bool may_be_lost(Term address) const {
    const PathCondition& path_condition = state_.path_condition;
    bool is_mentioned = false;
    for_each_variable(address, [&](Term variable) {
      is_mentioned |=
          llvm::any_of(words_, [&](Term word) { return mentions(word, variable.with_offset(0)); });
    });
    if (!is_mentioned && path_condition.is_free(address)) return true;
    // A tag may cover the low bits of a pointer that is not known to be aligned.
    constexpr Word low_tags = 15;
    std::vector<Term> conditions{
        are_apart(terms_, address, twin_of(address), is_mentioned ? low_tags : 0)};
    for (const Term word : words_) conditions.push_back(terms_.equal(word, twin_of(word)));
    for (const Term fact : path_condition.as_conditions(terms_))
      if (const Term twin = twin_of(fact); twin != fact) conditions.push_back(twin);
    keep_outside_regions(terms_, address, conditions);
    return solver_.is_possible(path_condition, terms_.all_of(conditions));
  }

  const State& state_;
  SolverCache& solver_;
  Terms& terms_;
  Cells lost_;
  TermList words_;
  llvm::SmallVector<bool, 64> is_known_; ///< For each variable, whether a word is it plus a number.
};

class LeakJudge final : public Judge {
public:
  LeakJudge(const Setup& setup, SolverCache& solver) : setup_(setup), solver_(solver) {}

  std::optional<ViolationKind> check(const State& state, const Step& /*step*/) override {
    // A client's threads hold their pointers in locals, but one that is stuck has forgotten those.
    const auto hides_pointers = [&](const Thread& thread) {
      return thread.at == Thread::stuck || !setup_.subject.component.is_client;
    };
    if (llvm::any_of(state.threads, hides_pointers) ||
        !leaked_cell(state, Reachability(with_live_locals(state), solver_)))
      return std::nullopt;
    return ViolationKind::leak;
  }

  /// Concrete words have no provenance, so the lost cells are put far from all that are reached.
  Schedule explain(Journal& journal) override {
    const Reachability reachability(with_live_locals(journal.state()), solver_);
    const Term leaked = journal.lasting(leaked_cell(journal.state(), reachability).value());
    std::optional<Schedule> schedule;
    for (const bool is_simple : {true, false})
      if (!schedule)
        schedule = journal.solve(solver_.smt(), far_apart(journal, reachability, is_simple));

    if (!schedule)
      throw Undecided(UnknownReason::not_applicable,
                      "a cell may have leaked, but it always lies so near to a word that is still "
                      "held that a replay cannot tell");
    schedule->lost_cell = solver_.smt().value(leaked);
    return std::move(*schedule);
  }

private:
  /// The simple form, in which lost cells lie above all that is held, is far quicker to solve.
  std::vector<Term> far_apart(Journal& journal, const Reachability& reachability,
                              bool is_simple) const {
    constexpr Word margin = 2 * interpreter::pointer_slack;
    constexpr Word border = Word{1} << 30;
    Terms& terms = setup_.terms;
    std::vector<Term> conditions;
    for (const CellTerm& cell : reachability.lost()) {
      const Term address = journal.lasting(cell.address);
      if (is_simple)
        conditions.insert(conditions.end(),
                          {terms.less(terms.word(border + margin), address),
                           terms.less(address, terms.word(shared_window.first - margin))});
      else
        keep_outside_regions(terms, address, conditions);
      for (const Term held : reachability.words()) {
        const Term word = journal.lasting(held);
        if (is_simple && word.is_based()) {
          if (word.is_variable())
            conditions.insert(conditions.end(), {terms.less(terms.word(-border), word),
                                                 terms.less(word, terms.word(border))});
          continue;
        }
        const Term target = terms.apply(Op::bit_and, word, terms.word(max_address - 1));
        conditions.push_back(are_apart(terms, target, address, margin));
      }
    }
    return conditions;
  }

  const State& with_live_locals(const State& state) {
    if (setup_.reductions.dead_data) return state;
    pruned_ = state;
    for (Thread& thread : pruned_.threads) forget_dead_locals(setup_.subject, thread);
    return pruned_;
  }

  /// The address of a lost cell that the subject did not start with.
  static std::optional<Term> leaked_cell(const State& state, const Reachability& reachability) {
    for (const CellTerm& cell : reachability.lost())
      if (std::ranges::count(state.footprint, cell.address, &CellTerm::address) == 0)
        return cell.address;
    return std::nullopt;
  }

  const Setup& setup_;
  SolverCache& solver_;
  State pruned_;
};

} // namespace

std::unique_ptr<Judge> make_leak_judge(const Setup& setup, SolverCache& solver) {
  return std::make_unique<LeakJudge>(setup, solver);
}

} // namespace handoff::search
