// The routine that is being written, and the place in it and in the source.
#pragma once

#include "frontend/c/lowering/layouts.h"

namespace handoff::c {

class Code {
public:
  Routine routine;
  Site site;

  LocalId add_local(std::string name = "") {
    routine.locals.push_back({std::move(name)});
    return LocalId(routine.locals.size()) - 1;
  }

  /// A Skip that can be jumped to before it is known what follows it.
  Label add_label() {
    routine.code.push_back({command::Skip{}, -1, site.pos});
    return Label(routine.code.size()) - 1;
  }
  /// What is emitted next follows the label, in place of anything that did.
  void move_to(Label label) { last_ = label; }
  void jump(Label label) { routine.code[last_].next = label; }

  void emit(Command command, std::string text = "") {
    jump(Label(routine.code.size()));
    last_ = Label(routine.code.size());
    routine.code.push_back({std::move(command), -1, site.pos, std::move(text)});
  }

private:
  Label last_ = 0;
};

} // namespace handoff::c
