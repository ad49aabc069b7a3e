// LLVM's calls: of the program's own functions, of the C library, and of inline assembly.
#include "frontend/c/bitcode/readers.h"

#include "frontend/c/assembly/assembly.h"
#include "frontend/c/bitcode/idioms.h"
#include "frontend/c/bitcode/names.h"
#include "frontend/c/bitcode/orders.h"
#include "models/ir/limit.h"

#include <llvm/IR/InlineAsm.h>

namespace handoff::c {
namespace {

AssemblyStatement read_assembly(ModuleContext& context, const llvm::CallInst& site,
                                const llvm::InlineAsm& assembly, const Words& arguments) {
  AssemblyStatement statement{assembly.getAsmString(), assembly.getConstraintString(), arguments};
  for (const llvm::Value* argument : site.args())
    statement.argument_bits.push_back(bits_in(argument->getType()));
  llvm::Type* result = site.getType();
  if (result->isStructTy())
    for (const llvm::Type* output : result->subtypes())
      statement.result_bits.push_back(bits_in(output));
  else if (!result->isVoidTy())
    statement.result_bits.push_back(bits_in(result));
  statement.is_att_x86 = context.facts.is_x86 && assembly.getDialect() == llvm::InlineAsm::AD_ATT;
  statement.word = context.types.of_storage(llvm::Type::getInt64Ty(site.getContext()));
  for (unsigned second = 0; second < site.arg_size(); ++second)
    for (unsigned first = 0; first < second; ++first)
      if (have_common_origin(site.getArgOperand(first), site.getArgOperand(second)))
        statement.copies.emplace(first, second);
  return statement;
}

ExternalCall read_external(const ModuleContext& context, const llvm::CallInst& site,
                           const llvm::Function& callee, Words arguments) {
  if (is_part_of_ffs(site)) arguments[1] = number(0);
  ExternalCall external{callee.getName().str(), std::move(arguments), context.facts};
  if (!site.arg_empty()) external.bits = bits_in(site.getArgOperand(0)->getType());
  external.shown = name_of(callee);
  external.order = order_of(site);
  for (unsigned index = 0; index < site.arg_size(); ++index)
    if (std::optional<std::string> text = string_literal(site.getArgOperand(index)))
      external.literals[index] = std::move(*text);
  return external;
}

/// These are most of the code of `std::sort`, which sorts a short range by insertion alone.
bool sorts_long_range(const llvm::CallInst& site, const llvm::Function& callee) {
  const std::string_view name = callee.getName();
  return (name.starts_with("_ZSt14__partial_sortI") ||
          name.starts_with("_ZSt27__unguarded_partition_pivotI"))
             ? site.getFunction()->getName().contains("__introsort_loop")
             : name.starts_with("_ZSt26__unguarded_insertion_sortI");
}

} // namespace

Words read_call(ModuleContext& context, Builder& builder, ValueReader& values,
                const llvm::CallInst& site) {
  Words arguments;
  for (const llvm::Value* argument : site.args())
    llvm::append_range(arguments, values.words(argument));
  const llvm::Value* callee = site.getCalledOperand()->stripPointerCastsAndAliases();
  if (const auto* assembly = llvm::dyn_cast<llvm::InlineAsm>(callee))
    return run_assembly(builder, read_assembly(context, site, *assembly, arguments));
  const auto* known = llvm::dyn_cast<llvm::Function>(callee);
  if (const auto thrown =
          known != nullptr && known->isDeclaration() ? type_thrown_by(site) : std::nullopt) {
    builder.fail(*thrown + " is thrown");
    return {};
  }
  if (known != nullptr && known->isDeclaration())
    return call_external(builder, read_external(context, site, *known, std::move(arguments)));
  if (known != nullptr && sorts_long_range(site, *known)) {
    builder.fail(std::string(beyond_limit) + "std::sort of more than 16 elements");
    return {};
  }
  if (known != nullptr && !fits_definition(site, *known))
    builder.refuse("'" + name_of(*known) +
                   "' is defined with other types than it is called with; declare it as it is "
                   "defined");
  std::vector<Register> results(words_in(site.getType()));
  for (Register& result : results) result = builder.add_register();
  const int next = builder.add_block();
  builder.add(operation::Call{values.word(callee), std::move(arguments), results, next,
                              is_tail_call(site)});
  builder.move_to(next);
  return Builder::words_of(results);
}

} // namespace handoff::c
