// The check of a proof that is a set of whole states.
#include "solver/search/passes/covering.h"
#include "solver/search/passes/proof_steps.h"

namespace handoff::search {
namespace {

class InvariantCheck {
public:
  InvariantCheck(const Setup& setup, const PassRules& rules, const StateTable& states,
                 SolverCache& solver)
      : setup_(setup), rules_(rules), states_(states), budget_(solver.budget()),
        worker_(setup, rules, solver) {}

  ProofFlaw check_start() { return check(State{}); }
  const Reached& reached() const { return worker_.stepper.reached(); }

  ProofFlaw check_member(int index) {
    if (states_.is_covered(index)) return std::nullopt;
    budget_.poll();
    worker_.packer.unpack(states_[index], member_);
    const std::uint32_t unused = member_.path_condition.variables;
    if ((rules_.scalarset && int(unused) < rules_.scalarset->threads()) ||
        !has_only_variables(member_, [&](std::uint32_t number) { return number < unused; }))
      return "a state would give one name to two values";
    return check(member_);
  }

private:
  ProofFlaw check(const State& member) {
    return check_steps(worker_.stepper, member,
                       [&](State& next, const Step&) { return is_covered(next); });
  }

  bool is_covered(State& next) {
    candidate_ = next;
    worker_.canonicalizer.run(candidate_, worker_.canonical_rules);
    const PackedState packed = worker_.packer.pack(candidate_);
    for (int index = states_.find(packed); index >= 0; index = states_.find_after(index, packed)) {
      worker_.packer.unpack(states_[index], candidate_);
      if (!states_.is_covered(index) && candidate_.calls <= next.calls)
        return covers(setup_, rules_, candidate_, next, worker_.canonicalizer.renaming());
    }
    return false;
  }

  const Setup& setup_;
  const PassRules& rules_;
  const StateTable& states_;
  const Budget& budget_;
  Worker worker_;
  State member_;
  State candidate_;
};

} // namespace

ProofFlaw check_invariant(const Setup& setup, const PassRules& rules, const StateTable& states,
                          std::deque<SolverCache>& solvers) {
  std::deque<InvariantCheck> checks;
  for (SolverCache& solver : solvers) checks.emplace_back(setup, rules, states, solver);
  if (ProofFlaw flaw = checks.front().check_start()) return flaw;
  if (ProofFlaw flaw =
          check_pieces(checks.size(), states.size(), [&](std::size_t job, std::size_t index) {
            return checks[job].check_member(int(index));
          }))
    return flaw;
  return check_movers(setup, checks);
}

} // namespace handoff::search
