// `library L from "file.c"`: compile, read the bitcode, lower each method, and tidy it.
#include "frontend/c/import.h"

#include "frontend/c/atomic_sections.h"
#include "frontend/c/bitcode/read.h"
#include "frontend/c/clang.h"
#include "frontend/c/externals/lock_owners.h"
#include "frontend/c/lowering/globals.h"
#include "frontend/c/lowering/method.h"
#include "models/passes/clean_up.h"
#include "models/passes/control_flow.h"

namespace handoff {
namespace {

/// What is learnt only grows, and in practice stops after about ten rounds.
constexpr int max_lowering_rounds = 400;

/// The members of a base class, or of an anonymous struct or union, become members of the record
/// around it. One that the record hides gets a prefix.
std::vector<CType::Field> named_fields(const c::Types& types, const CType& record) {
  std::vector<CType::Field> fields;
  for (const CType::Field& field : record.fields) {
    if (!field.name.empty()) {
      fields.push_back(field);
      continue;
    }
    for (CType::Field inner : named_fields(types, types[field.type])) {
      while (find_named(record.fields, inner.name) != nullptr ||
             find_named(fields, inner.name) != nullptr)
        inner.name.insert(0, "base_");
      inner.offset += field.offset;
      fields.push_back(std::move(inner));
    }
  }
  return fields;
}

class Importer {
public:
  Importer(const CImportRequest& request, c::Program program, Model& model)
      : request_(request), program_(std::move(program)),
        model_(model), library_{program_, model, analysis_, result_.wide_accesses,
                                request.stale_reads} {}

  llvm::Expected<CImport> run() {
    export_types();
    export_signatures();
    choose_methods();
    auto lowered = lower_methods();
    if (!lowered) return lowered.takeError();
    Component& library = result_.library;
    library.name = request_.library_name;
    library.pos = {c::add_source(model_, request_.path), 1, 1};
    library.init = {.name = "init", .code = {{command::Skip{}, 1}, {command::Return{}}}};
    for (c::LoweredMethod& method : *lowered) add(std::move(method));
    c::create_statics(analysis_, model_, result_);
    c::settle_lock_owners(library);
    finish_routine(*library.init);
    if (library.init->code.size() == 1) library.init.reset();
    for (Routine& method : library.methods) finish_routine(method);
    llvm::append_range(result_.refusals, program_.refusals);
    return std::move(result_);
  }

private:
  void export_types() {
    result_.type_names = program_.type_names;
    result_.atomic_names = program_.atomic_names;
    result_.types = program_.types.all();
    for (CType& type : result_.types) type.fields = named_fields(program_.types, type);
  }

  void export_signatures() {
    for (const c::Function& function : program_.functions) {
      if (function.pos.file < 0 || !function.is_external || is_initialiser(function)) continue;
      CFunction signature{function.name, function.pos, {}, function.result};
      for (const c::Variable& parameter : function.declared_parameters)
        signature.parameters.emplace_back(parameter.name, parameter.type);
      result_.exported.push_back(std::move(signature));
    }
  }

  void refuse(const std::string& name, const c::Refusal& refusal) {
    result_.refused_methods[name] = {refusal};
  }

  void choose_methods() {
    std::map<std::string, int> overloads;
    const auto is_candidate = [](const c::Function& function) {
      return function.pos.file >= 0 && (function.is_external || is_initialiser(function));
    };
    for (const c::Function& function : program_.functions)
      if (is_candidate(function)) ++overloads[function.name];
    for (const c::Function& function : program_.functions) {
      if (function.pos.file < 0 || (!is_candidate(function) && overloads.contains(function.name)))
        continue;
      if (!is_candidate(function))
        refuse(function.name,
               {function.pos, "'" + function.name + "' is static or inline" +
                                  (program_.has_cpp ? ", a member or a template" : "") +
                                  ", so it is no method; call it from a function that is " +
                                  (program_.has_cpp ? "none of these" : "neither")});
      else if (overloads[function.name] > 1 && !is_initialiser(function))
        refuse(
            function.name,
            {function.pos, "'" + function.name +
                               "' is overloaded, so it is no method; give each a name of its own"});
      else if (function.why_no_method)
        refuse(function.name, {function.pos, *function.why_no_method});
      else if (is_initialiser(function))
        methods_.emplace_front(library_, function, true);
      else
        methods_.emplace_back(library_, function, false);
    }
  }

  /// Each method shows what the others may find in memory, so all are lowered until nothing more
  /// is learnt. Then memory is split into cells, and they are lowered to those; once more if
  /// some cells turn out to need stamps.
  llvm::Expected<std::vector<c::LoweredMethod>> lower_methods() {
    for (int round = 0; round < max_lowering_rounds; ++round) {
      if (request_.poll) request_.poll();
      const int before = analysis_.areas.version();
      result_.wide_accesses.clear();
      std::vector<c::LoweredMethod> lowered;
      for (c::MethodLowering& method : methods_) {
        // Methods start from what `init` leaves, so nothing is kept of them until that is settled.
        if (lowered.size() == 1 && has_init() && analysis_.areas.version() != before) break;
        lowered.push_back(method.lower());
      }
      analysis_.summary.expose_initial_contents();
      if (analysis_.areas.version() == before && !analysis_.cells.is_current()) {
        analysis_.cells.split();
        analysis_.stamps.clear();
      } else if (analysis_.areas.version() == before && !analysis_.stamps.place()) {
        return lowered;
      }
      if (analysis_.areas.version() == before) {
        analysis_.shapes.add_headers();
      } else {
        analysis_.cells.clear();
        analysis_.stamps.clear();
        analysis_.shapes.clear();
      }
    }
    return file_error(request_.path, "what its pointers point to cannot be worked out");
  }

  bool has_init() const { return std::ranges::any_of(program_.functions, c::is_initialiser); }

  void add(c::LoweredMethod method) {
    Routine& routine = method.routine;
    const bool is_init = routine.name == "init" && routine.parameters == 0;
    if (method.refusals.empty())
      if (auto refusal = c::settle_atomic_sections(routine, method.sections))
        method.refusals = {*refusal};
    if (!method.refusals.empty()) {
      (is_init ? result_.refusals : result_.refused_methods[routine.name]) = method.refusals;
      return;
    }
    clean_up(routine);
    Component& library = result_.library;
    library.weak_orders |= method.has_weak_orders;
    for (Instruction& instruction : routine.code)
      if (const auto* load = std::get_if<command::Load>(&instruction.command))
        library.stale_reads |= load->needs == command::Load::Needs::former_share;
    if (is_init)
      library.init = std::move(routine);
    else
      library.methods.push_back(std::move(routine));
  }

  const CImportRequest& request_;
  c::Program program_;
  Model& model_;
  CImport result_;
  c::Analysis analysis_{program_, request_.is_linked};
  c::LibraryContext library_;
  std::deque<c::MethodLowering> methods_;
};

} // namespace

llvm::Expected<CImport> import_c(const CImportRequest& request, Model& model) {
  auto units = c::compile_to_bitcode(request);
  if (!units) return units.takeError();
  auto program = c::read_bitcode(*units, model);
  if (!program) return program.takeError();
  return Importer(request, std::move(*program), model).run();
}

} // namespace handoff
