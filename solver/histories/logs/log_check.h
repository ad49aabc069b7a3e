// Whether an atomic library can produce a history without symbols or memory, such as a long log.
//
// It splits the history by key, or orders a queue or a stack directly, where the library's code
// allows that. Whatever finds an order, the library is then run through the whole of it.
#pragma once

#include "solver/histories/logs/discipline.h"
#include "solver/histories/logs/keys.h"
#include "solver/histories/logs/order_search.h"
#include "solver/histories/membership.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace handoff::logs {

struct LogQuery {
  const Model* model = nullptr;
  const Component* library = nullptr; ///< SequentialMachine::can_run() holds of it.
  const Contract* contract = nullptr;
  const History* history = nullptr;
  const std::vector<std::string>* strings = nullptr;
  int unroll = 0;
  /// If not, a violation by a queue or a stack is always given as the calls to blame.
  bool seeks_prefix = true;
};

struct LogAnswer {
  /// Of an unknown, `longest_prefix` is how far the search got.
  Membership membership;
  /// Of a violation: whether the longest prefix is known. If not, `blamed` may be.
  bool has_prefix = false;
  /// Actions that the library cannot produce, whatever the others are; and the rest of a sentence
  /// about their calls that begins "they".
  std::vector<std::size_t> blamed;
  std::string cause;
  /// Of a violation, if the history was split: the key at fault, and all actions on it.
  std::optional<Word> key;
  std::vector<std::size_t> actions_on_key;
  std::size_t keys = 0; ///< Zero unless it was split.
  std::size_t finished_keys = 0;
};

/// The constructor and decide() throw NotSequential if the symbolic checker has to answer.
class LogCheck {
public:
  LogCheck(const LogQuery& query, const Budget& budget);

  LogAnswer decide();

  /// After decide(): runs the library through the order that it gave. `visit` gets each call, its
  /// key if there is one, and the state after it.
  using Visit =
      llvm::function_ref<void(const Operation&, std::optional<Word>, const MachineState&)>;
  void replay(Visit visit);
  const Strings& strings() const { return strings_; }
  const SequentialMachine& machine() const { return machine_; }

private:
  /// The operations on one key, or all of them.
  struct Part {
    std::span<const Operation> operations;
    Run run;
    int run_until = 0;   ///< The run explains its actions before this time.
    int works_until = 0; ///< The library can produce those before this time.
  };

  bool decide_container(const Discipline& discipline);
  void split();
  bool search_parts(std::uint64_t most_work);
  OrderFound search(Part& part, int end, std::uint64_t most_work);
  bool find_longest_prefix(Part& part, std::uint64_t most_work);
  void list_allowed(const Part& part, std::uint64_t most_work);
  void adopt_order(Run run);
  Run merged_run() const;
  Word run_through(const Run& run, const Operation* open, Visit visit);

  const LogQuery query_;
  const Budget& budget_;
  Strings strings_;
  SequentialMachine machine_;
  OrderSearch search_;
  std::vector<Operation> operations_;
  std::optional<Keys> keys_;
  std::vector<Part> parts_;
  int end_; ///< The length of the history, or of the longest prefix that may work.
  Run run_;
  LogAnswer answer_;
};

} // namespace handoff::logs
