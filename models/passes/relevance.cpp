// Drops what no access, fault or result depends on.
//
// A loop that holds nothing relevant goes too, but only if it certainly ends.
#include "models/ir/walk.h"
#include "models/passes/clean_up.h"
#include "models/passes/control_flow.h"
#include "models/passes/termination.h"

#include <set>
#include <utility>

namespace handoff {
namespace {

class Relevance {
public:
  explicit Relevance(Routine& routine)
      : routine_(routine), code_(routine.code), predecessors_(predecessors_in(routine)),
        forest_(find_loops(routine)), assignments_(routine.locals.size()),
        is_relevant_(code_.size()) {
    for (Label label = 0; label < size(); ++label)
      if (only_assigns(code_[label].command))
        assignments_[target_of(code_[label].command)].push_back(label);
  }

  bool drop_the_rest() {
    for (Label label = 0; label < size(); ++label)
      if (!only_assigns(code_[label].command) && branch_at(label) == nullptr) mark(label);
    mark_uncertain_exits();
    std::vector<Label> first = first_relevant();
    while (mark_decisions(first) || mark_silent_cycles()) first = first_relevant();
    for (Instruction& instruction : code_)
      for_each_edge(instruction, [&](Label& edge) { edge = first[edge]; });
    return std::count(is_relevant_.begin(), is_relevant_.end(), false) > 0;
  }

private:
  Label size() const { return Label(code_.size()); }
  const command::Branch* branch_at(Label label) const {
    return std::get_if<command::Branch>(&code_[label].command);
  }

  /// With every assignment to a local that it reads.
  void mark(Label start) {
    for (std::vector<Label> work{start}; !work.empty();) {
      const Label label = work.back();
      work.pop_back();
      is_relevant_[label] = true;
      for_each_read(code_[label].command, [&](const Expr& local) {
        for (const Label assignment : std::exchange(assignments_[local.value], {}))
          work.push_back(assignment);
      });
    }
  }

  void mark_uncertain_exits() {
    if (forest_.loops.empty()) return;
    const Simplifier simplifier(routine_);
    for (int loop = 0; loop < int(forest_.loops.size()); ++loop)
      ends_.push_back(is_counted_loop(routine_, forest_, loop, simplifier));
    for (Label label = 0; label < size(); ++label) {
      const int loop = forest_.innermost[label];
      if (loop < 0 || branch_at(label) == nullptr) continue;
      for (const Label next : successors(code_[label]))
        // An exit from a counted loop may also leave the one around it.
        if (const int left = ends_[loop] ? forest_.loops[loop].parent : loop;
            !forest_.contains(left, next))
          mark(label);
    }
  }

  /// Whether the loop can come back to its header without a relevant instruction.
  bool has_silent_cycle(int loop) const {
    const Label header = forest_.loops[loop].header;
    std::set<Label> seen;
    for (std::vector<Label> work{header}; !work.empty();) {
      const Label label = work.back();
      work.pop_back();
      if (is_relevant_[label] || !forest_.contains(loop, label) || !seen.insert(label).second)
        continue;
      for (const Label next : successors(code_[label])) {
        if (next == header) return true;
        work.push_back(next);
      }
    }
    return false;
  }

  /// A `continue` may go round for ever, though every way on leads to the same instruction. Marks
  /// the first test of such a loop, so that those which can lead back to it become decisions.
  bool mark_silent_cycles() {
    bool has_marked = false;
    for (int loop = 0; loop < int(ends_.size()); ++loop) {
      if (ends_[loop] || !has_silent_cycle(loop)) continue;
      // A cycle without a test has no exit, and is marked already.
      Label test = forest_.loops[loop].header;
      while (branch_at(test) == nullptr) test = code_[test].next;
      mark(test);
      has_marked = true;
    }
    return has_marked;
  }

  /// For each label, the nearest relevant instruction from there, or -1.
  std::vector<Label> first_relevant() const {
    std::vector<Label> first(code_.size(), -1);
    std::vector<Label> queue;
    for (Label label = 0; label < size(); ++label)
      if (is_relevant_[label]) queue.push_back(first[label] = label);
    for (std::size_t next = 0; next < queue.size(); ++next)
      for (const Label before : predecessors_[queue[next]])
        if (first[before] < 0) {
          first[before] = first[queue[next]];
          queue.push_back(before);
        }
    return first;
  }

  /// Marks the branches that choose between relevant instructions, and loops without an exit.
  bool mark_decisions(const std::vector<Label>& first) {
    bool has_marked = false;
    for (Label label = 0; label < size(); ++label) {
      const command::Branch* branch = branch_at(label);
      const bool decides =
          branch != nullptr && first[code_[label].next] != first[branch->otherwise];
      if (is_relevant_[label] || (!decides && first[label] >= 0)) continue;
      mark(label);
      has_marked = true;
    }
    return has_marked;
  }

  const Routine& routine_;
  std::vector<Instruction>& code_;
  std::vector<std::vector<Label>> predecessors_;
  LoopForest forest_;
  std::vector<bool> ends_; ///< For each loop, whether a counter certainly ends it.
  std::vector<std::vector<Label>> assignments_; ///< By local; those that are not yet marked.
  std::vector<bool> is_relevant_;
};

} // namespace

bool drop_irrelevant(Routine& routine) { return Relevance(routine).drop_the_rest(); }

} // namespace handoff
