#include "solver/search/explore/cost.h"

#include "models/ir/walk.h"

#include <fmt/core.h>

#include <array>
#include <map>

namespace handoff::search {
namespace {

enum class Cause : std::uint8_t { division, index, stale_read, choice, loop, comparison };

/// Each has a place for "{}".
constexpr std::array advice{
    "A remainder or quotient at {} splits the states by its value: use a smaller divisor, or let "
    "the contract allow fewer values. ",
    "The index or pointer at {} splits the states by the cell that it reaches: use a smaller "
    "array, or let the contract allow fewer values. ",
    "The access at {} splits the states by the write that it sees or follows: check under "
    "sequential consistency first. ",
    "The choice at {} splits the states: fix it, or make it once. ",
    "The loop at {} repeats often, and each repeat is a new state: make its counter or its data "
    "smaller, or lower `unroll`. ",
    "The comparison at {} splits the states by its outcome: let the contract allow fewer values. "};

Cause cause_of(const Instruction& instruction, const SplitProfile::Count& count, bool is_weak) {
  if (2 * count.of_divisions > count.splits) return Cause::division;
  if (is<command::Repeat>(instruction)) return Cause::loop;
  if (is<command::Choose>(instruction)) return Cause::choice;
  if (is<command::Load>(instruction) || is<command::Store>(instruction))
    return is_weak ? Cause::stale_read : Cause::index;
  return Cause::comparison;
}

std::optional<SourcePos> first_use_of_tid(const Program& program) {
  std::optional<SourcePos> pos;
  for (const Code& code : program.routines)
    for (const Instruction& instruction : code.routine->code)
      for_each_operand_node(instruction.command, [&](const Expr& node) {
        if (node.kind == Expr::Kind::tid && !pos && instruction.pos.file >= 0)
          pos = instruction.pos;
      });
  return pos;
}

} // namespace

std::string explain_cost(const Setup& setup, std::deque<SolverCache>& solvers,
                         std::uint64_t states) {
  const Problem& problem = setup.problem;
  std::map<std::pair<Cause, std::string>, std::uint64_t> by_line;
  for (SolverCache& solver : solvers)
    for (const auto& [instruction, count] : solver.profile().counts)
      if (instruction->pos.file >= 0)
        by_line[{cause_of(*instruction, count, problem.memory_model != MemoryModel::sc),
                 describe_place(*problem.model, instruction->pos)}] += count.splits;
  std::multimap<std::uint64_t, std::pair<Cause, std::string>, std::greater<>> ranked;
  for (const auto& [line, splits] : by_line) ranked.emplace(splits, line);

  // A line that splits few of the states does not explain them.
  constexpr std::uint64_t least_share = 20;
  constexpr int most_lines = 2;
  std::string text;
  for (int shown = 0; const auto& [splits, line] : ranked)
    if (shown++ < most_lines && least_share * splits >= states &&
        4 * splits >= ranked.begin()->first)
      text += fmt::format(fmt::runtime(advice.at(std::size_t(line.first))), line.second);
  if (problem.offers == nullptr) return text + "Give the client fewer threads or calls";
  if (const auto pos = first_use_of_tid(setup.subject); pos && problem.bounds.threads > 1)
    text += fmt::format(
        "The code at {} depends on `tid`, so threads cannot always stand in for each other. ",
        describe_place(*problem.model, *pos));
  return text +
         "Each thread multiplies the interleavings, and so does each call: lower --threads or "
         "--calls, or use --budget";
}

} // namespace handoff::search
