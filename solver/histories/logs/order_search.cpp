#include "solver/histories/logs/order_search.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/Hashing.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SmallVector.h>
#include <llvm/Support/Allocator.h>

namespace handoff::logs {
namespace {

using Words = llvm::ArrayRef<Word>;

/// The choices that follow these in a walk through all that a call can make. Zero after the last.
std::uint32_t next_choices(std::uint32_t choices, int made) {
  while (made-- > 0) {
    choices ^= 1U << made;
    if ((choices >> made & 1) != 0) break;
  }
  return choices;
}

bool is_same_call(const Operation& left, const Operation& right) {
  return left.method == right.method && std::ranges::equal(left.arguments, right.arguments);
}

} // namespace

/// One depth-first search. Three rules prune it, and each keeps some order if there is any:
/// - An operation that cannot have changed the state goes first as soon as its result fits.
/// - Of two equal operations that may go next, the one that returns first does.
/// - A pending call need never take effect, so a node that has spent fewer of them covers another.
class OrderSearch::Attempt {
public:
  Attempt(OrderSearch& search, const OrderQuestion& question)
      : search_(search), question_(question) {
    std::map<std::pair<int, std::vector<Word>>, int> latest;
    for (const Operation& operation : question.operations) {
      if (operation.call >= question.end) break;
      if (operation.ret < question.end) {
        completed_.push_back(&operation);
      } else if (!search.results_of_writes_[operation.method].is_empty()) {
        const std::vector arguments(operation.arguments.begin(), operation.arguments.end());
        int& twin = latest.try_emplace({operation.method, arguments}, -1).first->second;
        pending_.push_back({&operation, search.is_symmetric_ ? twin : -1});
        twin = int(pending_.size()) - 1;
      }
    }
  }

  OrderFound run() {
    search_.machine_.initial_state().pack(words_);
    Node root{.state = intern()};
    root.spent.resize((pending_.size() + 63) / 64);
    push(std::move(root));
    while (!stack_.empty()) {
      if (stack_.back().owed.empty()) {
        search_.run_.clear();
        for (const Node& node : llvm::drop_begin(stack_)) search_.run_.push_back(node.step);
        return OrderFound::yes;
      }
      if (work_ > question_.most_work) return OrderFound::out_of_work;
      advance(stack_.back());
    }
    return OrderFound::no;
  }

private:
  struct Pending {
    const Operation* operation;
    int twin; ///< The last equal one before it, or -1.
  };

  struct Node {
    Words state;
    Step step;        ///< That led here.
    int admitted = 0; ///< Of the completed operations. Each has taken effect, or is owed.
    llvm::SmallVector<const Operation*, 4> owed; ///< In the order of their returns.
    llvm::SmallVector<Word, 1> spent;            ///< A bit for each pending call.
    /// The candidate to try next: the owed that only read, then the other owed, then the pending.
    int cursor = 0;
    std::uint32_t choices = 0;

    bool has_spent(int rank) const { return (spent[rank / 64] >> rank % 64 & 1) != 0; }
  };

  bool only_reads(const Operation& operation) const {
    const ResultsOfWrites& results = search_.results_of_writes_[operation.method];
    return &operation == question_.open ? results.is_empty() : !results.contains(operation.result);
  }

  /// The operation under the cursor, or null if it is not worth trying.
  const Operation* candidate(const Node& node) const {
    const int owed = int(node.owed.size());
    if (const int rank = node.cursor - 2 * owed; rank >= 0) {
      const auto [operation, twin] = pending_[rank];
      return node.has_spent(rank) || (twin >= 0 && !node.has_spent(twin)) ? nullptr : operation;
    }
    const Operation* operation = node.owed[node.cursor % owed];
    if (only_reads(*operation) != (node.cursor < owed)) return nullptr;
    if (!search_.is_symmetric_ || operation == question_.open) return operation;
    for (const Operation* other : llvm::ArrayRef(node.owed.data(), node.cursor % owed))
      if (other != question_.open && other->result == operation->result &&
          is_same_call(*other, *operation))
        return nullptr;
    return operation;
  }

  /// Tries one candidate of the top node, or drops the node if it has no more.
  void advance(Node& node) {
    const int rank = node.cursor - 2 * int(node.owed.size());
    if (rank >= int(pending_.size()) ||
        (rank >= 0 && pending_[rank].operation->call > node.owed.front()->ret))
      return stack_.pop_back();
    const Step step{candidate(node), node.choices};
    if (step.operation == nullptr) {
      ++node.cursor;
      return;
    }
    const bool is_read = node.cursor < int(node.owed.size());
    search_.state_.unpack({node.state.data(), node.state.size()});
    const CallOutcome outcome = search_.machine_.run(step, search_.state_);
    work_ += 1 + node.state.size() / 8;
    node.choices = next_choices(node.choices, outcome.choices);
    if (node.choices == 0) ++node.cursor;
    if (!outcome.has_returned || (rank < 0 && !accepts(*step.operation, outcome.result))) return;

    search_.state_.pack(words_);
    Node next{intern(), step, node.admitted, node.owed, node.spent};
    if (rank >= 0)
      next.spent[rank / 64] |= Word(std::uint64_t{1} << rank % 64);
    else
      next.owed.erase(llvm::find(next.owed, step.operation));
    if (is_read) node.cursor = INT_MAX;
    push(std::move(next));
  }

  bool accepts(const Operation& operation, Word result) {
    if (&operation != question_.open) return result == operation.result;
    if (llvm::is_contained(question_.excluded, result)) return false;
    search_.open_result_ = result;
    return true;
  }

  /// Lets in each operation that was called before the first return that is owed.
  void push(Node node) {
    const auto deadline = [&] { return node.owed.empty() ? never : node.owed.front()->ret; };
    while (node.admitted < int(completed_.size()) && completed_[node.admitted]->call < deadline()) {
      const Operation* operation = completed_[node.admitted++];
      node.owed.insert(std::ranges::upper_bound(node.owed, operation->ret, {}, &Operation::ret),
                       operation);
    }
    search_.furthest_time_ = std::max(search_.furthest_time_, deadline());
    if (!is_new(node)) return;
    ++search_.states_;
    stack_.push_back(std::move(node));
  }

  bool is_new(const Node& node) {
    words_ = {Word(reinterpret_cast<std::intptr_t>(node.state.data())), node.admitted};
    for (const Operation* operation : node.owed) words_.push_back(operation->call);
    auto entry = seen_.find(words_);
    if (entry == seen_.end()) entry = seen_.try_emplace(Words(words_).copy(arena_), nullptr).first;
    for (const Visit* visit = entry->second; visit != nullptr; visit = visit->earlier) {
      ++work_;
      const auto is_within = [](Word before, Word now) { return (before & ~now) == 0; };
      if (std::equal(visit->spent.begin(), visit->spent.end(), node.spent.begin(), is_within))
        return false;
    }
    entry->second = new (arena_) Visit{Words(node.spent).copy(arena_), entry->second};
    return true;
  }

  /// The one copy of the state in `words_`, so that its address can stand for it.
  Words intern() {
    words_.push_back(0); // An empty array has no address of its own.
    const auto found = states_.find(words_);
    return found != states_.end() ? *found : *states_.insert(Words(words_).copy(arena_)).first;
  }

  struct Visit {
    Words spent;
    const Visit* earlier;
  };

  OrderSearch& search_;
  const OrderQuestion& question_;
  std::vector<const Operation*> completed_;
  std::vector<Pending> pending_;
  std::vector<Node> stack_;
  std::vector<Word> words_;
  llvm::BumpPtrAllocator arena_;
  llvm::SmallDenseSet<Words, 8> states_;
  llvm::SmallDenseMap<Words, const Visit*, 16> seen_;
  std::uint64_t work_ = 0;
};

OrderSearch::OrderSearch(SequentialMachine& machine, bool is_symmetric)
    : machine_(machine), is_symmetric_(is_symmetric), state_(machine.initial_state()) {
  for (int method = 0; method < machine.methods(); ++method)
    results_of_writes_.push_back(results_of_writes(machine.method(method)));
}

OrderFound OrderSearch::find(const OrderQuestion& question) {
  furthest_time_ = 0;
  return Attempt(*this, question).run();
}

} // namespace handoff::logs
