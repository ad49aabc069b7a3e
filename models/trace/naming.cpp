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
    : statics_(layout.size()), pointer_holders_(pointer_holders(*problem.subject)) {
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
