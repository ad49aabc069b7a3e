// One function, with all that it calls, as a routine.
//
// Blocks are lowered as they are reached, with what is known of the variables there, and again
// when another path makes that less. So the possible values decide which code is reachable, which
// functions a pointer calls and how deep a recursion goes.
#pragma once

#include "frontend/c/lowering/allocations.h"
#include "frontend/c/lowering/runs.h"

#include <deque>

namespace handoff::c {

struct LoweredMethod {
  Routine routine; ///< Begins with a Skip to which nothing jumps.
  std::vector<Refusal> refusals;
  bool has_weak_orders = false;
  std::set<Label> sections; ///< Where the atomic sections of an adapter begin.
};

class MethodLowering {
public:
  MethodLowering(const LibraryContext& library, const Function& function, bool is_init);

  /// May be called again, when more is known of the library's memory.
  LoweredMethod lower();

private:
  /// One call of a function.
  struct Frame {
    const Function* function;
    Frame* caller;
    const operation::Call* call;
    std::vector<int> path; ///< The ranks of the blocks that call it, from the outside in.
    int inlined;           ///< Index into Model::inlined_calls.
    SourcePos called_at;
    LocalId first_register;
    std::vector<int> variables;
    std::map<std::pair<const operation::Call*, const Function*>, Frame*> callees;
    std::map<Register, AllocationSite> allocations;
    std::vector<Expr> constants; ///< Those among its arguments.
  };
  /// A block of a frame.
  struct Node {
    Frame* frame;
    const Block* block;
    Label label;
    Contents contents;
    std::optional<Snapshot> snapshot;
    std::vector<Refusal> refusals;
  };
  /// Orders nodes as the source does.
  using Place = std::pair<std::vector<int>, LocalId>;
  /// Orders statements as the source does.
  using Point = std::pair<Place, const Statement*>;
  struct RegisterState {
    std::optional<Value> value;
    std::set<const Place*> readers;
  };

  void require_within(std::size_t count, std::size_t limit, const char* unit);
  void start();
  Value receive(const Variable& parameter);
  Label reach(Frame& frame, int block);
  /// For a jump that is the only way on from its block.
  void go_on(int block);
  void start_afresh();
  void lower_node(const Place& place);
  void narrow(const Value& condition, bool holds);

  Frame& add_frame(const Function& function, Frame* caller, const operation::Call* call);
  void enter(Frame& frame, const std::vector<Value>& arguments);
  void enter_variable(const Frame& frame, std::size_t index);
  void call(const operation::Call& call, const Function& function);
  void call_through(const operation::Call& site, const Value& pointer);
  Frame* tail_target(const operation::Call& call, const Function& function,
                     const std::vector<Value>& arguments);
  void return_to_client(const Value& result);

  Value evaluate(const Expr& expr);
  Value evaluate_select(const Expr& expr);
  Pieces evaluate(const Words& words, int bytes);
  void define(const Frame& frame, Register target, const Value& value);
  /// For a register that is assigned in several places.
  void merge(const Frame& frame, Register target, const Value& value, bool widens);
  bool precedes_allocation_of(const Targets& targets) const;
  void set_register(LocalId local, Value value);
  void define(const std::vector<Register>& targets, const Pieces& pieces, int bytes);
  std::string describe(const operation::Update& update, const Value& address);

  /// Each gives whether the block goes on.
  bool run_statement(const Statement& statement);
  bool run_with_orders(const Operation& operation, Order order, std::size_t known);
  bool run(const operation::Compute& compute);
  bool run(const operation::Cast& cast);
  bool run(const operation::Offset& offset);
  bool run(const operation::Distance& distance);
  bool run(const operation::Decay& decay);
  bool run(const operation::Index& index);
  bool run(const operation::Scope& scope);
  bool run(const operation::Read& read);
  bool run(const operation::Write& write);
  bool run(const operation::Update& update);
  bool run(const operation::Copy& copy);
  bool run(const operation::Fill& fill);
  bool run(const operation::Compare& compare);
  bool run(const operation::Allocate& allocate);
  bool run(const operation::Measure& measure);
  bool run(const operation::Free& free);
  bool run(const operation::Choose& choose);
  bool run(const operation::Assume& assume);
  bool run(const operation::Sleepers& sleepers);
  bool run(const operation::Atomic& atomic);
  bool run(const operation::Require& require);
  bool run(const operation::Refuse& refuse);
  bool run(const operation::Fence& fence);
  bool run(const operation::CheckOrder& check);
  bool run(const operation::Jump& jump);
  bool run(const operation::Call& site);
  bool run(const operation::Return& exit);

  const LibraryContext& library_;
  MethodContext context_{library_};
  Code& code_ = context_.code;
  Variables& variables_ = context_.variables;
  Areas& areas_ = library_.analysis.areas;
  Memory memory_{context_};
  Runs runs_{context_, memory_};
  Allocations allocations_{context_};
  bool is_init_;
  std::deque<Frame> frames_;
  std::set<const Function*> loops_; ///< Those whose tail calls of themselves are jumps.

  std::map<Place, Node> nodes_;
  std::set<Place> pending_;
  const Statement* statement_ = nullptr; ///< The one that is being lowered.
  std::map<AreaId, Point> allocated_at_;
  std::optional<std::pair<Place, Node>> next_trip_; ///< See go_on().
  std::vector<Refusal> earlier_refusals_;           ///< Of the trips that are over.
  std::vector<int> trip_start_;                     ///< The place of the last fresh start.
  bool may_unroll_ = true;
  bool has_returned_ = false;
  /// In C++, a recursion that no constant counts down is followed this deep: less if the method
  /// grows too large.
  int open_recursion_ = 4;
  int deepest_repeat_ = 0;
  std::map<LocalId, RegisterState> registers_;
  const Place* place_ = nullptr;
  Frame* frame_ = nullptr;
  Label node_start_ = 0; ///< The first instruction that was emitted for the block.
  Snapshot after_init_;
  std::size_t steps_ = 0;
  std::size_t steps_before_start_ = 0;
  std::set<Label> sections_;
  bool has_weak_orders_ = false;
  bool must_restart_ = false;
  std::optional<Refusal> fatal_; ///< A limit, which no later round can lift.
};

} // namespace handoff::c
