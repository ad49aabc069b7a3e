#include "encoding/unroll/memory.h"

#include "encoding/term_shape.h"
#include "encoding/unroll/value_flow.h"

namespace handoff::unrolling {
namespace {

class MemoryDefiner {
public:
  MemoryDefiner(Workspace& workspace, const Component& component, Events& events, Order& order)
      : workspace_(workspace), terms_(workspace.terms), origins_(workspace.origins),
        component_(component), events_(events), order_(order) {}

  std::vector<Term> run() {
    const auto guessed = guess_origins(workspace_, events_);
    for (std::size_t i = 0; i < guessed.size(); ++i)
      if (guessed[i]) origins_.define(events_.reads[i].value, selectors_for(*guessed[i]));
    for (const Demand& demand : events_.demands)
      if (!demand.is_ordinary) origins_.settle_transferable(demand.address);
    for (std::size_t i = 0; i < guessed.size(); ++i) {
      workspace_.preparation.poll();
      const Read& read = events_.reads[i];
      if (origins_.expand(read.reached).is_false()) continue;
      if (guessed[i])
        define_by_origin(read);
      else
        define_by_value(read);
    }
    for (const Demand& demand : events_.demands) define(demand);
    return std::move(definitions_);
  }

private:
  /// A write that a read may see, or the zero that its cell starts with.
  struct Source {
    Term is_latest;
    Term value;
  };

  Alternatives selectors_for(const std::vector<Term>& origins) {
    Alternatives alternatives;
    for (const Term origin : origins)
      alternatives.push_back(
          {origins.size() == 1 ? Term::truth(true) : workspace_.fresh.of(Sort::boolean), origin});
    return alternatives;
  }

  const Alternatives& addresses_of(const Access& access) {
    const Alternatives& all = origins_.of(access.address);
    if (!access.is_ordinary) return all;
    const auto [ordinary, is_new] = ordinary_addresses_.try_emplace(access.address, all);
    if (is_new)
      std::erase_if(ordinary->second,
                    [&](const Alternative& it) { return is_stray(terms_, it.origin); });
    return ordinary->second;
  }

  Term is_cell_of(const Access& observer, const Alternatives& address) {
    return observer.is_by_name ? origins_.same_name(address, addresses_of(observer))
                               : origins_.same(address, addresses_of(observer));
  }

  static bool comes_first(const Access& effect, const Access& observer) {
    return effect.is_first_of_name && observer.is_by_name;
  }

  /// Whether `effect` has happened to the cell by the time of `observer`.
  Term affects(const Access& effect, const Access& observer) {
    const bool is_same_thread = effect.at.thread == observer.at.thread;
    if (effect.space != observer.space || (is_same_thread && effect.at.index > observer.at.index))
      return Term::truth(false);
    const Term same_cell = is_cell_of(observer, addresses_of(effect));
    if (same_cell.is_false() || comes_first(effect, observer)) return same_cell;
    // A thread that goes on has completed its earlier atomic steps, and so has the initialiser.
    const Term happened =
        origins_.expand(is_same_thread || effect.at.thread == 0
                            ? effect.reached
                            : terms_.both(effect.reached, events_.is_completed(effect.at)));
    if (happened.is_false()) return happened;
    return terms_.all_of(std::array{same_cell, happened, order_.before(effect.at, observer.at)});
  }

  std::vector<Source> sources_of(const Read& read) {
    std::vector<const Write*> writes;
    std::vector<Term> is_visible;
    std::vector<Source> sources;
    std::vector<Term> has_first;
    for (const Write& write : events_.writes) {
      const Term visible = affects(write, read);
      if (visible.is_false()) continue;
      if (comes_first(write, read)) {
        sources.push_back({visible, write.value});
        has_first.push_back(visible);
      } else {
        writes.push_back(&write);
        is_visible.push_back(visible);
      }
    }
    // A cell that is held and was never written is a global or a register.
    sources.push_back({terms_.negate(terms_.any_of(has_first)), Term()});
    const Term is_untouched = terms_.negate(terms_.any_of(is_visible));
    for (Source& source : sources) source.is_latest = terms_.both(source.is_latest, is_untouched);
    std::map<int, Term> later_in_thread;
    for (std::size_t i = writes.size(); i-- > 0;) {
      const Point at = writes[i]->at;
      Term& later = later_in_thread.try_emplace(at.thread, Term::truth(false)).first->second;
      if (later.is_true()) continue;
      std::vector<Term> is_latest{is_visible[i], terms_.negate(later)};
      for (std::size_t j = 0; j < writes.size(); ++j)
        if (writes[j]->at.thread != at.thread)
          is_latest.push_back(
              terms_.implies(is_visible[j], terms_.negate(order_.before(at, writes[j]->at))));
      sources.push_back({terms_.all_of(is_latest), writes[i]->value});
      later = terms_.either(later, is_visible[i]);
    }
    return sources;
  }

  void define_by_value(const Read& read) {
    for (const Source& source : sources_of(read))
      definitions_.push_back(
          terms_.implies(terms_.both(origins_.expand(read.reached), source.is_latest),
                         terms_.equal(read.value, origins_.expand(source.value))));
  }

  void define_by_origin(const Read& read) {
    TermMap<std::vector<Term>> ways_to_see;
    for (const Source& source : sources_of(read))
      for (const auto [condition, origin] : origins_.of(source.value))
        ways_to_see[origin].push_back(terms_.both(source.is_latest, condition));

    const Term reached = origins_.expand(read.reached);
    std::vector<Term> as_guessed;
    for (const auto [selector, origin] : origins_.of(read.value)) {
      const Term is_seen = terms_.any_of(ways_to_see[origin]);
      as_guessed.push_back(selector.is_true() ? is_seen : selector);
      if (!selector.is_true()) define(selector, is_seen, reached);
    }
    add_guess(read, terms_.negate(terms_.any_of(as_guessed)), read.site, read.sight + 1);
  }

  void define(const Demand& demand) {
    const Term reached = origins_.expand(demand.reached);
    if (reached.is_false()) return;
    workspace_.preparation.poll();
    std::vector<Addend> addends;
    if (demand.space == heap_space) addends.push_back({is_global(demand), Share::whole()});
    for (const ShareChange& change : events_.share_changes)
      if (!demand.ignores_losses || change.change > Share())
        addends.push_back({affects(change, demand), change.change});
    for (const GuardedCell& cell : demand.besides)
      addends.push_back(
          {terms_.both(origins_.expand(cell.guard),
                       is_cell_of(demand, origins_.of(cell.address))),
           cell.share});
    define(demand.met, sum_meets(terms_, std::move(addends), demand.threshold), reached);

    if (!demand.is_ordinary) return;
    std::vector<Term> strays;
    for (const auto [condition, origin] : origins_.of(demand.address))
      if (is_stray(terms_, origin)) strays.push_back(condition);
    add_guess(demand, terms_.any_of(strays), ordinary_addresses_of(component_), 1);
  }

  /// Where it is not reached, the variable is free, so that a run says nothing of other paths.
  void define(Term variable, Term meaning, Term reached) {
    events_.meanings[variable] = meaning;
    if (meaning.is_true() || meaning.is_false())
      definitions_.push_back(meaning.is_true() ? variable : terms_.negate(variable));
    else
      definitions_.push_back(terms_.implies(reached, terms_.equal(variable, meaning)));
  }

  void add_guess(const Access& access, Term is_wrong, Site site, int wider_level) {
    if (is_wrong.is_false()) return;
    events_.stops.push_back({.kind = Stop::Kind::wrong_guess,
                             .at = access.at,
                             .reached = terms_.both(access.reached, is_wrong),
                             .guess = site,
                             .wider_level = wider_level});
  }

  Term is_global(const Access& access) {
    std::vector<Term> ways;
    for (const auto [condition, origin] : addresses_of(access))
      for (const StaticId global : component_.globals)
        if (!access.is_by_name || is_inside_static(terms_, origin))
        ways.push_back(terms_.both(condition, origins_.is_cell_of(global, origin)));
    return terms_.any_of(ways);
  }

  Workspace& workspace_;
  Terms& terms_;
  Origins& origins_;
  const Component& component_;
  Events& events_;
  Order& order_;
  StableTermMap<Alternatives> ordinary_addresses_;
  std::vector<Term> definitions_;
};

} // namespace

std::vector<Term> define_memory(Workspace& workspace, const Component& component, Events& events,
                                Order& order) {
  return MemoryDefiner(workspace, component, events, order).run();
}

} // namespace handoff::unrolling
