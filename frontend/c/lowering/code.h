// The routine that is being written, and the place in it and in the source.
#pragma once

#include "frontend/c/order.h"
#include "frontend/c/sources.h"
#include "models/ir/limit.h"

#include <map>

namespace handoff::c {

/// The statement that is being lowered, and the reasons found to refuse it or its block.
struct Site {
  SourcePos pos;
  std::vector<Refusal> refusals;
  Order order; ///< With its numbers worked out.

  void refuse(const std::string& cause) { refusals.push_back({pos, cause}); }
};

class Code {
public:
  Routine routine;
  Site site;

  LocalId add_local(std::string name = "") {
    routine.locals.push_back({std::move(name)});
    return LocalId(routine.locals.size()) - 1;
  }
  /// A local that goes with another, and is the same one whenever it is asked for.
  LocalId companion(LocalId local, int role) {
    const auto [entry, is_new] = companions_.try_emplace({local, role});
    if (is_new) entry->second = add_local();
    return entry->second;
  }

  /// A Skip that can be jumped to before it is known what follows it.
  Label add_label() {
    routine.code.push_back({command::Skip{}, -1, site.pos});
    return Label(routine.code.size()) - 1;
  }
  /// What is emitted next follows the label, in place of anything that did.
  void move_to(Label label) { last_ = label; }
  void jump(Label label) { routine.code[last_].next = label; }

  Instruction& emit(Command command, std::string text = "") {
    jump(Label(routine.code.size()));
    last_ = Label(routine.code.size());
    return routine.code.emplace_back(
        Instruction{std::move(command), -1, site.pos, std::move(text)});
  }

  /// Emits what `body` emits, to be run only if the condition is not zero, and then to go to `end`.
  template <class Body>
  void add_case(const Expr& condition, Label end, const Body& body) {
    const Label otherwise = add_label();
    emit(command::Branch{condition, otherwise});
    body();
    jump(end);
    move_to(otherwise);
  }

  /// Ends a path that has already failed or been refused.
  void stop() {
    emit(command::Assume{Expr::constant(0)});
    emit(command::Return{});
  }

  /// Ends a path that is beyond a limit, so that a check which reaches it is unknown.
  void give_up(const std::string& what) {
    emit(command::Assert{Expr::constant(0), std::string(beyond_limit) + what});
    stop();
  }

  /// An unsafe access, if the condition is not zero.
  void forbid(const Expr& condition, std::string failure, std::vector<Expr> values = {}) {
    if (condition == Expr::constant(0)) return;
    const Label after = add_label();
    add_case(condition, after, [&] {
      emit(command::Load{
          .target = add_local(), .failure = std::move(failure), .values = std::move(values)});
      stop();
    });
    jump(after);
    move_to(after);
  }

private:
  Label last_ = 0;
  std::map<std::pair<LocalId, int>, LocalId> companions_;
};

} // namespace handoff::c
