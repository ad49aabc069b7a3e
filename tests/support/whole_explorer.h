// Lists every move of a configuration, the calls of the most general client included.
#pragma once

#include "models/interpreter/explorer.h"

namespace handoff::interpreter {

class WholeExplorer : public Explorer {
public:
  using Explorer::Explorer;

  /// The moves of all threads that are running.
  void for_each_step(const Configuration& from, const Visit& visit) {
    for (const auto& running : from.threads) for_each_step_of(running.first, from, visit);
  }

  /// The calls that the client can make in an idle thread.
  void for_each_call(int thread, const Configuration& from, const Visit& visit) {
    const Problem& problem = interpreter_.problem();
    if (from.excludes(thread) || from.threads.contains(thread)) return;
    for (const MethodContract& method : problem.offers->methods) {
      const std::vector<std::vector<Word>> options(method.parameters.size(), domains_.arguments);
      for (const std::vector<Word>& arguments : combinations(options))
        for (Match& match :
             states_of(interpreter_.precondition(method, arguments, thread), from.heap))
          attempt({Move::Kind::call, thread, method.name, arguments, std::move(match.state),
                   method.bound_in(match.slots)},
                  from, visit);
    }
  }
};

} // namespace handoff::interpreter
