#include "models/trace/weak_notes.h"

#include "models/theory/order_names.h"
#include "models/trace/broken_chain.h"
#include "models/trace/provenance.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

namespace handoff::interpreter {
namespace {

class WeakNotes {
public:
  WeakNotes(Trace& trace, const Model& model, const WeakMemory& memory,
            const std::vector<int>& step_of, Naming& naming)
      : trace_(trace), model_(model), memory_(memory), events_(memory.graph().events),
        origins_(memory.origins()), step_of_(step_of), naming_(naming) {
    for (const TraceStep& step : trace.steps)
      if (step.pos.file >= 0) files_.insert(step.pos.file);
  }

  void add() {
    if (memory_.model() == MemoryModel::c11) show_orders();
    // A racing access need not read or write at a place that the axioms allow.
    const int sound = memory_.race() ? memory_.race()->later : int(step_of_.size());
    for (int event = 0; event < sound; ++event)
      if (origins_[event].next_write != none) note_lag(event);
    note_synchronisation();
    if (memory_.race() && trace_.fault) explain_race(*memory_.race(), *trace_.fault);
  }

private:
  using Kind = MemoryEvent::Kind;
  using Role = EventOrigin::Role;
  static constexpr int none = MemoryEvent::none;

  TraceStep& step(int event) { return trace_.steps[step_of_[event]]; }

  void add_edge(TraceEdge::Kind kind, int from, int to) {
    const TraceEdge edge{kind, step_of_[from], step_of_[to]};
    if (std::ranges::find(trace_.edges, edge) == trace_.edges.end()) trace_.edges.push_back(edge);
  }

  /// " at line 12", or " at ring.c:12" if the trace runs through several files.
  std::string place(int event) {
    const SourcePos pos = origins_[event].at != nullptr ? origins_[event].at->pos : step(event).pos;
    if (files_.size() < 2 || pos.file < 0) return at_line(pos);
    const std::filesystem::path path = model_.files.at(pos.file).path;
    return fmt::format(" at {}:{}", path.filename().string(), pos.line);
  }

  void show_orders() {
    std::map<int, std::pair<MemoryOrder, MemoryOrder>> by_step; // Of its read and of its write.
    for (int event = 0; event < int(step_of_.size()); ++event) {
      if (events_[event].location == none || origins_[event].address < 0) continue;
      auto& [read, write] = by_step[step_of_[event]];
      (events_[event].kind == Kind::read ? read : write) = events_[event].order;
    }
    for (const auto& [index, orders] : by_step)
      if (const MemoryOrder order = order_of_update(orders.first, orders.second);
          order != MemoryOrder::plain)
        trace_.steps[index].text += fmt::format(" [{}]", name_of(order));
  }

  /// "the 1 that thread 2 wrote at line 9".
  std::string write_text(int write) {
    const EventOrigin& origin = origins_[write];
    if (origin.is_loss())
      return fmt::format("that thread {} gave the cell up{}", events_[write].thread, place(write));
    const std::string value = naming_.value(origin.value, origin.at ? origin.at->text : "");
    if (origin.role == Role::command)
      return fmt::format("the {} that thread {} wrote{}", value, events_[write].thread,
                         place(write));
    return fmt::format("the {} that it {}", value,
                       origin.role == Role::allocation ? "was allocated with" : "came in with");
  }

  void note_lag(int event) {
    const int next = origins_[event].next_write;
    if (events_[event].kind == Kind::write) {
      step(event).notes.push_back("goes before " + write_text(next) + " in modification order");
      add_edge(TraceEdge::Kind::modification_order, event, next);
      return;
    }
    const int source = events_[event].reads_from;
    step(event).notes.push_back(fmt::format("stale: sees {}, not {}",
                                            source == none ? "the first value" : write_text(source),
                                            write_text(next)));
    if (source != none) add_edge(TraceEdge::Kind::reads_from, source, event);
    add_edge(TraceEdge::Kind::misses, next, event);
  }

  /// Says which actions of other threads each arrival comes after, unless that follows from others.
  void note_synchronisation() {
    const HappensBefore order = memory_.order_of_actions();
    std::map<int, int> last_arrival;
    std::vector<std::pair<int, int>> departures; // Each with its thread's arrival before it.
    for (int event = 0; event < int(step_of_.size()); ++event) {
      const int thread = events_[event].thread;
      if (origins_[event].role == Role::departure)
        departures.emplace_back(event, last_arrival.try_emplace(thread, event).first->second);
      if (origins_[event].role != Role::arrival) continue;
      last_arrival[thread] = event;
      for (const auto& departure : departures) {
        const int source = departure.first;
        const auto implies = [&](const std::pair<int, int>& other) {
          return order(other.first, event) && order(source, other.second);
        };
        if (events_[source].thread != thread && order(source, event) &&
            std::ranges::none_of(departures, implies))
          note_precedence(source, event);
      }
    }
  }

  void note_precedence(int departure, int arrival) {
    const auto& edges = memory_.graph().synchronisations;
    const bool is_direct = std::ranges::find(edges, std::pair(departure, arrival)) != edges.end();
    const char* why = !is_direct                 ? "by happens-before"
                      : trace_.subject_is_client ? "as the contract passes memory"
                                                 : "as the client synchronises";
    step(arrival).notes.push_back(fmt::format(
        "after thread {}'s \"{}\", {}", events_[departure].thread, step(departure).text, why));
    add_edge(is_direct ? TraceEdge::Kind::synchronises : TraceEdge::Kind::precedes, departure,
             arrival);
  }

  /// "thread 1 writes `what` at line 12".
  std::string access_text(int event, const std::string& what) {
    const std::string who = thread_name(events_[event].thread);
    const bool writes = events_[event].kind == Kind::write;
    const TraceStep& action = step(event);
    const std::string occasion = action.kind == TraceStep::Kind::call
                                     ? "in its call of " + action.method
                                     : "as " + action.method + " returns";
    const std::string part = writes ? what : "a share of " + what;
    switch (origins_[event].role) {
    case Role::comes_in: return fmt::format("{} receives {} {}", who, part, occasion);
    case Role::goes_out:
      return fmt::format("{} hands {} over {}{}", who, part, occasion, place(event));
    case Role::allocation: return fmt::format("{} allocates {}{}", who, what, place(event));
    case Role::deletion: return fmt::format("{} deletes {}{}", who, what, place(event));
    case Role::client_write:
      return fmt::format("{} is written before thread {} receives a share {}", what, action.thread,
                         occasion);
    default: return fmt::format("{} {} {}{}", who, writes ? "writes" : "reads", what, place(event));
    }
  }

  void explain_race(const Race& race, Fault& fault) {
    const std::string cell = naming_.cell(origins_[race.later].address);
    const Instruction* at = origins_[race.earlier].at;
    const bool has_text =
        origins_[race.earlier].role == Role::command && !at->text.empty() && at->text != cell;
    const std::string first =
        access_text(race.earlier, has_text ? fmt::format("{} ({})", at->text, cell) : cell);
    fault.sentence =
        fmt::format("First {}, and then {}, but happens-before does not order the two.", first,
                    access_text(race.later, "it"));
    step(race.earlier).notes.push_back("the first access of the race on " + cell);
    add_edge(TraceEdge::Kind::race, race.earlier, race.later);

    const auto links = find_broken_links(memory_.graph(), race.earlier, race.later);
    if (!links) {
      fault.sentence += " No chain of atomic writes and reads leads from the one to the other.";
      return;
    }
    for (const BrokenLink& link : *links) {
      if (link.lacks_release) blame(link.write, "release", fault);
      if (link.lacks_acquire) blame(link.read, "acquire", fault);
      add_edge(TraceEdge::Kind::broken_link, link.write, link.read);
    }
  }

  void blame(int event, const char* verb, Fault& fault) {
    const MemoryEvent& it = events_[event];
    const Instruction& at = *origins_[event].at;
    const auto* load = std::get_if<command::Load>(&at.command);
    MemoryOrder other_half = MemoryOrder::plain;
    for (int other = 0; it.block != none && other < int(events_.size()); ++other)
      if (events_[other].block == it.block && events_[other].location == it.location &&
          events_[other].kind != it.kind)
        other_half = events_[other].order;
    const bool is_update = other_half != MemoryOrder::plain;
    const MemoryOrder order = load != nullptr ? order_of_update(it.order, other_half)
                                              : order_of_update(other_half, it.order);
    const char* access = is_update ? "read-modify-write" : load != nullptr ? "load" : "store";
    if (at.order_source == OrderSource::machine)
      fault.sentence +=
          fmt::format(" The {}{} is volatile or assembly, and so relaxed; it must {}.", access,
                      place(event), verb);
    else if (!is_update && load != nullptr && load->failure_order &&
             it.order == load->failure_order)
      fault.sentence += fmt::format(" The compare-and-swap{} is {} when it fails; it must {}.",
                                    place(event), name_of(order), verb);
    else
      fault.sentence +=
          fmt::format(" The {}{} is {}; it must {}.", access, place(event), name_of(order), verb);
    step(event).notes.push_back(fmt::format("the chain breaks here: it does not {}", verb));
  }

  Trace& trace_;
  const Model& model_;
  const WeakMemory& memory_;
  const std::vector<MemoryEvent>& events_;
  const std::vector<EventOrigin>& origins_;
  const std::vector<int>& step_of_;
  Naming& naming_;
  std::set<int> files_;
};

} // namespace

void add_weak_notes(Trace& trace, const Model& model, const WeakMemory& memory,
                    const std::vector<int>& step_of, Naming& naming) {
  WeakNotes(trace, model, memory, step_of, naming).add();
}

} // namespace handoff::interpreter
