#include "encoding/unroll/value_flow.h"

#include "encoding/term_shape.h"

namespace handoff::unrolling {
namespace {

struct Flow {
  Term origin;
  int computations = 0; ///< The fewest writes of computed values that lead to it.

  friend bool operator==(const Flow&, const Flow&) = default;
};

/// The origins of a word.
struct Flows {
  std::vector<Flow> flows;
  bool is_unbounded = false;
  bool is_read = false;     ///< It depends on a read.
  bool is_computed = false; ///< It is no mere copy of what was read.

  void add(Flow flow) {
    const auto same = std::ranges::find(flows, flow.origin, &Flow::origin);
    if (same != flows.end())
      same->computations = std::min(same->computations, flow.computations);
    else if (flows.size() < max_origins)
      flows.push_back(flow);
    else
      is_unbounded = true;
  }
};

class ValueFlow {
public:
  ValueFlow(Workspace& workspace, const Events& events)
      : workspace_(workspace), terms_(workspace.terms), events_(events),
        written_(events.writes.size()) {
    for (const Read& read : events.reads) {
      seen_[read.value].is_read = true;
      if (read.sight >= sight::anything) give_up_on(read);
    }
  }

  std::vector<std::optional<std::vector<Term>>> run() {
    while (run_round()) workspace_.preparation.poll();
    std::vector<std::optional<std::vector<Term>>> origins;
    for (const Read& read : events_.reads) {
      origins.emplace_back();
      if (opaque_.contains(read.value)) continue;
      origins.back().emplace();
      for (const Flow& flow : seen_[read.value].flows) origins.back()->push_back(flow.origin);
    }
    return origins;
  }

private:
  struct Written {
    Flows addresses;
    Flows values;
  };

  /// Visits the events in the order in which they were recorded. False if nothing changed.
  bool run_round() {
    computed_.clear();
    bool changed = false;
    std::size_t next_write = 0;
    const auto visit_writes_before = [&](int index) {
      for (; next_write < written_.size() && events_.writes[next_write].at.index < index;
           ++next_write)
        changed |= update(events_.writes[next_write], written_[next_write]);
    };
    for (const Read& read : events_.reads) {
      visit_writes_before(read.at.index);
      changed |= update(read);
    }
    visit_writes_before(events_.next_index);
    return changed;
  }

  bool update(const Write& write, Written& written) {
    const Written now{flows_of(write.address), flows_of(write.value)};
    if (now.values.is_computed && !written.values.is_computed) ++computing_writes_;
    const bool changed = now.addresses.flows != written.addresses.flows ||
                         now.values.flows != written.values.flows ||
                         now.values.is_unbounded != written.values.is_unbounded;
    written = now;
    return changed;
  }

  bool update(const Read& read) {
    if (opaque_.contains(read.value)) return false;
    const Flows addresses = flows_of(read.address);
    Flows& seen = seen_[read.value];
    const std::vector<Flow> before = seen.flows;
    if (may_start_as_zero(read, addresses)) seen.add({Term()});
    for (std::size_t i = 0; i < written_.size(); ++i) {
      if (!may_feed(events_.writes[i], written_[i].addresses, read, addresses)) continue;
      const Flows& values = written_[i].values;
      seen.is_unbounded |= values.is_unbounded;
      for (Flow flow : values.flows) {
        // A write happens once, so a counter cannot go further than there are writes that count.
        flow.computations += values.is_computed ? 1 : 0;
        if (flow.computations <= computing_writes_ &&
            (read.sight >= sight::any_contents || !workspace_.origins.is_arbitrary(flow.origin)))
          seen.add(flow);
      }
    }
    if (seen.is_unbounded) give_up_on(read);
    return seen.flows != before;
  }

  void give_up_on(const Read& read) {
    opaque_.insert(read.value);
    seen_[read.value] = {.flows = {{read.value}}, .is_read = true};
  }

  static bool may_start_as_zero(const Read& read, const Flows& addresses) {
    if (read.space != heap_space) return read.space != extra_space;
    return std::ranges::any_of(addresses.flows, [](Flow flow) {
      return flow.origin.is_address() || is_node_of(flow.origin, Node::Kind::operation);
    });
  }

  bool may_feed(const Write& write, const Flows& written_at, const Read& read,
                const Flows& read_at) {
    if (write.space != read.space) return false;
    if (write.at.thread == read.at.thread ? write.at.index > read.at.index : read.at.thread == 0)
      return false;
    for (const Flow& first : written_at.flows)
      for (const Flow& second : read_at.flows)
        if (!(write.is_ordinary && is_stray(terms_, first.origin)) &&
            !(read.is_ordinary && is_stray(terms_, second.origin)) &&
            may_see(read, first.origin, second.origin))
          return true;
    return false;
  }

  bool may_see(const Read& read, Term first, Term second) {
    if (read.is_by_name) return first == second;
    const auto is_fixed = [](Term address) { return address.is_address() || address.value(); };
    return (read.sight >= sight::any_cell || is_fixed(first) || is_fixed(second) ||
            as_sum(first).offset == as_sum(second).offset) &&
           !workspace_.origins.same_origin(first, second).is_false();
  }

  const Flows& flows_of(Term word) {
    if (const auto read = seen_.find(word); read != seen_.end()) return read->second;
    if (const auto found = computed_.find(word); found != computed_.end()) return found->second;
    Flows result;
    if (word.is_variable() && word.offset() != 0) {
      result = combined(Op::add, word.with_offset(0), terms_.word(word.offset()));
    } else if (is_node_of(word, Node::Kind::operation)) {
      result = combined(word.node().op, operand_of(word, 0), operand_of(word, 1));
    } else if (is_node_of(word, Node::Kind::ite)) {
      result = flows_of(operand_of(word, 1));
      const Flows& otherwise = flows_of(operand_of(word, 2));
      for (const Flow& flow : otherwise.flows) result.add(flow);
      result.is_unbounded |= otherwise.is_unbounded;
      result.is_read |= otherwise.is_read;
      result.is_computed |= otherwise.is_computed;
    } else {
      // A specification sees what the subject has read.
      for (const Alternative& alternative : workspace_.origins.of(word))
        result.add({alternative.origin});
    }
    return computed_[word] = std::move(result);
  }

  Flows combined(Op op, Term left_word, Term right_word) {
    const Flows& left = flows_of(left_word);
    const Flows& right = flows_of(right_word);
    const bool is_read = left.is_read || right.is_read;
    Flows result{{}, left.is_unbounded || right.is_unbounded, is_read, is_read};
    for (const Flow& first : left.flows)
      for (const Flow& second : right.flows)
        for (const Alternative& value :
             by_value(terms_, terms_.apply(op, first.origin, second.origin)))
          result.add({value.origin, std::max(first.computations, second.computations)});
    result.is_unbounded |= std::size_t(std::ranges::count_if(result.flows, [](const Flow& flow) {
                             return is_node_of(flow.origin, Node::Kind::operation);
                           })) > max_computed_origins;
    return result;
  }

  Workspace& workspace_;
  Terms& terms_;
  const Events& events_;
  std::vector<Written> written_;
  StableTermMap<Flows> seen_; ///< By the variable of each read.
  TermSet opaque_;
  StableTermMap<Flows> computed_; ///< In this round.
  int computing_writes_ = 0;
};

} // namespace

std::vector<std::optional<std::vector<Term>>> guess_origins(Workspace& workspace,
                                                            const Events& events) {
  return ValueFlow(workspace, events).run();
}

bool is_stray(const Terms& terms, Term origin) {
  return origin.value() || (origin.is_address() && !is_inside_static(terms, origin));
}

} // namespace handoff::unrolling
