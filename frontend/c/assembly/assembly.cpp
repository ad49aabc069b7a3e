// What a statement of x86-64 inline assembly means: its lines in turn, with labels and jumps.
#include "frontend/c/assembly/assembly.h"

#include "frontend/c/assembly/instructions.h"

#include <llvm/ADT/StringRef.h>

namespace handoff::c {
namespace {

using x86::Line;
using x86::Unsupported;

class AssemblyRun {
public:
  AssemblyRun(Builder& builder, const AssemblyStatement& statement)
      : builder_(builder), lines_(x86::parse_assembly(statement.text)),
        processor_(builder, x86::parse_constraints(statement)) {
    for (std::size_t index = 0; index < lines_.size(); ++index)
      if (!lines_[index].label.empty()) blocks_[index] = builder.add_block();
    if (!blocks_.empty()) processor_.make_variables(lines_, statement.word);
  }

  Words run() {
    for (std::size_t index = 0; index < lines_.size(); ++index) {
      try {
        run_line(index);
      } catch (const Unsupported& unsupported) {
        builder_.refuse("in the assembly '" + lines_[index].text + "', " + unsupported.cause);
      }
    }
    return processor_.outputs();
  }

private:
  void run_line(std::size_t index) {
    const Line& line = lines_[index];
    if (!line.label.empty()) {
      processor_.registers.save();
      builder_.add(operation::Jump{{}, blocks_[index]});
      builder_.move_to(blocks_[index]);
      processor_.registers.restore();
    } else if (line.mnemonic.starts_with('j')) {
      jump(index);
    } else {
      processor_.require_inputs_intact(line);
      x86::Execution(processor_, line).run();
    }
  }

  void jump(std::size_t from) {
    const std::string& mnemonic = lines_[from].mnemonic;
    const std::optional<std::size_t> label = x86::find_label(lines_, from);
    const std::optional<Expr> is_taken =
        mnemonic == "jmp" ? number(1) : processor_.registers.condition(mnemonic.substr(1));
    if (!label || !is_taken || lines_[from].is_locked)
      throw Unsupported{"the jump is not supported; test the zero, carry, sign or overflow flag, "
                        "and go to a label of the same statement"};
    for (std::size_t again = *label; again < from; ++again)
      processor_.require_inputs_intact(lines_[again]);
    processor_.registers.save();
    const int next = builder_.add_block();
    builder_.add(operation::Jump{{{*is_taken, blocks_[*label]}}, next});
    builder_.move_to(next);
  }

  Builder& builder_;
  std::vector<Line> lines_;
  x86::Processor processor_;
  std::map<std::size_t, int> blocks_; ///< By the index of their label.
};

} // namespace

Words run_assembly(Builder& builder, const AssemblyStatement& statement) {
  try {
    const llvm::StringRef text = llvm::StringRef(statement.text).trim();
    if (!statement.is_att_x86 && !text.empty() && text != "nop" && text != "pause")
      throw Unsupported{"only x86-64 in AT&T's syntax is understood; have the library use the "
                        "compiler's atomic builtins"};
    return AssemblyRun(builder, statement).run();
  } catch (const Unsupported& unsupported) {
    builder.refuse("in this assembly, " + unsupported.cause);
    return {};
  }
}

} // namespace handoff::c
