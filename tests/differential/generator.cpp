#include "generator.h"

#include "contract_generator.h"
#include "phrases.h"
#include "progress_models.h"
#include "protocols.h"
#include "statements.h"
#include "weak_models.h"

#include <array>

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
                             {"pool", "Set<Node *> pool;"},
                             {"seen", "int seen;"},
                             {"kept", "Node *kept;"}};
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

Variant leaking(Variant variant) {
  for (Role& method : variant.methods)
    for (std::string& step : method.steps) step = replaced(step, "delete p;", "(void)p;");
  return variant;
}

class ModelWriter {
public:
  ModelWriter(std::uint64_t seed, std::optional<Topic> topic)
      : grammar_(statement_rules(), seed), topic_(topic.value_or(pick_topic())) {
    // Otherwise the hypotheses of a theorem would seldom hold.
    if ((topic_ == Topic::frame || topic_ == Topic::abstraction) && grammar_.chance(70))
      for (const char* rule : {"slip", "seldom"}) grammar_.define(rule, "");
    if (topic_ == Topic::frame && grammar_.chance(70)) grammar_.define("maybe_use", "");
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

  std::string write() {
    if (topic_ == Topic::contracts)
      return indented(lines_of(generate_contracts(grammar_.below(SIZE_MAX))));
    std::string text = contract("Api", Extent::all);
    const bool may_read_stale = grammar_.chance(25);
    original_ = library_;
    if (grammar_.chance(5)) library_ = leaking(library_);
    text += library("Lib", library_, may_read_stale);
    switch (topic_) {
    case Topic::refinement: text += refinement("Api"); break;
    case Topic::safety: text += "check it: Lib safe under Api"; break;
    case Topic::frame:
      text += contract("Base", Extent(1 + grammar_.below(4)));
      text += refinement("Api by frame from Base");
      text += pick_text({{3, ""}, {1, " with owns(&spare)"}, {1, " with 2 |-> _"}});
      break;
    case Topic::client_alone: text += client() + "check it: User safe under Api"; break;
    case Topic::client_linked: text += client() + "check it: User safe with Lib"; break;
    case Topic::layer: text += layer(); break;
    default: text += grammar_.chance(35) ? client_by_abstraction() : layer_by_abstraction();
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
  /// How much of the methods' transfers a contract has.
  enum class Extent : std::uint8_t { all, nothing, preconditions, links, halves };

  Topic pick_topic() {
    struct Option {
      int weight;
      Topic topic;
    };
    return grammar_
        .pick<Option>({{73, Topic::refinement},
                       {3, Topic::safety},
                       {5, Topic::frame},
                       {3, Topic::client_alone},
                       {3, Topic::client_linked},
                       {2, Topic::layer},
                       {9, Topic::abstraction},
                       {2, Topic::contracts}})
        .topic;
  }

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

  static std::string narrowed(std::string assertion, Extent extent) {
    if (extent == Extent::nothing) return "";
    if (extent != Extent::links && extent != Extent::halves) return assertion;
    const char* part = extent == Extent::links ? "&#->next |-> _" : "owns(#, 1/2)";
    for (const char* node : {"p", "result"})
      for (const char* whole : {"owns(#)", "Whole(#)"})
        assertion = replaced(assertion, replaced(whole, "#", node), replaced(part, "#", node));
    return assertion;
  }

  std::string contract(const std::string& name, Extent extent) const {
    std::string text = "contract " + name + " {\n";
    for (const Role& method : library_.methods) {
      text += method.signature + "\n";
      if (const std::string needs = narrowed(method.precondition, extent); !needs.empty())
        text += "requires " + needs + "\n";
      if (const std::string gives = narrowed(method.postcondition, extent);
          !gives.empty() && extent != Extent::preconditions)
        text += "ensures " + gives + "\n";
      text += ";\n";
    }
    return text + "}\n";
  }

  static std::string members(const Variant& variant, bool is_atomic = false) {
    std::string text = variant.initial_state + "\n";
    for (const Role& method : variant.methods) {
      std::string body;
      for (const std::string& step : method.steps) body += step + "\n";
      body = replaced(variant.discipline, "@body", body) + "\n";
      body = replaced(body, "@publish", variant.store.publish);
      body = replaced(body, "@acquire", variant.store.acquire);
      body = replaced(body, "@scramble", variant.scramble);
      if (!method.result.empty()) body += "return " + method.result + ";\n";
      text += with_locals(method.signature, is_atomic ? "atomic {\n" + body + "}\n" : body);
    }
    return text;
  }

  static std::string library(const std::string& name, const Variant& variant, bool may_read_stale) {
    const std::string text = members(variant);
    return with_globals("library " + name,
                        may_read_stale && mentions(text, "p") ? "stale_reads;\n" + text : text);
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

  /// Another way to write the library, which may or may not specify it.
  Variant other_variant() {
    Variant variant = original_;
    variant.discipline = "@body";
    if (grammar_.chance(60)) {
      variant.store =
          ideal_store(pick_text({{5, library_.store.ideal}, {1, "pool"}, {1, "queue"}}));
      if (grammar_.chance(75)) variant.scramble = "p->next = nondet();";
    }
    if (grammar_.chance(30)) variant.initial_state = grammar_.expand(family_.initial_state);
    if (grammar_.chance(20)) variant = leaking(variant);
    for (const std::size_t percent : {75, 30})
      if (grammar_.chance(percent)) perturb(variant);
    return variant;
  }

  struct Specified {
    Variant variant;
    bool is_atomic;
    std::string declaration;
    std::string name; ///< As a claim has it.
  };

  Specified specification() {
    if (grammar_.chance(28)) return {library_, true, "", "atomic Lib"};
    const Variant variant = other_variant();
    const bool is_atomic = grammar_.chance(65);
    return {variant, is_atomic, library("Spec", variant, false),
            is_atomic ? "atomic Spec" : "Spec"};
  }

  std::string refinement(const std::string& terms) {
    const Specified by = specification();
    return by.declaration + "check it: Lib refines " + by.name + " under " + terms;
  }

  std::string calls(std::size_t most) {
    std::string text;
    for (std::size_t count = 1 + grammar_.below(most); count > 0; --count) {
      text += library_.methods[grammar_.below(library_.methods.size())].usage + "\n";
      text += grammar_.expand("$seldom\n");
    }
    return text;
  }

  std::string client(std::string text = "") {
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
           "check it: Upper with Lib refines atomic Upper under Top";
  }

  /// The idle thread keeps a pass from being vacuous where the specification blocks the others.
  std::string client_by_abstraction() {
    const Specified by = specification();
    grammar_.define("claim", pick_text({{4, "$probe"}, {1, "assert(false);"}}));
    return by.declaration + client("thread {\n}\n") + "check it: User safe with Lib via " +
           by.name + " under Api";
  }

  /// The layer must refine itself over the specification, so any difference that it can observe
  /// between the two libraries refutes the conclusion.
  std::string layer_by_abstraction() {
    const Specified by = specification();
    std::string top = "contract Top {\nint idle();\n";
    std::string methods = "int idle() {\nreturn 0;\n}\n";
    // A method that is never called lets the others alone decide how many calls are made.
    for (std::size_t index = 0; index < library_.methods.size(); ++index) {
      if (grammar_.chance(30)) continue;
      const std::string signature = "int outer" + std::to_string(index) + "()";
      top += signature + ";\n";
      const std::string usage =
          replaced(replaced(library_.methods[index].usage, "&mine", "new Node"), "p = new Node;",
                   "p = new Node;\np->next = 2;");
      methods += with_locals(signature, usage + grammar_.expand("\n$observation\nreturn r;\n"));
    }
    const std::string stale =
        mentions(methods, "kept") && grammar_.chance(70) ? "stale_reads;\n" : "";
    return by.declaration + top + "}\n" + with_globals("library Upper uses Api", stale + methods) +
           with_globals("library Flat", stale + members(by.variant, by.is_atomic) + methods) +
           "check it: Upper with Lib via " + by.name + (stale.empty() ? " refines Flat" : " safe") +
           " under Top";
  }

  Grammar grammar_;
  Topic topic_;
  Family family_;
  Variant library_;
  Variant original_; ///< What a specification starts from.
};

} // namespace

std::string generate_model(std::uint64_t seed, std::optional<Topic> topic) {
  if (topic == Topic::weakened) {
    constexpr std::array topics{Topic::refinement,   Topic::refinement,    Topic::safety,
                                Topic::client_alone, Topic::client_linked, Topic::layer,
                                Topic::protocols};
    std::string text = generate_model(seed, topics[seed % topics.size()]);
    return text.insert(text.find('\n', text.rfind("check it:")),
                       seed % 3 == 0 ? " on c11" : " on tso");
  }
  if (topic == Topic::progress) return generate_progress_model(seed);
  if (topic == Topic::litmus) return generate_litmus_test(seed);
  if (topic == Topic::weak_libraries) return generate_weak_library(seed);
  return topic == Topic::protocols ? generate_protocol(seed) : ModelWriter(seed, topic).write();
}

} // namespace handoff::differential
