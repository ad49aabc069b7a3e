// Places for the page, and the source lines around them.
#include "report/html/excerpts.h"

#include "report/wording.h"

namespace handoff {

llvm::json::Value Excerpts::place(SourcePos pos) {
  if (pos.file < 0) return nullptr;
  constexpr int context = 6;
  for (int line = pos.line - context; line <= pos.line + context; ++line)
    lines_[pos.file].insert(line);

  llvm::json::Array stack;
  for (int frame = pos.inlined; frame >= 0;) {
    const InlinedCall& call = model_.inlined_calls.at(frame);
    stack.push_back(valid_utf8("in " + call.function + ", called at " +
                               describe_place(model_, call.called_at)));
    frame = call.called_at.inlined;
  }
  return llvm::json::Object{{"file", pos.file}, {"line", pos.line}, {"stack", std::move(stack)}};
}

llvm::json::Object Excerpts::files() const {
  llvm::json::Object files;
  for (const auto& [index, wanted] : lines_) {
    const SourceFile& file = model_.files.at(index);
    llvm::json::Object lines;
    llvm::StringRef rest = file.text;
    for (int number = 1; !rest.empty() && number <= *wanted.rbegin(); ++number) {
      const auto [line, after] = rest.split('\n');
      if (wanted.contains(number)) lines[std::to_string(number)] = valid_utf8(line);
      rest = after;
    }
    files[std::to_string(index)] =
        llvm::json::Object{{"path", valid_utf8(file.path)}, {"lines", std::move(lines)}};
  }
  return files;
}

} // namespace handoff
