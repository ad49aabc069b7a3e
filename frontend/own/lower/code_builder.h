// Builds a routine's graph in source order, leaving edges open until their target is known.
#pragma once

#include "frontend/own/lower/expansion.h"
#include "models/ir/routine.h"

namespace handoff::language {

struct OpenEdge {
  Label from;
  bool is_otherwise = false;
};

/// Ways out of the code so far. With none, what follows is unreachable and is not kept.
using Exits = std::vector<OpenEdge>;

void append(Exits& exits, Exits more);

class CodeBuilder {
public:
  CodeBuilder(Expansion& expansion, SourcePos pos);

  LocalId local(std::string name);
  /// A local that is of no use once the innermost Temporaries has ended.
  LocalId temporary();
  class Temporaries {
  public:
    explicit Temporaries(CodeBuilder& code) : code_(code), in_use_(code.slots_in_use_) {}
    Temporaries(const Temporaries&) = delete;
    ~Temporaries() { code_.slots_in_use_ = in_use_; }

  private:
    CodeBuilder& code_;
    int in_use_;
  };

  void emit(Command command, SourcePos pos, std::string text = {},
            OrderSource source = OrderSource::implied);
  void assign(LocalId target, Expr value, SourcePos pos);
  /// The value as a constant or a single local, fit to be used many times.
  Expr simple(Expr value, SourcePos pos);

  /// Goes on where the condition holds, and returns the other way.
  Exits branch(Expr condition, SourcePos pos);
  Exits take() { return std::exchange(open_, {}); }
  void join(Exits exits) { append(open_, std::move(exits)); }
  /// A place that later code can jump back to.
  Label mark(SourcePos pos);
  void jump(Label target);
  bool is_reachable() const { return !open_.empty(); }
  SourcePos start() const { return routine_.pos; }

  struct Checkpoint {
    Label label = -1;
    int effects = 0;
  };
  Checkpoint checkpoint(SourcePos pos);
  /// Returns to the checkpoint if nothing but Branches has been emitted since.
  bool rewind(Checkpoint checkpoint);

  /// Keeps a value as it is now, even if the code up to release() assigns a local that it reads.
  struct Held {
    Expr value;
    Checkpoint since;
  };
  Held hold(Expr value, SourcePos pos);
  Expr release(Held held);

  /// Whether any instruction does more than choose a way.
  bool has_effects() const { return effects_ > 0; }
  /// The routine with its locals and code, ready for the engines.
  Routine finish(std::string name, int parameters, bool has_result);

  int inlined = -1;     ///< SourcePos::inlined for what is emitted.
  bool is_pure = false; ///< In an assertion or a constant, where any effect is refused.

private:
  Label add(Command command, SourcePos pos, std::string text = {});
  void count_instruction(SourcePos pos);

  Expansion& expansion_;
  Routine routine_;
  Exits open_;
  std::vector<int> slots_;           ///< For each local: of a temporary its slot, or else -1.
  std::vector<Label> last_assigned_; ///< For each local.
  int slots_in_use_ = 0;
  int effects_ = 0;
  int instructions_ = 0;
  int marks_ = 0;
};

} // namespace handoff::language
