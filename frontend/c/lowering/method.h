// One function, with all that it calls, as a routine.
//
// Blocks are lowered as they are reached, with what is known of the variables there, and again
// when another path makes that less. So constants decide which code is reachable, which function a
// pointer calls and how deep a recursion goes.
#pragma once

#include "frontend/c/lowering/memory.h"

#include <deque>

namespace handoff::c {

struct LoweredMethod {
  Routine routine; ///< Begins with a Skip to which nothing jumps.
  std::vector<Refusal> refusals;
  bool has_weak_orders = false;
};

class MethodLowering {
public:
  MethodLowering(const LibraryContext& library, const Function& function);

  /// May be called again, when more is known of the library's layouts.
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
    std::map<Register, View> origins; ///< The untyped memory that a register stands for.
  };
  /// A block of a frame.
  struct Node {
    Frame* frame;
    const Block* block;
    Label label;
    Contents contents;
    std::vector<Refusal> refusals;
  };
  /// Orders nodes as the source does.
  using Place = std::pair<std::vector<int>, LocalId>;
  struct RegisterState {
    std::optional<Value> value;
    std::set<const Place*> readers;
  };

  Frame& add_frame(const Function& function, Frame* caller, const operation::Call* call);
  void require_within(std::size_t count, std::size_t limit, const char* unit);
  void start();
  void enter(Frame& frame, const std::vector<Value>& arguments);
  Label reach(Frame& frame, int block);
  void lower_node(const Place& place);
  void stop();

  Value evaluate(const Expr& expr);
  Value evaluate_select(const Expr& expr);
  Pieces evaluate(const Words& words, int bytes);
  void define(const Frame& frame, Register target, const Value& value);
  void define(const std::vector<Register>& targets, const Pieces& pieces, int bytes);
  View origin(Register holder, TypeId byte = -1);
  std::string describe(const operation::Update& update, const Value& address);

  /// Each gives whether the block goes on.
  bool run(const operation::Compute& compute);
  bool run(const operation::Cast& cast);
  bool run(const operation::Read& read);
  bool run(const operation::Write& write);
  bool run(const operation::Update& update);
  bool run(const operation::Copy& copy);
  bool run(const operation::Fill& fill);
  bool run(const operation::Allocate& allocate);
  bool run(const operation::Free& free);
  bool run(const operation::Choose& choose);
  bool run(const operation::Assume& assume);
  bool run(const operation::Atomic& atomic);
  bool run(const operation::Require& require);
  bool run(const operation::Refuse& refuse);
  bool run(const operation::WeakOrder& order);
  bool run(const operation::Jump& jump);
  bool run(const operation::Call& call);
  bool run(const operation::Return& exit);

  const LibraryContext& library_;
  Code code_;
  Variables variables_;
  Memory memory_;
  std::deque<Frame> frames_;

  std::map<Place, Node> nodes_;
  std::set<Place> pending_;
  std::map<LocalId, RegisterState> registers_;
  const Place* place_ = nullptr;
  Frame* frame_ = nullptr;
  std::size_t steps_ = 0;
  bool has_weak_orders_ = false;
  std::optional<Refusal> fatal_; ///< A limit, which no later round can lift.
};

} // namespace handoff::c
