// The JSON of states, histories, schedules and traces. docs/report.schema.json describes the same.
#pragma once

#include "models/interpreter/schedule.h"
#include "models/trace/trace.h"
#include "report/json/archive.h"

namespace handoff {

template <class Io>
void fields(Io& io, Field<Io, Bounds> bounds) {
  io("threads", bounds.threads);
  io("calls", bounds.calls);
  io("unroll", bounds.unroll);
}

template <class Io>
void fields(Io& io, Field<Io, Cell> cell) {
  io("address", cell.address);
  io("value", cell.value);
  io("share", cell.share);
}

template <class Io>
void fields(Io& io, Field<Io, InterfaceAction> action) {
  io("thread", action.thread);
  io.word("action", action.is_call, {"ret", "call"});
  io("method", action.method);
  io("values", action.values);
  io("transferred", action.transferred);
}

template <class Io>
void fields(Io& io, Field<Io, History> history) {
  io("footprint", history.footprint);
  io("actions", history.actions);
  io("precedence", history.precedence);
}

template <class Io>
void fields(Io& io, Field<Io, Move> move) {
  io.word("kind", move.kind, {"call", "step", "resume", "wait"});
  io("thread", move.thread);
  if (move.kind == Move::Kind::call) io("method", move.method);
  io("values", move.values);
  if (move.kind == Move::Kind::call || move.kind == Move::Kind::resume) io("state", move.state);
  field_unless_default(io, "bound", move.bound);
  field_unless_default(io, "lag", move.lag);
  field_unless_default(io, "synchronises_with", move.synchronises_with);
}

template <class Io>
void fields(Io& io, Field<Io, LocalValue> local) {
  io("name", local.name);
  io("value", local.value);
}

template <class Io>
void fields(Io& io, Field<Io, MemoryBlock> block) {
  io("name", block.name);
  io("address", block.address);
  io("cells", block.cells);
  io("cell_names", block.cell_names);
  io("private", block.is_private);
  if constexpr (!Io::is_writer)
    io.require(block.cells.size() == block.cell_names.size(), "does not name each cell");
}

template <class Io>
void fields(Io& io, Field<Io, TraceStep> step) {
  io.word("kind", step.kind, {"call", "ret", "internal"});
  io("thread", step.thread);
  io("text", step.text);
  io("place", step.pos);
  if (step.kind != TraceStep::Kind::internal) {
    io("method", step.method);
    io("transferred", step.transferred);
    io("action", step.action);
  }
  io("changed", step.changed);
  io("locals", step.locals);
  field_unless_default(io, "notes", step.notes);
}

template <class Io>
void fields(Io& io, Field<Io, TraceEdge> edge) {
  io.word("kind", edge.kind, edge_kind_names);
  io("from", edge.from);
  io("to", edge.to);
}

template <class Io>
void fields(Io& io, Field<Io, Fault> fault) {
  io("kind", fault.kind);
  io("sentence", fault.sentence);
  io("place", fault.pos);
  io("address", fault.address);
  io("step", fault.step);
}

template <class Io>
void fields(Io& io, Field<Io, Trace> trace) {
  io("of_client", trace.subject_is_client);
  io("history", trace.history);
  io("fault", trace.fault);
  io("initial_heap", trace.initial_heap);
  io("blocks", trace.blocks);
  io("steps", trace.steps);
  field_unless_default(io, "pointers", trace.pointers);
  field_unless_default(io, "edges", trace.edges);
  io("cycle_start", trace.cycle_start);
  if constexpr (!Io::is_writer) {
    for (const std::optional<int> step :
         {trace.cycle_start, trace.fault ? trace.fault->step : std::nullopt})
      io.require(!step || (*step >= 0 && *step < int(trace.steps.size())),
                 "names a step that it does not have");
    for (const TraceEdge& edge : trace.edges)
      io.require(std::min(edge.from, edge.to) >= 0 &&
                     std::max(edge.from, edge.to) < int(trace.steps.size()),
                 "has an edge without its step");
    for (const TraceStep& step : trace.steps)
      io.require(step.action < int(trace.history.actions.size()), "has a step without its action");
  }
}

} // namespace handoff
