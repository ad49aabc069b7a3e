#include "generator.h"

#include "phrases.h"

#include <cctype>

namespace handoff::differential {
namespace {

std::string replaced(std::string text, std::string_view from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

bool mentions(const std::string& text, std::string_view name) {
  const auto is_name_at = [&](std::size_t index) {
    return index < text.size() && (std::isalnum(text[index]) != 0 || text[index] == '_');
  };
  for (std::size_t at = text.find(name); at != std::string::npos; at = text.find(name, at + 1))
    if (!is_name_at(at - 1) && !is_name_at(at + name.size())) return true;
  return false;
}

using Declarations = std::vector<std::pair<std::string_view, std::string_view>>;

/// Those that `text` needs and `declared` does not have.
std::string needed(const Declarations& declarations, const std::string& text,
                   const std::string& declared = "") {
  std::string result;
  for (const auto& [name, declaration] : declarations)
    if (mentions(text, name) && !mentions(declared, name))
      result += std::string(declaration) + "\n";
  return result;
}

std::string with_locals(const std::string& head, const std::string& body) {
  const Declarations locals{
      {"r", "int r = 0;"}, {"t", "int t = 0;"}, {"v", "int v = 1;"}, {"p", "Node *p = NULL;"}};
  return head + " {\n" + needed(locals, body, head) + body + "}\n";
}

std::string with_globals(const std::string& head, const std::string& body) {
  const Declarations globals{{"x", "int x;"},
                             {"y", "int y;"},
                             {"row", "int row[2];"},
                             {"guard", "Lock guard;"},
                             {"top", "Node *top;"},
                             {"last", "Node *last;"},
                             {"mine", "Node mine;"},
                             {"log", "Sequence<int> log;"},
                             {"table", "Map<int, int> table;"},
                             {"nodes", "Sequence<Node *> nodes;"},
                             {"pool", "Set<Node *> pool;"}};
  return head + " {\n" + needed(globals, body) + body + "}\n";
}

std::string with_prelude(const std::string& text) {
  const Declarations prelude{
      {"config", "memory int config;"},
      {"spare", "memory Node spare;"},
      {"Whole", "predicate Whole(Node *n) = &n->next |-> _ &*& &n->value |-> _;"},
      {"Chain", "predicate Chain(Node *n) = n == NULL ? emp : &n->next |-> ?m &*& Chain(m);"}};
  const std::string rest = needed(prelude, text) + text;
  return needed({{"Node", "struct Node { Node *next; int value; };"}}, rest) + rest;
}

/// One way to write out the model's methods.
struct Variant {
  std::vector<Role> methods;
  Store store;
  std::string initial_state;
  std::string discipline; ///< Holds `@body`.
  std::string scramble;
};

class ModelWriter {
public:
  explicit ModelWriter(std::uint64_t seed) : grammar_(statement_rules(), seed) {
    grammar_.fix("thread");
    grammar_.fix("token");
    if (grammar_.chance(85)) grammar_.fix("share");
    family_ = grammar_.pick(families());
    add_method(family_.producers);
    add_method(family_.consumers);
    if (grammar_.chance(20))
      add_method(grammar_.chance(30) ? family_.producers : family_.consumers);
    library_.store = grammar_.pick(stores());
    library_.initial_state = grammar_.expand(family_.initial_state);
    library_.discipline = pick_text({{14, "@body"},
                                     {3, "lock(guard);\n@body\nunlock(guard);"},
                                     {1, "while (!cas(&guard, 0, 1)) {}\n@body\nguard = 0;"},
                                     {1, "atomic {\n@body\n}"}});
  }

  Topic pick_topic() {
    struct Option {
      int weight;
      Topic topic;
    };
    return grammar_
        .pick<Option>({{78, Topic::refinement},
                       {4, Topic::safety},
                       {5, Topic::frame},
                       {4, Topic::client_alone},
                       {5, Topic::client_linked},
                       {4, Topic::layer}})
        .topic;
  }

  std::string write(Topic topic) {
    std::string text = contract("Api", true);
    text += library("Lib", library_, grammar_.chance(25));
    switch (topic) {
    case Topic::refinement: text += refinement("Api"); break;
    case Topic::safety: text += "check it: Lib safe under Api"; break;
    case Topic::frame:
      text += contract("Base", false);
      text += refinement("Api by frame from Base");
      text += pick_text({{3, ""}, {1, " with owns(&spare)"}, {1, " with 2 |-> _"}});
      break;
    case Topic::client_alone: text += client() + "check it: User safe under Api"; break;
    case Topic::client_linked: text += client() + "check it: User safe with Lib"; break;
    case Topic::layer: text += layer(); break;
    }
    text += pick_text({{6, "\nthreads 2 calls 2"},
                       {9, "\nthreads 2 calls 3"},
                       {1, "\nthreads 3 calls 3"},
                       {1, "\nthreads 1 calls 4"},
                       {1, "\nthreads 2 calls 4"}});
    text += pick_text({{2, " unroll 1;\n"}, {1, " unroll 2;\n"}});
    return indented(lines_of(with_prelude(text)));
  }

private:
  std::string pick_text(const std::vector<Production>& options) {
    return grammar_.pick(options).text;
  }

  void add_method(const std::vector<Role>& roles) {
    Role role = grammar_.pick(roles);
    const std::string name = "m" + std::to_string(library_.methods.size());
    for (std::string* text :
         {&role.signature, &role.precondition, &role.postcondition, &role.usage})
      *text = grammar_.expand(replaced(*text, "#", name));
    for (std::string& step : role.steps) step = grammar_.expand(step);
    std::erase(role.steps, "");
    library_.methods.push_back(std::move(role));
  }

  std::string contract(const std::string& name, bool is_complete) {
    const bool keeps_preconditions = is_complete || grammar_.chance(30);
    std::string text = "contract " + name + " {\n";
    for (const Role& method : library_.methods) {
      text += method.signature + "\n";
      if (keeps_preconditions && !method.precondition.empty())
        text += "requires " + method.precondition + "\n";
      if (is_complete && !method.postcondition.empty())
        text += "ensures " + method.postcondition + "\n";
      text += ";\n";
    }
    return text + "}\n";
  }

  static std::string library(const std::string& name, const Variant& variant, bool may_read_stale) {
    std::string text = variant.initial_state + "\n";
    for (const Role& method : variant.methods) {
      std::string body;
      for (const std::string& step : method.steps) body += step + "\n";
      body = replaced(variant.discipline, "@body", body) + "\n";
      body = replaced(body, "@publish", variant.store.publish);
      body = replaced(body, "@acquire", variant.store.acquire);
      body = replaced(body, "@scramble", variant.scramble);
      if (!method.result.empty()) body += "return " + method.result + ";\n";
      text += with_locals(method.signature, body);
    }
    if (may_read_stale && mentions(text, "p")) text = "stale_reads;\n" + text;
    return with_globals("library " + name, text);
  }

  /// A small change that may or may not show in the histories.
  void perturb(Variant& variant) {
    std::vector<std::string>& steps = variant.methods[grammar_.below(variant.methods.size())].steps;
    const std::size_t index = grammar_.below(steps.size());
    const auto place = steps.begin() + std::ptrdiff_t(index);
    const bool is_movable = !mentions(*place, "p") && !place->starts_with('@');
    switch (is_movable ? grammar_.below(6) : grammar_.below(2)) {
    case 0: steps.insert(place + 1, grammar_.expand("$statement")); break;
    case 1: steps.push_back(grammar_.expand("if (nondet()) {\n$write\n}")); break;
    case 2: *place = "if (nondet()) {\n" + *place + "\n}"; break;
    case 3: std::swap(*place, steps.back()); break;
    default: *place = grammar_.expand("$simple");
    }
  }

  std::string refinement(const std::string& terms) {
    if (grammar_.chance(28)) return "check it: Lib refines atomic Lib under " + terms;
    Variant specification = library_;
    specification.discipline = "@body";
    if (grammar_.chance(60)) {
      specification.store =
          ideal_store(pick_text({{5, library_.store.ideal}, {1, "pool"}, {1, "queue"}}));
      if (grammar_.chance(75)) specification.scramble = "p->next = nondet();";
    }
    if (grammar_.chance(30)) specification.initial_state = grammar_.expand(family_.initial_state);
    for (const std::size_t percent : {75, 30})
      if (grammar_.chance(percent)) perturb(specification);
    const char* claim = grammar_.chance(65) ? "atomic Spec" : "Spec";
    return library("Spec", specification, false) + "check it: Lib refines " + claim + " under " +
           terms;
  }

  std::string calls(std::size_t most) {
    std::string text;
    for (std::size_t count = 1 + grammar_.below(most); count > 0; --count) {
      text += library_.methods[grammar_.below(library_.methods.size())].usage + "\n";
      text += grammar_.expand("$seldom\n");
    }
    return text;
  }

  std::string client() {
    std::string text;
    for (const std::size_t most : {2, 1}) {
      const std::string body = calls(most);
      text += with_locals("thread", body + grammar_.expand("$claim\n"));
    }
    return with_globals("client User", text);
  }

  std::string layer() {
    const std::string body = calls(1);
    const std::string method =
        with_locals("int outer()", body + grammar_.expand("$sometimes\nreturn r;\n"));
    return "contract Top {\nint outer();\n}\n" + with_globals("library Upper uses Api", method) +
           pick_text({{1, "check it: Upper with Lib via atomic Lib safe under Top"},
                      {1, "check it: Upper with Lib refines atomic Upper under Top"}});
  }

  Grammar grammar_;
  Family family_;
  Variant library_;
};

} // namespace

std::string generate_model(std::uint64_t seed, std::optional<Topic> topic) {
  ModelWriter writer(seed);
  const Topic usual = writer.pick_topic();
  return writer.write(topic.value_or(usual));
}

} // namespace handoff::differential
