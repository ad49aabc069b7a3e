// Writes and reads saved counterexamples. Files of every earlier version must stay readable.
#include "report/saved_counterexample.h"

#include "frontend/own/syntax/limits.h"
#include "report/json/executions.h"

namespace handoff {

struct SavedFile {
  static constexpr std::string_view format = "handoff-counterexamples";
  /// Version 2 adds weak memory and properties. A file without those keeps version 1, for older
  /// programs to read.
  static constexpr int latest_version = 2;
  std::vector<SavedCounterexample> counterexamples;
};

template <class Io>
void fields(Io& io, Field<Io, SavedCounterexample::Execution> execution) {
  io("layout", execution.layout);
  io("initial_state", execution.schedule.initial_state);
  io("extra_state", execution.schedule.extra_state);
  io("moves", execution.schedule.moves);
  io("cycle_start", execution.schedule.cycle_start);
  io("lost_cell", execution.schedule.lost_cell);
}

template <class Io>
void fields(Io& io, Field<Io, SavedCounterexample> saved) {
  io("model", saved.model_path);
  io("check", saved.check);
  io("goal", saved.goal);
  io("kind", saved.kind);
  io("bounds", saved.bounds);
  io("predicate_depth", saved.bounds.depth);
  field_unless_default(io, "memory_model", saved.memory_model);
  io("execution", saved.execution);
  io("inferred_model", saved.inferred_model);
  if constexpr (!Io::is_writer) {
    const Bounds& bounds = saved.bounds;
    io.require(thread_range.contains(bounds.threads) && bounds.calls >= 0 &&
                   unroll_range.contains(bounds.unroll) && bounds.depth >= depth_range.least,
               "has bounds out of range");
  }
}

template <class Io>
void fields(Io& io, Field<Io, SavedFile> file) {
  std::string format(SavedFile::format);
  int version = 1;
  for (const SavedCounterexample& saved : file.counterexamples)
    if (saved.memory_model != MemoryModel::sc || from_name<Property>(saved.goal)) version = 2;
  io("format", format);
  io("version", version);
  if constexpr (!Io::is_writer) {
    io.require(format == SavedFile::format, "has the format '" + format + "'");
    io.require(version >= 1 && version <= SavedFile::latest_version,
               "has version " + std::to_string(version) +
                   " of the format, and this program reads versions 1 and 2");
  }
  io("counterexamples", file.counterexamples);
  if constexpr (!Io::is_writer) io.require(!file.counterexamples.empty(), "holds none");
}

namespace {

/// "Library.global" or "region", with "#2" and so on where that is not enough.
std::vector<std::string> static_keys(const Model& model) {
  std::vector<std::string> keys;
  for (const Static& object : model.statics) keys.push_back(object.name);
  for (const Component& component : model.components)
    for (const StaticId global : component.globals)
      keys[global] = component.name + "." + model.statics[global].name;
  std::map<std::string, int> uses;
  for (std::string& key : keys)
    if (const int use = ++uses[key]; use > 1) key += "#" + std::to_string(use);
  return keys;
}

SavedCounterexample saved_from(const ReportEntry& entry) {
  const Counterexample& found = *entry.result.counterexample;
  const Model& model = *entry.model;
  SavedCounterexample saved{model.files.at(std::size_t(entry.result.pos.file)).path,
                            entry.result.name,
                            found.goal,
                            entry.result.kind,
                            found.bounds,
                            entry.result.memory_model};
  saved.bounds.depth = found.bounds.predicate_depth();
  if (entry.inferred) saved.inferred_model = entry.inferred->text;
  if (!found.schedule) return saved;
  saved.execution = {.schedule = *found.schedule};
  for (std::size_t index = 0; std::string & key : static_keys(model))
    saved.execution->layout.push_back({std::move(key), found.schedule->layout.at(index++)});
  return saved;
}

/// Gives out the addresses of the two windows of statics.
class Placer {
public:
  bool take(const Static& object, Word address) {
    const Window window = object.window();
    const auto next = ends_.upper_bound(address);
    if (!window.contains(address) || !window.contains(address + object.size - 1) ||
        address % object.shape.alignment != 0 ||
        (next != ends_.end() && next->first < address + object.size) ||
        (next != ends_.begin() && std::prev(next)->second > address))
      return false;
    ends_[address] = address + object.size;
    return true;
  }

  /// The start of the window, or the first aligned place after some other static.
  Word take_any(const Static& object) {
    std::vector<Word> candidates{object.window().first};
    const Word alignment = object.shape.alignment;
    for (const auto& [first, end] : ends_)
      candidates.push_back((end + alignment - 1) / alignment * alignment);
    const auto found = std::ranges::find_if(candidates, [&](Word at) { return take(object, at); });
    return found == candidates.end() ? 0 : *found;
  }

private:
  std::map<Word, Word> ends_; ///< From the first address of each static to its end.
};

} // namespace

std::optional<std::string> save_counterexamples(const Report& report) {
  SavedFile file;
  for (const ReportEntry& entry : report.entries)
    if (entry.result.counterexample) file.counterexamples.push_back(saved_from(entry));
  if (file.counterexamples.empty()) return std::nullopt;
  return JsonWriter::document(file);
}

llvm::Expected<std::vector<SavedCounterexample>> read_counterexamples(const std::string& path) {
  auto file = JsonReader::from_file<SavedFile>(path, "a file from `handoff check --save`");
  if (!file) return file.takeError();
  return std::move(file->counterexamples);
}

Schedule restore_schedule(const SavedCounterexample::Execution& execution, const Model& model) {
  Schedule schedule = execution.schedule;
  schedule.layout.assign(model.statics.size(), 0);
  const std::vector<std::string> keys = static_keys(model);
  Placer placer;
  for (std::size_t index = 0; index < keys.size(); ++index)
    if (const LocalValue* saved = find_named(execution.layout, keys[index]))
      if (placer.take(model.statics[index], saved->value)) schedule.layout[index] = saved->value;
  for (std::size_t index = 0; index < keys.size(); ++index)
    if (schedule.layout[index] == 0) schedule.layout[index] = placer.take_any(model.statics[index]);
  return schedule;
}

} // namespace handoff
