// What a front end makes of a program, run by the reference interpreter, gives the results of the
// compiled C or C++.
//
// Every function `case_NAME(long, long)` of a file is called in turn with several arguments.
#include "cpp_generator.h"
#include "generator.h"
#include "seeds.h"
#include "workshop.h"

#include "frontend/load.h"
#include "models/interpreter/interpreter.h"
#include "models/interpreter/layout.h"
#include "twin_generator.h"

#include <catch2/catch.hpp>
#include <fmt/core.h>

namespace handoff {
namespace {

const std::vector<std::vector<Word>> sample_arguments{{0, 0},
                                                      {1, 2},
                                                      {-1, 5},
                                                      {200, -129},
                                                      {0x8000'0000, 65535},
                                                      {0x1234'5678'9abc'def1, -0x7654'3210'f}};

/// Runs one call at a time. What is uninitialised is junk, and a weak CAS does not fail.
class LoneCaller {
public:
  LoneCaller(const Model& model, const Component& library, const Contract& contract)
      : interpreter_({&model, &library, &contract}, interpreter::default_layout(model), {}),
        state_(std::get<interpreter::Configuration>(interpreter_.start({}, {}))) {
    finish(0);
  }

  std::string call(const std::string& method, const std::vector<Word>& arguments) {
    const interpreter::Effect effect =
        interpreter_.perform(state_, {Move::Kind::call, 1, method, arguments});
    return effect.is_done() ? finish(1) : std::string(effect.why);
  }

private:
  std::string finish(int thread) {
    std::string result;
    while (state_.threads.contains(thread)) {
      interpreter::Effect effect = interpreter_.run_silently(state_, thread);
      if (effect.is_done())
        effect = interpreter_.perform(
            state_, {.thread = thread, .values = choices(state_.threads[thread].instruction())});
      if (!effect.is_done())
        throw std::runtime_error(
            fmt::format("line {}: {}", effect.at != nullptr ? effect.at->pos.line : 0, effect.why));
      if (effect.action) result = std::to_string(effect.action->values.at(0));
    }
    return result;
  }

  std::vector<Word> choices(const Instruction& next) {
    constexpr Word junk = 0x5b5b'5b5b'5b5b'5b5b;
    if (const auto* choose = std::get_if<command::Choose>(&next.command))
      return {apply(Op::zero_extend, junk, width_of(choose->domain))};
    const auto* allocation = std::get_if<command::New>(&next.command);
    if (allocation == nullptr) return {};
    std::vector<Word> values(allocation->shape.offsets.size() + 1, junk);
    values[0] = ++blocks_ << 20;
    return values;
  }

  interpreter::Interpreter interpreter_;
  interpreter::Configuration state_;
  Word blocks_ = 0;
};

void compare_with_compiled(const Model& model, const Component& library, const std::string& path) {
  Contract contract;
  for (const Routine& method : library.methods)
    if (method.name.starts_with("case_"))
      contract.methods.push_back({method.name, {}, {"a", "b"}, true, 3});
  REQUIRE(!contract.methods.empty());

  std::string main = fmt::format("#include \"{}\"\n#include <stdio.h>\nint main(void) {{\n", path);
  for (const MethodContract& method : contract.methods)
    for (const std::vector<Word>& arguments : sample_arguments)
      main += fmt::format("printf(\"%ld\\n\", (long){}({}, {}));\n", method.name, arguments[0],
                          arguments[1]);
  const Workshop workshop;
  const std::string printed = workshop.compile_and_run(
      workshop.write(c::language_of(path) == c::Language::c ? "main.c" : "main.cc", main + "}\n"));

  LoneCaller caller(model, library, contract);
  llvm::StringRef rest = printed;
  for (const MethodContract& method : contract.methods)
    for (const std::vector<Word>& arguments : sample_arguments) {
      CAPTURE(method.name, arguments);
      REQUIRE(caller.call(method.name, arguments) == rest.split('\n').first.str());
      rest = rest.split('\n').second;
    }
}

void compare_import(const std::string& path) {
  const Imported imported = import_file({.library_name = "L", .path = path, .flags = {"-fwrapv"}});
  if (!imported.error.empty()) FAIL(imported.error);
  for (const auto& [name, error] : imported.refused)
    if (name.starts_with("case_") && name.find(':') == std::string::npos) FAIL(error);
  compare_with_compiled(imported.model, imported.result.library, path);
}

TEST_CASE("the sample programs give their compiled results") {
  const std::string path = GENERATE(from_range(c_files_in("tests/frontend/c/inputs/programs")));
  CAPTURE(path);
  compare_import(path);
}

TEST_CASE("generated programs give their compiled results") {
  constexpr unsigned batch = 10;
  const unsigned first_seed = GENERATE_COPY(seeds_wanted(batch));
  CAPTURE(first_seed);
  const std::string source = generate_c(first_seed, batch);
  keeping_on_failure({{"failed.c", source}},
                     [&] { compare_import(Workshop().write("generated.c", source)); });
}

TEST_CASE("generated C++ gives its compiled results") {
  constexpr unsigned batch = 5;
  const unsigned first_seed = GENERATE_COPY(seeds_wanted(batch, 10));
  CAPTURE(first_seed);
  const std::string source = generate_cpp(first_seed, batch);
  keeping_on_failure({{"failed.cc", source}},
                     [&] { compare_import(Workshop().write("generated.cc", source)); });
}

TEST_CASE("generated models give the compiled results of their twins in C") {
  const unsigned seed = GENERATE(seeds_wanted(1));
  CAPTURE(seed);
  const Twins twins = generate_twins(seed);
  keeping_on_failure({{"failed.own", twins.model}, {"failed.c", twins.c}}, [&] {
    llvm::Expected<Model> model = load_model_text("failed.own", twins.model);
    if (!model) FAIL(llvm::toString(model.takeError()));
    compare_with_compiled(*model, model->components.front(), Workshop().write("twin.c", twins.c));
  });
}

} // namespace
} // namespace handoff
