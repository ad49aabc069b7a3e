// What runs before `init`: the constructors of globals, and functions with that attribute.
#include "frontend/c/bitcode/constructors.h"

#include <llvm/IR/Constants.h>
#include <llvm/Support/Regex.h>

namespace handoff::c {
namespace {

void refuse_lists_in_sections(const llvm::Module& module, const ModuleContext& context,
                              Program& program) {
  static const llvm::Regex runs_first(R"(^\.(init_array|preinit_array|ctors)(\.|$))");
  for (const llvm::GlobalVariable& global : module.globals()) {
    if (!global.hasInitializer() || !runs_first.match(global.getSection())) continue;
    const Object& object = program.objects[context.objects.at(&global)];
    program.refusals.push_back(
        {object.pos, "the constructors that '" + object.name + "' lists in " +
                         global.getSection().str() +
                         " are not run; call them from `void init(void)`, and take the list out of "
                         "that section"});
  }
}

/// Their objects by priority, and then in the order of the files.
std::vector<int> constructors_of(const llvm::Module& module, const ModuleContext& context) {
  const llvm::GlobalVariable* list = module.getNamedGlobal("llvm.global_ctors");
  if (list == nullptr) return {};
  std::multimap<std::uint64_t, int> by_priority;
  for (const llvm::Value* entry : list->getInitializer()->operand_values()) {
    const auto* fields = llvm::cast<llvm::User>(entry);
    by_priority.emplace(llvm::cast<llvm::ConstantInt>(fields->getOperand(0))->getZExtValue(),
                        context.objects.at(fields->getOperand(1)->stripPointerCastsAndAliases()));
  }
  std::vector<int> objects;
  for (const auto& [priority, object] : by_priority) objects.push_back(object);
  return objects;
}

} // namespace

void add_constructors(const llvm::Module& module, const ModuleContext& context, Program& program,
                      const SourcePos& start) {
  refuse_lists_in_sections(module, context, program);
  std::vector<int> called = constructors_of(module, context);
  if (called.empty()) return;
  Function init{.name = "init", .pos = start, .is_external = true};
  for (int index = 0; index < int(program.objects.size()); ++index) {
    const int function = program.objects[index].function;
    if (function < 0 || !is_initialiser(program.functions[function])) continue;
    // Without a place it is no method, and gets no frame of its own in a trace.
    init.pos = std::exchange(program.functions[function].pos, {});
    if (!llvm::is_contained(called, index)) called.push_back(index);
  }
  Builder builder(init);
  builder.move_to(builder.add_block());
  for (const int object : called) {
    const int next = builder.add_block();
    builder.add(operation::Call{Expr::address(object), {}, {}, next});
    builder.move_to(next);
  }
  builder.add(operation::Return{});
  program.functions.push_back(std::move(init));
}

} // namespace handoff::c
