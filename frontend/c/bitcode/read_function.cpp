// An LLVM function as blocks of statements.
#include "frontend/c/bitcode/readers.h"

#include "frontend/c/bitcode/idioms.h"
#include "frontend/c/bitcode/names.h"
#include "frontend/c/bitcode/orders.h"
#include "frontend/c/bitcode/scopes.h"
#include "frontend/c/externals/externals.h"
#include "frontend/c/integers.h"

#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>

namespace handoff::c {
namespace {

class FunctionReader {
public:
  FunctionReader(ModuleContext& context, const llvm::Function& source)
      : context_(context), source_(source), builder_(function_), values_(context, builder_, true) {}

  Function read() {
    function_.name = name_of(source_);
    if (const llvm::DISubprogram* declared = source_.getSubprogram();
        declared != nullptr && !is_folded_ && !is_glue(source_))
      function_.pos = context_.pos(declared->getFile(), declared->getLine(), 1);
    builder_.set_pos(function_.pos);
    builder_.move_to(builder_.add_block());
    std::vector<Expr> parameters;
    for (const llvm::Argument& argument : source_.args())
      for (int count = words_in(argument.getType()); count > 0; --count)
        parameters.push_back(Expr::local(builder_.add_register()));
    function_.parameters = function_.registers;
    if (source_.isDeclaration())
      builder_.add(operation::Return{
          call_external(builder_, {source_.getName().str(), parameters, context_.facts})});
    else
      read_body(parameters);
    return std::move(function_);
  }

private:
  void read_body(llvm::ArrayRef<Expr> parameters) {
    for (const llvm::Instruction& instruction : llvm::instructions(source_))
      // With an expression, the storage only leads to the variable, as to one that is returned.
      if (const auto* declaration = llvm::dyn_cast<llvm::DbgDeclareInst>(&instruction);
          declaration != nullptr && declaration->getExpression()->getNumElements() == 0)

        declarations_[declaration->getAddress()] = declaration->getVariable();
    for (const llvm::Argument& argument : source_.args()) {
      receive(argument, parameters.take_front(words_in(argument.getType())));
      parameters = parameters.drop_front(words_in(argument.getType()));
    }
    for (const llvm::BasicBlock& block : source_) blocks_[&block] = builder_.add_block();
    builder_.add(operation::Jump{{}, blocks_[&source_.getEntryBlock()]});
    for (const llvm::BasicBlock& block : source_) {
      builder_.move_to(blocks_[&block]);
      scopes_.begin_block(block);
      for (const llvm::Instruction& instruction : block) read_instruction(instruction);
    }
  }

  /// A large struct is passed as the address of the caller's, for the callee to copy.
  void receive(const llvm::Argument& argument, llvm::ArrayRef<Expr> words) {
    if (!argument.hasByValAttr()) return define(argument, words.vec());
    declare(argument, argument.getParamByValType(), argument.getParamAlign().valueOrOne());
    builder_.add(operation::Copy{values_.word(&argument), words[0],
                                 number(context_.size_of(argument.getParamByValType()))});
  }

  void declare(const llvm::Value& storage, llvm::Type* type, llvm::Align alignment) {
    Variable variable{values_.registers_of(storage)[0], -1};
    const llvm::DILocalVariable* declared = declarations_[&storage];
    if (declared != nullptr)
      variable = {variable.address, context_.types.of_declaration(declared->getType()),
                  is_folded_ ? "" : declared->getName().str(), declared->isParameter()};
    variable.has_inner_scope = scopes_.add(int(function_.variables.size()), storage, declared);
    if (variable.type < 0) variable.type = context_.types.of_storage(type);
    variable.alignment = Word(alignment.value());
    function_.variables.push_back(std::move(variable));
  }

  void define(const llvm::Value& value, Words words) {
    const std::vector<Register>& targets = values_.registers_of(value);
    words.resize(targets.size());
    for (std::size_t index = 0; index < targets.size(); ++index)
      builder_.add(operation::Compute{targets[index], std::move(words[index])});
  }

  void read_instruction(const llvm::Instruction& instruction) {
    if (const llvm::DILocation* at = instruction.getDebugLoc();
        at != nullptr && at->getLine() > 0 && !is_folded_)
      builder_.set_pos(context_.pos(at->getFile(), at->getLine(), at->getColumn()));
    scopes_.move_to(instruction);
    if (llvm::isa<llvm::DbgInfoIntrinsic>(instruction)) return;
    if (const char* why =
            is_folded_ && only_moves_float(instruction) ? nullptr : why_unreadable(instruction))
      builder_.refuse(why);
    else if (instruction.isTerminator())
      read_terminator(instruction);
    else if (const auto* slot = llvm::dyn_cast<llvm::AllocaInst>(&instruction))
      read_slot(*slot);
    else
      define(instruction, perform(instruction));
  }

  void read_slot(const llvm::AllocaInst& slot) {
    if (!slot.isStaticAlloca() || slot.isArrayAllocation())
      return builder_.refuse(
          "variable-length arrays and alloca are not supported; give the array a constant size");
    declare(slot, slot.getAllocatedType(), slot.getAlign());
  }

  Words perform(const llvm::Instruction& instruction) {
    if (const auto* load = llvm::dyn_cast<llvm::LoadInst>(&instruction))
      return read_at(values_.word(load->getPointerOperand()), load->getType(), order_of(*load));
    if (const auto* store = llvm::dyn_cast<llvm::StoreInst>(&instruction)) {
      write_at(values_.word(store->getPointerOperand()), store->getValueOperand()->getType(),
               values_.words(store->getValueOperand()), order_of(*store));
      return {};
    }
    if (const auto* fence = llvm::dyn_cast<llvm::FenceInst>(&instruction)) {
      // A signal fence binds only the compiler.
      if (fence->getSyncScopeID() != llvm::SyncScope::SingleThread)
        builder_.add(operation::Fence{}, order_of(*fence));
      return {};
    }
    if (const auto* swap = llvm::dyn_cast<llvm::AtomicCmpXchgInst>(&instruction))
      return compare_and_swap(*swap);
    if (const auto* update = llvm::dyn_cast<llvm::AtomicRMWInst>(&instruction))
      return read_modify_write(*update);
    if (const auto* phi = llvm::dyn_cast<llvm::PHINode>(&instruction))
      return read_at(temporary_for(*phi), phi->getType(), {});
    if (const auto* site = llvm::dyn_cast<llvm::CallInst>(&instruction))
      return read_call(context_, builder_, values_, *site);
    // A container's size is a difference of pointers, which the analysis must be able to bound.
    if (context_.facts.has_cpp && is_pointer_difference(instruction)) {
      const Register distance = builder_.add_register();
      builder_.add(operation::Distance{distance, values_.word(instruction.getOperand(0)),
                                       values_.word(instruction.getOperand(1)), is_folded_});
      return {Expr::local(distance)};
    }
    return values_.evaluate(instruction);
  }

  /// Calls `visit` with the address and the type of each scalar in a value of the type.
  template <class Visit>
  void for_each_scalar(const Expr& address, llvm::Type* type, const Visit& visit) {
    if (auto* fields = llvm::dyn_cast<llvm::StructType>(type)) {
      for (unsigned index = 0; index < fields->getNumElements(); ++index)
        for_each_scalar(binary(Op::add, address, context_.offset_of(fields, index)),
                        fields->getElementType(index), visit);
    } else if (type->isArrayTy()) {
      llvm::Type* element = type->getArrayElementType();
      for (Word at = 0; at < context_.size_of(type); at += context_.size_of(element))
        for_each_scalar(binary(Op::add, address, at), element, visit);
    } else {
      visit(address, type);
    }
  }

  Words read_at(const Expr& address, llvm::Type* type, const Order& order) {
    Words result;
    for_each_scalar(address, type, [&](const Expr& at, llvm::Type* scalar) {
      const int bytes = context_.bytes_of(scalar);
      const std::vector<Register> targets = builder_.add_registers(bytes);
      builder_.add(operation::Read{targets, at, bytes, order.source == OrderSource::chosen}, order);
      llvm::append_range(result, Builder::words_of(targets));
    });
    return result;
  }

  void write_at(const Expr& address, llvm::Type* type, const Words& words, const Order& order) {
    auto next = words.begin();
    for_each_scalar(address, type, [&](const Expr& at, llvm::Type* scalar) {
      const int bytes = context_.bytes_of(scalar);
      const Words value(next, next + words_in(scalar));
      next += words_in(scalar);
      builder_.add(operation::Write{at, resize_integer(value, bits_in(scalar), 8 * bytes, false),
                                    bytes, order.source == OrderSource::chosen},
                   order);
    });
  }

  Words compare_and_swap(const llvm::AtomicCmpXchgInst& swap) {
    if (const auto failure = written_failure_order(context_.model, builder_.pos()))
      builder_.add(operation::CheckOrder{number(*failure), c11::OrderUse::failure});
    using enum operation::Update::Mismatch;
    return builder_.compare_and_swap(
        swap.isWeak() ? "weak_cas" : "cas", values_.word(swap.getPointerOperand()),
        context_.bytes_of(swap.getNewValOperand()->getType()),
        values_.words(swap.getCompareOperand()), values_.words(swap.getNewValOperand()),
        order_of(swap), swap.isWeak() ? fails_also_spuriously : fails);
  }

  Words read_modify_write(const llvm::AtomicRMWInst& update) {
    const std::string verb = llvm::AtomicRMWInst::getOperationName(update.getOperation()).str();
    return builder_.update(verb == "xchg" ? verb : "fetch_" + verb,
                           values_.word(update.getPointerOperand()),
                           context_.bytes_of(update.getType()), order_of(update),
                           [&](const Words& old) { return modified(update, old); });
  }

  Words modified(const llvm::AtomicRMWInst& update, const Words& old) {
    Words operand = values_.words(update.getValOperand());
    const auto with = [&](Op op) {
      return integer_operation(builder_, op, bits_in(update.getType()), old, operand);
    };
    const auto extreme = [&](Op order, bool is_least) {
      const Expr old_is_less = with(order)[0];
      Words chosen;
      for (std::size_t word = 0; word < old.size(); ++word)
        chosen.push_back(Expr::select(old_is_less, (is_least ? old : operand)[word],
                                      (is_least ? operand : old)[word]));
      return chosen;
    };
    switch (update.getOperation()) {
    case llvm::AtomicRMWInst::Xchg: return operand;
    case llvm::AtomicRMWInst::Add: return with(Op::add);
    case llvm::AtomicRMWInst::Sub: return with(Op::sub);
    case llvm::AtomicRMWInst::And: return with(Op::bit_and);
    case llvm::AtomicRMWInst::Nand: return complement(with(Op::bit_and));
    case llvm::AtomicRMWInst::Or: return with(Op::bit_or);
    case llvm::AtomicRMWInst::Xor: return with(Op::bit_xor);
    case llvm::AtomicRMWInst::Max: return extreme(Op::less, false);
    case llvm::AtomicRMWInst::Min: return extreme(Op::less, true);
    case llvm::AtomicRMWInst::UMax: return extreme(Op::uless, false);
    case llvm::AtomicRMWInst::UMin: return extreme(Op::uless, true);
    default:
      builder_.refuse("this atomic operation is not supported; write a compare-and-swap loop");
      return operand;
    }
  }

  /// A phi is a variable that the blocks before it write.
  Expr temporary_for(const llvm::PHINode& phi) {
    const auto [entry, is_new] = temporaries_.try_emplace(&phi);
    if (is_new) {
      entry->second = builder_.add_register();
      function_.variables.push_back({entry->second, context_.types.of_storage(phi.getType())});
    }
    return Expr::local(entry->second);
  }

  void read_terminator(const llvm::Instruction& last) {
    for (const llvm::BasicBlock* successor : llvm::successors(&last))
      for (const llvm::PHINode& phi : successor->phis())
        write_at(temporary_for(phi), phi.getType(),
                 values_.words(phi.getIncomingValueForBlock(last.getParent())), {});
    if (const auto* branch = llvm::dyn_cast<llvm::BranchInst>(&last)) {
      const bool decides = branch->isConditional() && !values_.read_index_check(*branch);
      operation::Jump jump{{}, edge_to(*branch->getSuccessor(decides ? 1 : 0))};
      if (decides)
        jump.cases.emplace_back(extend(values_.word(branch->getCondition()), 1, false),
                                edge_to(*branch->getSuccessor(0)));
      add_jump(std::move(jump));
    } else if (const auto* choice = llvm::dyn_cast<llvm::SwitchInst>(&last)) {
      read_switch(*choice);
    } else if (llvm::isa<llvm::ReturnInst>(last) && !std::exchange(has_returned_, true)) {
      scopes_.leave_all();
      // Clang gathers all `return`s in one, so a call's result is assigned in one place.
      builder_.add(operation::Return{last.getNumOperands() > 0 ? values_.words(last.getOperand(0))
                                                               : Words{}});
    } else if (llvm::isa<llvm::UnreachableInst>(last)) {
      builder_.fail("code that is marked as unreachable is reached");
    } else {
      builder_.refuse("this kind of jump is not supported; use a `switch` or a plain `goto`");
    }
  }

  void read_switch(const llvm::SwitchInst& choice) {
    operation::Jump jump{{}, edge_to(*choice.getDefaultDest())};
    const llvm::Value* subject = choice.getCondition();
    if (const auto use = use_of_order(choice))
      builder_.add(operation::CheckOrder{extend(values_.word(subject), 32, true), *use});
    for (const auto& label : choice.cases())
      jump.cases.emplace_back(integer_operation(builder_, Op::equal, bits_in(subject->getType()),
                                                values_.words(subject),
                                                values_.words(label.getCaseValue()))[0],
                              edge_to(*label.getCaseSuccessor()));
    add_jump(std::move(jump));
  }

  /// A jump that begins or ends the life of a variable goes through a block of its own.
  int edge_to(const llvm::BasicBlock& block) {
    if (!scopes_.differs_at(block)) return blocks_[&block];
    return edges_.emplace_back(builder_.add_block(), &block).first;
  }

  void add_jump(operation::Jump jump) {
    builder_.add(std::move(jump));
    for (const auto& [edge, block] : std::exchange(edges_, {})) {
      builder_.move_to(edge);
      scopes_.jump_to(*block);
      builder_.add(operation::Jump{{}, blocks_[block]});
    }
  }

  ModuleContext& context_;
  const llvm::Function& source_;
  /// Then its steps have the place of the call, and its variables no names.
  bool is_folded_ = is_in_standard_library(source_);
  Function function_;
  Builder builder_;
  ValueReader values_;
  ScopeReader scopes_{builder_};
  std::vector<std::pair<int, const llvm::BasicBlock*>> edges_; ///< Of the jump that is being read.
  std::map<const llvm::Value*, const llvm::DILocalVariable*> declarations_;
  std::map<const llvm::BasicBlock*, int> blocks_;
  std::map<const llvm::PHINode*, Register> temporaries_;
  bool has_returned_ = false;
};

} // namespace

Function read_function(ModuleContext& context, const llvm::Function& source) {
  return FunctionReader(context, source).read();
}

} // namespace handoff::c
