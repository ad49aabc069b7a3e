#include "models/trace/pointer_holders.h"

#include <cctype>
#include <map>

namespace handoff::interpreter {
namespace {

/// Joins what is copied. The node with the empty name stands for every address.
class CopyGraph {
public:
  void add_pointer(const std::string& holder) { join("", holder); }

  void add(const Routine& routine) {
    prefix_ = std::to_string(++routines_) + ":";
    for (LocalId local = 0; local < routine.parameters; ++local)
      join(holder_at(routine.name, local), node_of(local));
    for (LocalId local = 0; local < LocalId(routine.locals.size()); ++local)
      if (const std::string& name = routine.locals[local].name; !name.empty())
        locals_[name].insert(node_of(local));
    for (const Instruction& instruction : routine.code) add(routine, instruction);
  }

  Holders joined_to_addresses() {
    Holders found{""};
    for (std::vector<std::string> work{""}; !work.empty();) {
      const std::string node = std::move(work.back());
      work.pop_back();
      for (const std::string& neighbour : neighbours_[node])
        if (found.insert(neighbour).second) work.push_back(neighbour);
    }
    found.erase("");
    for (const auto& [name, nodes] : locals_)
      if (std::ranges::all_of(nodes, [&](const std::string& node) { return found.contains(node); }))
        found.insert(local_holder(name));
    return found;
  }

private:
  void add(const Routine& routine, const Instruction& instruction) {
    const std::string place(holder_in(instruction.text));
    std::visit(Overloaded{
                   [&](const command::Assign& it) { copy(node_of(it.target), it.value); },
                   [&](const command::New& it) { join("", node_of(it.target)); },
                   [&](const command::Load& it) {
                     dereference(it.address);
                     if (!place.empty()) join(place, node_of(it.target));
                   },
                   [&](const command::Store& it) {
                     dereference(it.address);
                     if (!place.empty()) copy(place, it.value);
                   },
                   [&](const command::Return& it) { copy(holder_at(routine.name, -1), it.value); },
                   [](const auto&) {},
               },
               instruction.command);
  }

  void dereference(const Expr& address) {
    const bool has_offset = address.kind == Expr::Kind::binary && address.operands[1].is_constant();
    copy("", has_offset ? address.operands[0] : address);
  }

  void copy(const std::string& node, const Expr& value) {
    if (value.kind == Expr::Kind::local) join(node, node_of(LocalId(value.value)));
    if (value.kind == Expr::Kind::address) join(node, "");
    if (value.kind != Expr::Kind::select) return;
    copy(node, value.operands[1]);
    copy(node, value.operands[2]);
  }

  void join(const std::string& left, const std::string& right) {
    neighbours_[left].insert(right);
    neighbours_[right].insert(left);
  }

  std::string node_of(LocalId local) const { return prefix_ + std::to_string(local); }

  int routines_ = 0;
  std::string prefix_;
  std::map<std::string, Holders> neighbours_;
  std::map<std::string, Holders> locals_; ///< The nodes of those with each name.
};

} // namespace

std::string_view holder_in(std::string_view place) {
  if (place.ends_with(']')) place = place.substr(0, place.rfind('['));
  const auto is_in_name = [](unsigned char character) {
    return std::isalnum(character) != 0 || character == '_';
  };
  std::size_t start = place.size();
  while (start > 0 && is_in_name(place[start - 1])) --start;
  // What `*p` holds is not what `p` does.
  const bool is_name = start < place.size() && !place.starts_with('*');
  return is_name ? place.substr(start) : place;
}

std::string holder_at(const std::string& method, int index) {
  return method + "(" + std::to_string(index) + ")";
}

std::string local_holder(const std::string& name) { return "local " + name; }

Holders pointer_holders(const Component& component, const DeclaredTypes& types) {
  CopyGraph graph;
  for (const std::string& name : types.pointers) graph.add_pointer(name);
  for (const auto& [place, record] : types.pointees)
    graph.add_pointer(holder_at(place.first, place.second));
  if (component.init) graph.add(*component.init);
  for (const Routine& method : component.methods) graph.add(method);
  for (const Routine& thread : component.threads) graph.add(thread);
  return graph.joined_to_addresses();
}

} // namespace handoff::interpreter
