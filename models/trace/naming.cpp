#include "models/trace/naming.h"

#include <cctype>

namespace handoff::interpreter {
namespace {

/// ".top.node" of "s->top.node", or nothing.
std::string field_path_in(std::string_view text) {
  const std::size_t arrow = text.rfind("->");
  if (arrow == std::string_view::npos) return {};
  const std::string_view path = text.substr(arrow + 2);
  const auto is_plain = [](unsigned char character) {
    return std::isalnum(character) != 0 || character == '_' || character == '.';
  };
  return std::all_of(path.begin(), path.end(), is_plain) ? "." + std::string(path) : "";
}

std::string suffix_at(const Shape& shape, std::size_t index) {
  return index < shape.names.size() ? shape.names[index] : "";
}

} // namespace

Naming::Naming(const Problem& problem, const std::vector<Word>& layout)
    : types_(problem.model->types), statics_(layout.size()),
      pointer_holders_(pointer_holders(*problem.subject, types_)) {
  for (std::size_t index = 0; index < layout.size(); ++index) {
    const Static& object = problem.model->statics[index];
    trace_.blocks.push_back(
        {.name = object.name, .address = layout[index], .is_private = object.is_private});
    for (std::size_t cell = 0; cell < object.shape.offsets.size(); ++cell)
      add_cell(layout[index] + object.shape.offsets[cell], suffix_at(object.shape, cell));
  }
}

void Naming::begin_block(Word address) {
  const std::string name = "#" + std::to_string(trace_.blocks.size() - statics_ + 1);
  trace_.blocks.push_back({.name = name, .address = address});
}

void Naming::add_cell(Word address, const std::string& suffix) {
  MemoryBlock& block = trace_.blocks.back();
  const Word offset = address - block.address;
  const bool is_named = !suffix.empty() || trace_.blocks.size() <= statics_;
  places_[address] = {trace_.blocks.size() - 1, block.cells.size(), is_named};
  block.cells.push_back(address);
  block.cell_names.push_back(is_named      ? block.name + suffix
                             : offset == 0 ? "*" + block.name
                                           : block.name + "[" + std::to_string(offset) + "]");
}

void Naming::note_allocation(Word address, const Shape& shape) {
  const std::size_t blocks_before = trace_.blocks.size();
  for (std::size_t index = 0; index < shape.offsets.size(); ++index) {
    const Word cell = address + shape.offsets[index];
    if (is_known(cell)) continue;
    if (trace_.blocks.size() == blocks_before) begin_block(is_known(address) ? cell : address);
    add_cell(cell, trace_.blocks.back().address == address ? suffix_at(shape, index) : "");
  }
}

void Naming::note_transfer(const Heap& state, const std::vector<Word>& pointers) {
  constexpr Word widest_gap = 8; // The cells of C lie a word apart.
  std::set<Word> starts(pointers.begin(), pointers.end());
  for (const Cell& cell : state)
    if (cell.value > widest_gap) starts.insert(cell.value);
  std::optional<Word> previous;
  for (const Cell& cell : state) {
    if (is_known(cell.address)) {
      previous.reset();
      continue;
    }
    if (!previous || cell.address - *previous > widest_gap || starts.contains(cell.address))
      begin_block(cell.address);
    add_cell(cell.address, "");
    previous = cell.address;
  }
}

void Naming::note_types(const InterfaceAction& action) {
  for (std::size_t index = 0; index < action.values.size(); ++index) {
    const auto pointee = types_.pointees.find({action.method, action.is_call ? int(index) : -1});
    if (pointee == types_.pointees.end() || pointee->second < 0) continue;
    const DeclaredTypes::Record& record = types_.records[pointee->second];
    // The other blocks of a list come with it, and have the same cells.
    for (const Cell& cell : action.transferred) {
      const std::size_t number = places_.at(cell.address).block;
      const MemoryBlock& block = trace_.blocks[number];
      const auto is_field = [&](Word address) { return record.contains(address - block.address); };
      if (block.address == action.values[index] ||
          (block.cells.size() == record.size() && std::ranges::all_of(block.cells, is_field)))
        declared_records_.emplace(number, pointee->second);
    }
  }
}

void Naming::name_remaining_fields() {
  using Record = DeclaredTypes::Record;
  for (std::size_t number = statics_; number < trace_.blocks.size(); ++number) {
    MemoryBlock& block = trace_.blocks[number];
    Record learnt;
    for (std::size_t index = 0; index < block.cells.size(); ++index)
      if (places_.at(block.cells[index]).has_field_name)
        learnt[block.cells[index] - block.address] =
            block.cell_names[index].substr(block.name.size());

    // The contract's struct, unless the code treats the block as another.
    const auto declared = declared_records_.find(number);
    std::vector<const Record*> candidates;
    if (declared != declared_records_.end() &&
        std::ranges::includes(types_.records[declared->second], learnt))
      candidates = {&types_.records[declared->second]};
    else if (!learnt.empty())
      for (const Record& record : types_.records)
        if (std::ranges::includes(record, learnt)) candidates.push_back(&record);

    for (std::size_t index = 0; index < block.cells.size(); ++index) {
      std::set<std::string> names;
      for (const Record* record : candidates)
        if (const auto field = record->find(block.cells[index] - block.address);
            field != record->end())
          names.insert(field->second);
      if (names.size() != 1) continue;
      block.cell_names[index] = block.name + *names.begin();
      places_.at(block.cells[index]).has_field_name = true;
    }
  }
}

std::vector<std::string> Naming::pointers_in(const Trace& trace) const {
  std::set<std::string> names;
  for (const MemoryBlock& block : trace.blocks)
    for (const std::string& cell : block.cell_names)
      if (pointer_holders_.contains(holder_in(cell))) names.insert(cell);
  for (const TraceStep& step : trace.steps) {
    if (pointer_holders_.contains(holder_at(step.method, -1))) names.insert(step.method + "()");
    for (const LocalValue& local : step.locals)
      if (pointer_holders_.contains(local_holder(local.name))) names.insert(local.name);
  }
  return {names.begin(), names.end()};
}

void Naming::note_access(Word address, std::string_view text) {
  const auto found = places_.find(address);
  const std::string path = field_path_in(text);
  if (found == places_.end() || found->second.has_field_name || path.empty()) return;
  MemoryBlock& block = trace_.blocks[found->second.block];
  if (std::count(block.cell_names.begin(), block.cell_names.end(), block.name + path) > 0) return;
  block.cell_names[found->second.cell] = block.name + path;
  found->second.has_field_name = true;
}

std::string Naming::cell(Word address) const {
  if (const auto found = places_.find(address); found != places_.end())
    return trace_.blocks[found->second.block].cell_names[found->second.cell];
  return "address " + describe_value(trace_, address);
}

std::string Naming::value(Word word, std::string_view holder) {
  const std::string_view name = holder_in(holder);
  if (is_known(word) && !name.empty()) pointer_holders_.emplace(name);
  return word == 0 && pointer_holders_.contains(name) ? "NULL" : describe_value(trace_, word);
}

} // namespace handoff::interpreter
