#include "models/passes/control_flow.h"

#include "models/ir/walk.h"
#include "models/passes/trip_counts.h"

#include <map>
#include <utility>

namespace handoff {
namespace {

template <class Redirect>
void redirect_edges(Instruction& instruction, const Redirect& redirect) {
  if (is<command::Return>(instruction)) instruction.next = -1;
  for_each_edge(instruction, [&](Label& edge) { edge = redirect(edge); });
}

/// Where the loops that an earlier finish_routine() found are in the source, by header.
std::map<Label, SourcePos> marked_positions(const Routine& routine) {
  std::map<Label, SourcePos> positions;
  for (const Instruction& instruction : routine.code)
    if (is<command::Repeat>(instruction)) positions[instruction.next] = instruction.pos;
  return positions;
}

void skip_marks_and_constant_branches(Routine& routine) {
  for (Instruction& instruction : routine.code) {
    const auto* branch = std::get_if<command::Branch>(&instruction.command);
    const bool is_decided = branch != nullptr && branch->condition.is_constant();
    if (is_decided && branch->condition.value == 0) instruction.next = branch->otherwise;
    if (is_decided || is<command::EnterLoop>(instruction) || is<command::Repeat>(instruction))
      instruction.command = command::Skip{};
  }
}

/// A loop is where its header is, or else its first instruction that has a place.
std::vector<Loop> describe_loops(const Routine& routine, const LoopForest& forest,
                                 const std::map<Label, SourcePos>& known_positions) {
  std::vector<Loop> loops;
  for (const int trips : constant_trip_counts(routine, forest)) {
    const auto known = known_positions.find(forest.loops[loops.size()].header);
    loops.push_back({known == known_positions.end() ? SourcePos{} : known->second, trips});
  }
  for (const Label label : reverse_postorder(routine)) {
    const SourcePos& pos = routine.code[label].pos;
    for (int loop = forest.innermost[label]; loop >= 0 && loops[loop].pos.line == 0;
         loop = forest.loops[loop].parent)
      loops[loop].pos = pos;
  }
  return loops;
}

/// Returns the new entry.
Label mark_loops(Routine& routine, const LoopForest& forest) {
  std::vector<Instruction> marks;
  std::map<std::pair<int, Label>, Label> entries;
  const auto add_mark = [&](Command mark, int loop, Label next) {
    marks.push_back({std::move(mark), next, routine.loops[loop].pos});
    return Label(routine.code.size() + marks.size()) - 1;
  };
  const auto enter = [&](int loop, Label next) {
    const auto [entry, is_new] = entries.try_emplace({loop, next});
    if (is_new) entry->second = add_mark(command::EnterLoop{loop}, loop, next);
    return entry->second;
  };
  const auto first_repeat = Label(routine.code.size());
  for (int loop = 0; loop < int(forest.loops.size()); ++loop)
    add_mark(command::Repeat{loop}, loop, forest.loops[loop].header);

  for (const Label from : reverse_postorder(routine))
    redirect_edges(routine.code[from], [&](Label to) {
      if (const int loop = forest.headed_by(to); loop >= 0 && forest.contains(loop, from))
        return first_repeat + loop;
      for (const int loop : forest.entered(from, to)) to = enter(loop, to);
      return to;
    });
  const Label entry = forest.headed_by(0) >= 0 ? enter(forest.headed_by(0), 0) : 0;
  routine.code.insert(routine.code.end(), marks.begin(), marks.end());
  return entry;
}

/// Points every edge past the Skips. Of a cycle of them, one stays.
void bypass_skips(Routine& routine) {
  std::vector<Label> past(routine.code.size(), -1);
  const auto resolve = [&](Label& edge) {
    std::vector<Label> chain;
    for (; past[edge] < 0 && std::holds_alternative<command::Skip>(routine.code[edge].command);
         edge = routine.code[edge].next) {
      past[edge] = edge;
      chain.push_back(edge);
    }
    if (past[edge] >= 0) edge = past[edge];
    for (const Label skip : chain) past[skip] = edge;
  };
  for (const Label label : reverse_postorder(routine))
    for_each_edge(routine.code[label], [&](Label& edge) {
      Label target = edge;
      resolve(target);
      edge = target;
    });
}

void drop_unreachable(Routine& routine) {
  std::vector<Label> renumbered(routine.code.size(), -1);
  std::vector<Instruction> kept;
  for (const Label label : reverse_postorder(routine)) {
    renumbered[label] = Label(kept.size());
    kept.push_back(std::move(routine.code[label]));
  }
  for (Instruction& instruction : kept)
    for_each_edge(instruction, [&](Label& edge) { edge = renumbered[edge]; });
  routine.code = std::move(kept);
}

/// Keeps what `entry` reaches, and no Skip. Every cycle must hold more than Skips.
void start_at(Routine& routine, Label entry) {
  std::vector<Instruction>& code = routine.code;
  const auto shift_edges = [&](int distance) {
    for (Instruction& instruction : code)
      redirect_edges(instruction, [&](Label to) { return to + distance; });
  };
  code.insert(code.begin(), {command::Skip{}, entry});
  shift_edges(1);
  compact(routine);
  code.erase(code.begin());
  shift_edges(-1);
}

} // namespace

std::vector<Label> successors(const Instruction& instruction) {
  if (is<command::Return>(instruction)) return {};
  if (const auto* branch = std::get_if<command::Branch>(&instruction.command))
    return {instruction.next, branch->otherwise};
  return {instruction.next};
}

std::vector<std::vector<Label>> predecessors_in(const Routine& routine) {
  std::vector<std::vector<Label>> predecessors(routine.code.size());
  for (const Label label : reverse_postorder(routine))
    for_each_edge(routine.code[label], [&](Label next) { predecessors[next].push_back(label); });
  return predecessors;
}

std::vector<Label> outermost_blocks(const Routine& routine) {
  std::vector<Label> first(routine.code.size(), -1);
  std::vector<int> depth(routine.code.size());
  first.at(0) = 0;
  for (std::vector<Label> work{0}; !work.empty();) {
    const Label label = work.back();
    work.pop_back();
    const Instruction& it = routine.code[label];
    for_each_edge(it, [&](Label next) {
      if (next < 0 || first[next] >= 0) return;
      depth[next] =
          depth[label] + int(is<command::BeginAtomic>(it)) - int(is<command::EndAtomic>(it));
      first[next] = depth[next] > 0 ? first[label] : next;
      work.push_back(next);
    });
  }
  return first;
}

LocalId target_of(const Command& command) {
  LocalId found = -1;
  for_each_target(command, [&](LocalId target) { found = target; });
  return found;
}

bool is_event(const Command& command) {
  using namespace command;
  return std::visit(
      []<class Kind>(const Kind&) {
        return std::is_same_v<Kind, Choose> || std::is_same_v<Kind, Load> ||
               std::is_same_v<Kind, Store> || std::is_same_v<Kind, New> ||
               std::is_same_v<Kind, Delete> || std::is_same_v<Kind, Collect> ||
               std::is_same_v<Kind, Sleepers> || std::is_same_v<Kind, Call> ||
               std::is_same_v<Kind, Return>;
      },
      command);
}

void compact(Routine& routine) {
  bypass_skips(routine);
  drop_unreachable(routine);
}

void finish_routine(Routine& routine) {
  const std::map<Label, SourcePos> positions = marked_positions(routine);
  skip_marks_and_constant_branches(routine);
  // Skips stay until the loops are marked: they keep apart loops that begin at one command.
  const LoopForest forest = find_loops(routine);
  routine.loops = describe_loops(routine, forest, positions);
  start_at(routine, mark_loops(routine, forest));
}

std::vector<std::vector<LocalId>> live_locals(const Routine& routine) {
  const std::vector<std::vector<Label>> predecessors = predecessors_in(routine);
  std::vector<std::vector<Label>> readers(routine.locals.size());
  std::vector<LocalId> targets(routine.code.size());
  for (const Label label : reverse_postorder(routine)) {
    const Command& command = routine.code[label].command;
    targets[label] = target_of(command);
    for_each_read(command, [&](const Expr& local) { readers.at(local.value).push_back(label); });
  }
  std::vector<std::vector<LocalId>> live(routine.code.size());
  for (LocalId local = 0; local < LocalId(readers.size()); ++local)
    for (std::vector<Label>& work = readers[local]; !work.empty();) {
      const Label label = work.back();
      work.pop_back();
      if (!live[label].empty() && live[label].back() == local) continue;
      live[label].push_back(local);
      for (const Label before : predecessors[label])
        if (targets[before] != local) work.push_back(before);
    }
  return live;
}

} // namespace handoff
