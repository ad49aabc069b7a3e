// The program behind scripts/differential.
#include "campaign.h"
#include "frontend/text/text_file.h"
#include "generator.h"
#include "passes.h"

#include <fmt/core.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/FileUtilities.h>

namespace handoff::differential {
namespace {

namespace cl = llvm::cl;

struct Arguments {
  cl::OptionCategory category{"Options"};
  cl::list<std::string> files{cl::Positional, cl::desc("[FILE.own...]"), cl::cat(category)};
  cl::opt<unsigned> models{"models", cl::desc("How many models to generate (500)"), cl::init(500),
                           cl::cat(category)};
  cl::opt<unsigned> first{"first", cl::desc("The first seed (1)"), cl::init(1), cl::cat(category)};
  cl::opt<Topic> topic{
      "topic", cl::desc("Generate only such models"), cl::cat(category),
      cl::values(clEnumValN(Topic::refinement, "refinement", "L refines S"),
                 clEnumValN(Topic::safety, "safety", "L safe"),
                 clEnumValN(Topic::frame, "frame", "L refines S by frame"),
                 clEnumValN(Topic::client_alone, "client", "P safe under C"),
                 clEnumValN(Topic::client_linked, "program", "P safe with L"),
                 clEnumValN(Topic::layer, "layer", "L with M refines S"),
                 clEnumValN(Topic::abstraction, "via", "a client or a layer with L via S"),
                 clEnumValN(Topic::contracts, "contracts", "C precise, C extends B"),
                 clEnumValN(Topic::protocols, "protocols", "libraries aimed at the proving passes"),
                 clEnumValN(Topic::litmus, "litmus", "clients on c11 and tso"),
                 clEnumValN(Topic::weak_libraries, "weak", "libraries on c11 and tso"),
                 clEnumValN(Topic::weakened, "weakened", "the other models on c11 and tso"),
                 clEnumValN(Topic::progress, "progress", "hangs, lock-freedom and leaks"))};
  cl::opt<bool> print{"print", cl::desc("Print the models instead of deciding them"),
                      cl::cat(category)};
  cl::opt<bool> mutants{"mutants", cl::desc("Decide the mutants of the files' libraries"),
                        cl::cat(category)};
  cl::opt<bool> all{"all", cl::desc("Give every model to the costly deciders too"),
                    cl::cat(category)};
  cl::list<std::string> only{"only", cl::desc("Ask only these deciders, beside brute force"),
                             cl::CommaSeparated, cl::cat(category)};
  cl::opt<unsigned> effort{"effort",
                           cl::desc("Transitions that brute force may take for each domain"),
                           cl::init(Panel().effort), cl::cat(category)};
  cl::opt<int> seconds{"timeout", cl::desc("Seconds for each decider on each model"),
                       cl::init(Panel().seconds), cl::cat(category)};
  cl::opt<std::string> save{"save", cl::desc("Shrink each disagreement into a file in this folder"),
                            cl::cat(category)};
};

Panel panel_for(const Arguments& arguments) {
  Panel panel{.effort = arguments.effort, .seconds = arguments.seconds};
  if (arguments.only.empty()) return panel;
  const std::vector<Decider> known = std::exchange(panel.deciders, {});
  for (const std::string& name : arguments.only) {
    if (name == "passes") {
      std::ranges::move(pass_deciders(), std::back_inserter(panel.deciders));
      continue;
    }
    const Decider* decider = find_named(known, name);
    if (decider == nullptr) throw std::invalid_argument("no decider is called " + name);
    panel.deciders.push_back(*decider);
  }
  return panel;
}

void save_shrunk(const std::string& path, const std::string& text) {
  if (llvm::Error error = llvm::writeFileAtomically(path + ".%%%%", path, text))
    throw std::invalid_argument("cannot write " + path + ": " + llvm::toString(std::move(error)));
  fmt::print("  shrunk to {}\n", path);
}

void run_seeds(const Arguments& arguments, const Panel& panel, Tally& tally) {
  const bool takes_turns = !arguments.all && arguments.only.empty();
  const auto topic = arguments.topic.getNumOccurrences() > 0
                         ? std::optional(arguments.topic.getValue())
                         : std::nullopt;
  for (std::uint64_t seed = arguments.first; seed - arguments.first < arguments.models; ++seed) {
    const std::string name = fmt::format("seed-{}", seed);
    const std::string text = generate_model(seed, topic);
    if (arguments.print) {
      fmt::print("// {}\n{}", name, text);
      continue;
    }
    const Comparison comparison =
        compare_on_text(text, takes_turns ? panel_for_seed(panel, seed) : panel, name);
    tally.add(name, comparison);
    for (const Disagreement& found : comparison.disagreements)
      fmt::print("{}: {}: {}\n", name, found.decider, found.complaint);
    if (!comparison.disagreements.empty() && !arguments.save.empty())
      save_shrunk(fmt::format("{}/{}.own", arguments.save.getValue(), name),
                  shrink_disagreement(text, comparison.disagreements.front(), panel));
    std::fflush(stdout);
  }
}

void run_files(const Arguments& arguments, const Panel& panel, Tally& tally) {
  for (const std::string& path : arguments.files) {
    if (arguments.mutants) {
      compare_on_mutants(path, panel, 1, tally);
      continue;
    }
    llvm::Expected<std::string> text = read_text_file(path, std::size_t{1} << 20);
    if (!text) throw std::invalid_argument(llvm::toString(text.takeError()));
    tally.add(path, compare_on_text(*text, panel, path));
  }
  for (const std::string& disagreement : tally.disagreements()) fmt::print("{}\n", disagreement);
}

int run_campaign(const Arguments& arguments) {
  const Panel panel = panel_for(arguments);
  if (arguments.mutants && arguments.files.empty())
    throw std::invalid_argument("--mutants needs model files");
  if (!arguments.save.empty())
    if (const std::error_code error = llvm::sys::fs::create_directories(arguments.save))
      throw std::invalid_argument("cannot make " + arguments.save + ": " + error.message());
  Tally tally;
  (arguments.files.empty() ? run_seeds : run_files)(arguments, panel, tally);
  if (!arguments.print) fmt::print("{}", tally.summary());
  return tally.disagreements().empty() ? 0 : 1;
}

} // namespace
} // namespace handoff::differential

int main(int count, char** words) {
  try {
    handoff::differential::Arguments arguments;
    llvm::cl::HideUnrelatedOptions(arguments.category);
    const char* overview =
        "Compares the engines and brute force, on generated models or on files.\n";
    if (!llvm::cl::ParseCommandLineOptions(count, words, overview, &llvm::errs())) return 2;
    return handoff::differential::run_campaign(arguments);
  } catch (const std::exception& error) {
    llvm::errs() << error.what() << '\n';
    return 2;
  }
}
