#include "encoding/unroll/memory.h"

#include "encoding/term_shape.h"
#include "encoding/unroll/value_flow.h"

namespace handoff::unrolling {
namespace {

class MemoryDefiner {
public:
  MemoryDefiner(Workspace& workspace, const Component& component, Events& events,
                Visibility& visibility)
      : workspace_(workspace), terms_(workspace.terms), origins_(workspace.origins),
        component_(component), events_(events), visibility_(visibility) {}

  TermMap<Term> run() {
    const auto guessed = guess_origins(workspace_, events_);
    for (std::size_t i = 0; i < guessed.size(); ++i)
      if (guessed[i]) origins_.define(events_.reads[i].value, selectors_for(*guessed[i]));
    // What is settled must be settled before any path condition that holds it is expanded.
    std::vector<const Demand*> open_demands;
    for (const Demand& demand : events_.demands) {
      if (!demand.is_ordinary) origins_.settle_transferable(demand.address);
      if (const auto met = answer_at_any_time(demand); !met || !origins_.settle(demand.met, *met))
        open_demands.push_back(&demand);
    }
    for (std::size_t i = 0; i < guessed.size(); ++i) {
      workspace_.preparation.poll();
      const Read& read = events_.reads[i];
      if (origins_.expand(read.reached).is_false()) continue;
      if (guessed[i])
        define_by_origin(read);
      else
        define_by_value(read);
    }
    for (const Demand* demand : open_demands) define(*demand);
    return std::move(definitions_);
  }

private:
  /// The first origin is what is left when no other is selected.
  Alternatives selectors_for(const std::vector<Term>& origins) {
    Alternatives alternatives;
    std::vector<Term> selectors;
    for (std::size_t i = 1; i < origins.size(); ++i)
      alternatives.push_back(
          {selectors.emplace_back(workspace_.fresh.of(Sort::boolean)), origins[i]});
    if (!origins.empty())
      alternatives.push_back({terms_.negate(terms_.any_of(selectors)), origins.front()});
    return alternatives;
  }

  void define_by_value(const Read& read) {
    std::vector<Term> cases;
    for (const Source& source : visibility_.sources_of(read))
      cases.push_back(terms_.implies(terms_.both(origins_.expand(read.reached), source.is_latest),
                                     terms_.equal(read.value, origins_.expand(source.value))));
    definitions_[read.value] = terms_.all_of(cases);
  }

  void define_by_origin(const Read& read) {
    const Alternatives& guessed = origins_.of(read.value);
    std::vector<std::vector<Term>> ways_to_see(guessed.size() + 1); // At the end, any other origin.
    for (const Source& source : visibility_.sources_of(read))
      for (const auto [condition, origin] : origins_.of(source.value)) {
        const auto index =
            std::size_t(std::ranges::find(guessed, origin, &Alternative::origin) - guessed.begin());
        if (index + 1 != guessed.size())
          ways_to_see[index].push_back(terms_.both(source.is_latest, condition));
      }

    const Term reached = origins_.expand(read.reached);
    for (std::size_t i = 0; i + 1 < guessed.size(); ++i)
      define(guessed[i].condition, terms_.any_of(ways_to_see[i]), reached);
    add_guess(read, terms_.any_of(ways_to_see.back()), read.site, read.sight + 1);
  }

  /// The answer to a demand whose names never gain or lose a share once they are known.
  std::optional<Term> answer_at_any_time(const Demand& demand) {
    if (!demand.is_by_name || !demand.besides.empty()) return std::nullopt;
    std::vector<Term> failures;
    for (const auto [condition, origin] : origins_.of(demand.address)) {
      bool is_held = is_global_name(origin);
      for (const ShareChange& change : events_.share_changes) {
        if (change.space != heap_space || !may_have_name(change.address, origin)) continue;
        if (!change.is_first_of_name) return std::nullopt;
        is_held = true;
      }
      if (!demand.threshold.is_met_by(is_held ? Share::whole() : Share()))
        failures.push_back(condition);
    }
    return terms_.negate(terms_.any_of(failures));
  }

  /// It expands no condition.
  bool may_have_name(Term address, Term name) {
    if (!address.is_node())
      return std::ranges::count(origins_.of(address), name, &Alternative::origin) > 0;
    const auto [base, offset] = as_sum(address);
    if (!is_node_of(base, Node::Kind::ite)) return true;
    // A chain of choices may share its parts, and is a name of its own if it is long.
    const auto [known, is_new] = has_name_.try_emplace({address.bits(), name.bits()});
    if (is_new)
      known->second = name.is_node() ||
                      may_have_name(terms_.plus(operand_of(base, 1), offset), name) ||
                      may_have_name(terms_.plus(operand_of(base, 2), offset), name);
    return known->second;
  }

  bool is_global_name(Term origin) {
    return is_inside_static(terms_, origin) &&
           std::ranges::count(component_.globals, StaticId(origin.index())) > 0 &&
           origins_.is_cell_of(StaticId(origin.index()), origin).is_true();
  }

  void define(const Demand& demand) {
    const Term reached = origins_.expand(demand.reached);
    if (reached.is_false()) return;
    workspace_.preparation.poll();
    std::vector<Addend> addends;
    if (demand.space == heap_space) addends.push_back({is_global(demand), Share::whole()});
    for (const ShareChange& change : events_.share_changes)
      if (!demand.ignores_losses || change.change > Share())
        addends.push_back({visibility_.affects(change, demand), change.change});
    for (const GuardedCell& cell : demand.besides)
      addends.push_back({terms_.both(origins_.expand(cell.guard),
                                     visibility_.is_cell_of(demand, origins_.of(cell.address))),
                         cell.share});
    define(demand.met, sum_meets(terms_, std::move(addends), demand.threshold), reached);

    // By name, a stray address finds no share, which is a wrong guess already.
    if (!demand.is_ordinary || demand.is_by_name) return;
    std::vector<Term> strays;
    for (const auto [condition, origin] : origins_.of(demand.address))
      if (is_stray(terms_, origin)) strays.push_back(condition);
    add_guess(demand, terms_.any_of(strays), ordinary_addresses_of(component_), 1);
  }

  /// Where it is not reached, the variable is free, so that a run says nothing of other paths.
  void define(Term variable, Term meaning, Term reached) {
    events_.meanings[variable] = meaning;
    if (meaning.is_true() || meaning.is_false())
      definitions_[variable] = meaning.is_true() ? variable : terms_.negate(variable);
    else
      definitions_[variable] = terms_.implies(reached, terms_.equal(variable, meaning));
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
    for (const auto [condition, origin] : visibility_.addresses_of(access))
      if (access.is_by_name)
        ways.push_back(terms_.both(condition, Term::truth(is_global_name(origin))));
      else
        for (const StaticId global : component_.globals)
          ways.push_back(terms_.both(condition, origins_.is_cell_of(global, origin)));
    return terms_.any_of(ways);
  }

  Workspace& workspace_;
  Terms& terms_;
  Origins& origins_;
  const Component& component_;
  Events& events_;
  Visibility& visibility_;
  std::map<std::pair<std::uint64_t, std::uint64_t>, bool> has_name_;
  TermMap<Term> definitions_;
};

} // namespace

TermMap<Term> define_memory(Workspace& workspace, const Component& component, Events& events,
                            Visibility& visibility) {
  return MemoryDefiner(workspace, component, events, visibility).run();
}

} // namespace handoff::unrolling
