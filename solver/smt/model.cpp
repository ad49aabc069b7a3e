// Reading values out of Z3's models.
#include "solver/smt/layout.h"
#include "solver/smt/solver.h"

namespace handoff::z3 {
namespace {

[[noreturn]] void refuse_value() {
  throw Undecided(UnknownReason::solver, "Z3's model has a value that is not a number");
}

} // namespace

Model::Model(Session& session, ModelHandle handle, std::span<const StaticId> placed)
    : session_(session), handle_(std::move(handle)), layout_(session.terms.statics().size()) {
  for (const StaticId object : placed) layout_[object] = Model::value(Term::address(object));
  complete_layout(session.terms.statics(), layout_);

  const Context& context = session_.context;
  for (StaticId object = 0; object < StaticId(layout_.size()); ++object) {
    if (std::ranges::find(placed, object) != placed.end()) continue;
    const Ast name = session_.translator.translate(Term::address(object)).ast;
    const Ast number = session_.translator.word(layout_[object]);
    Z3_add_const_interp(context, handle_, Z3_get_app_decl(context, Z3_to_app(context, name)),
                        number);
    context.check_error();
  }
}

Ast Model::evaluate(Term term) const {
  const Context& context = session_.context;
  Z3_ast result = nullptr;
  const Ast asked = session_.translator.translate(term).ast;
  const bool succeeded = Z3_model_eval(context, handle_, asked, /*completion=*/true, &result);
  Ast kept = context.keep(result);
  if (!succeeded) refuse_value();
  return kept;
}

Word Model::value(Term term) const {
  const Context& context = session_.context;
  const Ast result = evaluate(term);
  if (term.sort() == Sort::boolean) {
    const Z3_lbool truth = Z3_get_bool_value(context, result);
    if (truth == Z3_L_UNDEF) refuse_value();
    return truth == Z3_L_TRUE ? 1 : 0;
  }
  if (term.sort() == Sort::word) {
    std::uint64_t bits = 0;
    if (!Z3_get_numeral_uint64(context, result, &bits)) refuse_value();
    return Word(bits);
  }
  Word number = 0;
  if (!Z3_get_numeral_int64(context, result, &number)) refuse_value();
  return number;
}

} // namespace handoff::z3
