// Results made up for the tests of the exported formats.
#include "samples.h"

namespace handoff {
namespace {

using StepKind = TraceStep::Kind;

constexpr Word top_address = private_window.first;
constexpr const char* pool_source = R"(library Pool {
  void free(Node *n) {
    top = n;
    n->next = NULL;
  }
  Node *alloc() { return top; }
}
check late_write: Pool safe under Blocks;
)";

SourcePos pool_line(int line) { return {.file = 0, .line = line, .column = 1}; }

ReportEntry sample_entry(const std::string& name, Verdict verdict) {
  auto model = std::make_shared<Model>();
  model->files.push_back({"pool.own", pool_source});
  return {.model = model,
          .result = {.name = name,
                     .claim = "Pool safe under Blocks",
                     .pos = pool_line(8),
                     .verdict = verdict,
                     .assumptions = {"sequential consistency"}}};
}

ReportEntry violated_entry(const std::string& name, ViolationKind kind, Counterexample example) {
  ReportEntry entry = sample_entry(name, Verdict::violated);
  entry.result.kind = kind;
  entry.result.counterexample = std::move(example);
  return entry;
}

/// Thread 1 calls free(#1) and publishes it, and thread 2's alloc returns `share` of it.
Trace handover_trace(Share share) {
  const Cell whole{100, 7};
  const Cell kept{100, 7, Share::whole() - share};
  Trace trace{.initial_heap = {{top_address, 0}},
              .blocks = {{"top", top_address, {top_address}, {"top"}, true},
                         {"#1", 100, {100}, {"#1.next"}}}};
  trace.steps = {
      {StepKind::call, 1, pool_line(2), "free(#1)", "free", {whole}, {whole}, {{"n", 100}}, 0},
      {StepKind::internal,
       1,
       pool_line(3),
       "write top = #1",
       "",
       {},
       {{top_address, 100}},
       {{"n", 100}}},
      {StepKind::call, 2, pool_line(6), "alloc()", "alloc", {}, {}, {}, 1},
      {StepKind::internal, 2, pool_line(6), "read top = #1"},
      {StepKind::ret,
       2,
       pool_line(6),
       "alloc returns #1",
       "alloc",
       {{100, 7, share}},
       {kept},
       {},
       2}};
  return trace;
}

} // namespace

ReportEntry late_write_sample() {
  const std::string sentence = "Thread 1 writes #1.next, which the client has owned since step 5.";
  Trace trace = handover_trace(Share::whole());
  trace.steps.push_back({.thread = 1,
                         .pos = pool_line(4),
                         .text = "write n->next = NULL",
                         .locals = {{"n", 100}, {"big", -9007199254740993}}});
  trace.fault = Fault{ViolationKind::unsafe_access, sentence, pool_line(4), 100};
  return violated_entry("late_write", ViolationKind::unsafe_access,
                        {.component = "Pool", .sentence = sentence, .trace = trace});
}

ReportEntry wrong_return_sample() {
  const Membership explanation{.verdict = Verdict::violated,
                               .longest_prefix = 2,
                               .linearization = {1, 0},
                               .allowed = {{2, false, "alloc", {0}}}};
  return violated_entry("wrong_return", ViolationKind::not_linearizable,
                        {.component = "Pool",
                         .sentence = "The specification cannot return #1.",
                         .trace = handover_trace(Share(1, 2)),
                         .explanation = explanation});
}

ReportEntry verified_sample() {
  ReportEntry entry = sample_entry("fine", Verdict::verified);
  entry.result.cut_loops = {pool_line(3)};
  entry.result.warnings = {"alloc can never return"};
  return entry;
}

ReportEntry timed_out_sample() {
  ReportEntry entry = sample_entry("slow", Verdict::unknown);
  entry.result.reason = UnknownReason::time;
  entry.result.detail = "The time ran out.";
  entry.result.finished_bounds = Bounds{.calls = 3};
  return entry;
}

ReportEntry frame_sample() {
  ReportEntry entry = late_write_sample();
  entry.result.name = "framed";
  entry.result.obligations = {{"1. Blocks extends Addresses", Verdict::verified},
                              {"2. Pool is safe", Verdict::violated, Bounds()},
                              {"3. Pool refines Atomic"}};
  return entry;
}

ReportEntry imprecise_sample() {
  const ContractWitness witness{.method = "free",
                                .pos = pool_line(2),
                                .arguments = {10},
                                .state = {{10, 1}, {11, 2}},
                                .substates = {{{10, 1}}, {{10, 1}, {11, 2, Share(1, 2)}}}};
  ReportEntry entry =
      violated_entry("vague", ViolationKind::imprecise,
                     {.sentence = "Two parts satisfy it.", .contract_witness = witness});
  entry.is_bounded = false;
  return entry;
}

ReportEntry unbalanced_sample(int balanced_calls) {
  HistoryFinding::Input input{.path = "given.hist"};
  std::vector<InterfaceAction>& actions = input.history.actions;
  for (int call = 0; call < balanced_calls; ++call)
    for (const bool is_call : {true, false})
      actions.push_back({3, is_call, "use", {}, {{20, call}}});
  for (const int thread : {1, 2}) actions.push_back({thread, true, "free", {10}, {{10, 0}}});
  for (std::size_t index = 0; index < actions.size(); ++index)
    input.lines.push_back(int(index) + 2);

  ReportEntry entry = violated_entry("given.hist", ViolationKind::unbalanced,
                                     {.sentence = "The library owns cell 10 already."});
  entry.model = std::make_shared<Model>();
  entry.result.pos = {};
  entry.history = {.inputs = {input}, .faulty_actions = {actions.size() - 1}};
  entry.is_bounded = false;
  return entry;
}

ReportEntry sample_named(const std::string& text) {
  ReportEntry entry = late_write_sample();
  auto model = std::make_shared<Model>();
  model->files.push_back({text, "\n\n\n" + text});
  model->inlined_calls.push_back({text, pool_line(2)});
  entry.model = model;

  CheckResult& result = entry.result;
  result.name = result.claim = text;
  result.counterexample->component = result.counterexample->sentence = text;
  result.assumptions = result.warnings = {text};
  result.obligations = {{text}};
  Trace& trace = *result.counterexample->trace;
  for (MemoryBlock& block : trace.blocks) block.name = block.cell_names[0] = text;
  for (TraceStep& step : trace.steps) {
    step.text = text;
    step.locals = {{text, 1}};
    step.pos.inlined = 0;
  }
  return entry;
}

} // namespace handoff
