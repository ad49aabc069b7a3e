#include "cli/shared_options.h"

#include "solver/names.h"

namespace handoff {

void declare_options(OptionTable& options, Selection& selection) {
  options.heading("What to check (bounds override those in the file)");
  options.texts("only", "NAME", selection.only, "just the check with this name; may be repeated");
  options.integer("threads", selection.threads, thread_range,
                  "the most threads that call the library");
  options.integer("calls", selection.calls, call_range, "the most calls, by all threads together");
  options.integer("unroll", selection.unroll, unroll_range, "how often each loop may repeat");
  options.integer("depth", selection.depth, depth_range,
                  "how deep recursive predicates may nest; by default one more than the larger of "
                  "calls and unroll");
  options.custom("memory-model", "sc|c11|tso",
                 "the memory model of every check, in place of its `on`",
                 [&selection](const std::string& value) -> llvm::Error {
                   selection.memory_model = from_name<MemoryModel>(value);
                   if (!selection.memory_model) return failure("one of sc, c11, tso");
                   return llvm::Error::success();
                 });
  options.custom("require", "terminates|lock_free|leak_free",
                 "also check this property, as `and` does; may be repeated",
                 [&selection](const std::string& value) -> llvm::Error {
                   const std::optional<Property> property = from_name<Property>(value);
                   if (!property) return failure("one of terminates, lock_free, leak_free");
                   selection.properties.insert(*property);
                   return llvm::Error::success();
                 });
}

void declare_options(OptionTable& options, SourceOptions& source) {
  options.heading("For a C or C++ file (Clang's flags, and more files to link, go last, after --)");
  options.text("like", "NAME", source.like,
               "compare it with a standard specification, such as queue, weak_queue, stack, set or "
               "lock, in place of its own atomic version");
  options.texts(
      "role", "F,G", source.roles,
      "one thread at a time calls these functions, as a single producer does; may be repeated");
  options.texts("skip", "F,G", source.skipped, "never call these functions; may be repeated");
  options.flag("stale-reads", source.stale_reads, "memory that it has given up stays readable");
  options.rest_after(is_source_file, source.flags);
}

void declare_options(OptionTable& options, TerminalOptions& terminal) {
  options.choice("color", terminal.color, {"auto", "always", "never"}, "when to use colour");
  options.flag("unfold", terminal.unfold, "show every step, also of calls that nothing interrupts");
}

} // namespace handoff
