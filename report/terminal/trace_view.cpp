// Folds a trace into rows, and lays them out in columns that fit the page.
#include "report/terminal/trace_view.h"

#include "solver/claims/wording.h"

#include <fmt/core.h>
#include <llvm/Support/Path.h>

#include <map>

namespace handoff {
namespace {

using StepKind = TraceStep::Kind;

struct Row {
  int thread = 0;
  std::string text;
  Tone tone = Tone::plain;
  SourcePos pos;
  int opens = 0; ///< 1 for a call, -1 for a return.
  bool is_note = false;
};

/// The end of the steps that can be left out from `first` on: those of the initialiser, or those up
/// to the return of a call that starts just before.
std::size_t end_of_fold(const Trace& trace, std::size_t first) {
  const auto& steps = trace.steps;
  const int thread = steps[first].thread;
  const bool after_call =
      first > 0 && steps[first - 1].kind == StepKind::call && steps[first - 1].thread == thread;
  if (!after_call && thread != 0) return first;
  std::size_t end = first;
  while (end < steps.size() && steps[end].thread == thread && steps[end].kind == StepKind::internal)
    ++end;
  const bool returns =
      end < steps.size() && steps[end].thread == thread && steps[end].kind == StepKind::ret;
  return returns || thread == 0 ? end : first;
}

/// Which steps to leave out. Where a call interrupts another thread's, its writes are the story.
std::vector<bool> folded_steps(const Trace& trace, std::optional<std::size_t> culprit) {
  const auto& steps = trace.steps;
  std::vector<bool> folded(steps.size());
  std::map<int, int> open_calls;
  for (std::size_t index = 0; index < steps.size();) {
    const int thread = steps[index].thread;
    if (steps[index].kind != StepKind::internal)
      open_calls[thread] += steps[index].kind == StepKind::call ? 1 : -1;
    const std::size_t end = end_of_fold(trace, index);
    const bool holds_culprit = culprit && index <= *culprit && *culprit <= end;
    const bool interrupts = std::ranges::any_of(
        open_calls, [&](const auto& open) { return open.first != thread && open.second > 0; });
    for (std::size_t at = index; at < end && !holds_culprit; ++at)
      folded[at] = !interrupts || steps[at].changed.empty();
    index = std::max(end, index + 1);
  }
  for (const TraceEdge& edge : trace.edges) folded[edge.from] = folded[edge.to] = false;
  for (std::size_t index = 0; index < steps.size(); ++index)
    if (!steps[index].notes.empty() || int(index) >= trace.cycle_start.value_or(INT_MAX))
      folded[index] = false;
  return folded;
}

std::vector<Row> rows_of(const Trace& trace, TraceView view) {
  std::vector<Row> rows;
  const std::vector<bool> folded = view.steps == TraceView::Steps::folded
                                       ? folded_steps(trace, view.culprit)
                                       : std::vector<bool>(trace.steps.size());
  for (std::size_t index = 0; index < trace.steps.size(); ++index) {
    const TraceStep& step = trace.steps[index];
    const bool is_action = step.kind != StepKind::internal;
    if (!is_action && view.steps == TraceView::Steps::actions) continue;

    std::size_t end = index;
    while (end < folded.size() && folded[end]) ++end;
    if (end - index > 1) {
      rows.push_back({step.thread, fmt::format("... {} steps", end - index), Tone::faint});
      index = end - 1;
      continue;
    }

    const bool is_call = step.kind == StepKind::call;
    const Tone tone = view.culprit == index ? Tone::bad : is_action ? Tone::strong : Tone::plain;
    rows.push_back({step.thread, (is_call ? "call " : "") + step.text, tone, step.pos,
                    is_action ? (is_call ? 1 : -1) : 0});
    if (!step.transferred.empty())
      rows.push_back({.thread = step.thread,
                      .text = (is_call ? "passes in " : "hands back ") +
                              describe_state(trace, step.transferred),
                      .tone = Tone::memory,
                      .is_note = true});
    for (const std::string& note : step.notes)
      rows.push_back(
          {.thread = step.thread, .text = note, .tone = Tone::doubtful, .is_note = true});
  }
  return rows;
}

/// A row has the text of one thread only, so narrow columns may run into their neighbours.
class Table {
public:
  Table(Page& page, const Model& model, const std::vector<Row>& rows) : page_(page), model_(model) {
    std::map<int, int> uses;
    for (const Row& row : rows) {
      open_calls_[row.thread] = 0;
      if (row.pos.file >= 0) ++uses[row.pos.file];
    }
    // The initialiser runs before all others, so it needs no column of its own.
    if (open_calls_.size() > 1) open_calls_.erase(0);
    if (uses.size() == 1) only_file_ = uses.begin()->first;
    for (const Row& row : rows) gutter_ = std::max(gutter_, width_of(label(row.pos)));

    const std::size_t room = page_.width() - gutter_ - 4;
    const std::size_t columns = open_calls_.size();
    width_ = std::max(room / columns, std::min(least_width, room * 3 / 4));
    pitch_ = columns == 1 ? 0 : std::min(width_, (room - width_) / (columns - 1));
  }

  void show_heading() {
    std::string titles;
    for (std::size_t column = 0; const auto& [thread, open] : open_calls_) {
      titles.resize(std::max(titles.size(), column++ * pitch_), ' ');
      const bool is_narrow = open_calls_.size() > 1 && pitch_ < 10;
      titles += thread == 0 ? "init" : fmt::format("{}{} ", is_narrow ? "" : "thread ", thread);
    }
    page_.line(page_.paint(Tone::faint, fmt::format("  {:>{}}  ", "line", gutter_)) +
               page_.paint(Tone::strong, titles.substr(0, titles.find_last_not_of(' ') + 1)));
  }

  void show(const Row& row) {
    const bool is_init = !open_calls_.contains(row.thread);
    int& open = is_init ? open_in_init_ : open_calls_[row.thread];
    if (row.opens < 0 && open > 0) --open;
    const std::size_t indent = 2 * std::size_t(std::min(open + (row.is_note && !after_call_), 3));
    const std::size_t column = is_init ? 0 : column_of(row.thread);
    const std::size_t width = is_init ? page_.width() - gutter_ - 4 : width_;

    bool is_first = true;
    for (const std::string& part : wrap((is_init && !row.is_note ? "init: " : "") + row.text,
                                        width - indent - 1, width - indent - 3)) {
      const std::size_t start = column * pitch_ + indent + (is_first ? 0 : 2);
      const bool marked = is_first && row.tone == Tone::bad;
      const std::string place = is_first ? label(row.pos) : "";
      page_.line(page_.paint(Tone::bad, marked ? ">" : "") + std::string(marked ? 1 : 2, ' ') +
                 std::string(gutter_ - width_of(place), ' ') + page_.paint(Tone::faint, place) +
                 "  " + lifelines(0, start, row.thread) + page_.paint(row.tone, part) +
                 lifelines(start + width_of(part), std::nullopt, row.thread));
      is_first = false;
    }
    if (row.opens > 0) ++open;
    if (!row.is_note) after_call_ = row.opens > 0;
  }

private:
  static constexpr std::size_t least_width = 28;

  std::string label(SourcePos pos) const {
    if (pos.file < 0) return "";
    if (only_file_) return std::to_string(pos.line);
    const auto name = llvm::sys::path::filename(model_.files.at(std::size_t(pos.file)).path);
    return fmt::format("{}:{}", without_middle(name, page_.width() / 4), pos.line);
  }

  std::size_t column_of(int thread) const {
    return std::size_t(std::distance(open_calls_.begin(), open_calls_.find(thread)));
  }

  /// Blanks between two offsets, with a bar for each other thread that is in the middle of a call.
  std::string lifelines(std::size_t from, std::optional<std::size_t> to, int active) const {
    std::string text;
    std::size_t at = from;
    for (const auto& [thread, open] : open_calls_) {
      const std::size_t offset = column_of(thread) * pitch_;
      if (thread == active || open == 0 || offset < at + (to ? 0 : 1)) continue;
      if (to && offset >= *to) break;
      text += std::string(offset - at, ' ') + page_.paint(Tone::faint, "|");
      at = offset + 1;
    }
    return to ? text + std::string(*to - at, ' ') : text;
  }

  Page& page_;
  const Model& model_;
  std::map<int, int> open_calls_; ///< By thread: one entry for each column.
  int open_in_init_ = 0;
  bool after_call_ = false;
  std::optional<int> only_file_;
  std::size_t gutter_ = 4;
  std::size_t width_ = 0;
  std::size_t pitch_ = 0;
};

} // namespace

void show_trace(Page& page, const Model& model, const Trace& trace, TraceView view) {
  if (!trace.history.footprint.empty())
    page.paragraph("  ", "It starts with " + describe_state(trace, trace.history.footprint) + ".",
                   Tone::memory);
  const std::vector<Row> rows = rows_of(trace, view);
  if (rows.empty()) return;
  Table table(page, model, rows);
  table.show_heading();
  for (const Row& row : rows) table.show(row);
}

} // namespace handoff
