// Each pairing of methods that their signatures allow is checked. Names only order the attempts.
#include "driver/inference/likeness.h"

#include "driver/inference/wrappers.h"
#include "frontend/text/diagnostic.h"
#include "support/failure.h"

#include <fmt/core.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff::inference {
namespace {

using Pairing = std::vector<Counterpart>;
using Outcome = StandardOperation::Gives;

constexpr std::string_view weak_prefix = "weak_";
constexpr std::size_t most_pairings = 48;

bool can_stand_for(const Signature& method, const StandardOperation& operation) {
  if (has_out_parameter(method, operation)) return true;
  const bool needs_result = operation.gives == Outcome::item || operation.name == "read" ||
                            operation.name == "contains" || operation.name.starts_with("try_");
  return method.parameters.size() == operation.parameters && (method.result || !needs_result);
}

/// Letters in common order, and a result on both sides or neither.
int resemblance(const Signature& method, const StandardOperation& operation) {
  const std::string name = llvm::StringRef(method.name).lower();
  int score = method.result.has_value() == (operation.gives != Outcome::nothing) ? 4 : 0;
  for (const llvm::StringRef word : llvm::split(llvm::StringRef(operation.name), '_'))
    if (name.find(word.str()) != std::string::npos) score += int(word.size());
  return score;
}

class LikenessSearch {
public:
  LikenessSearch(const Draft& draft, const Trials& trials) : draft_(draft), trials_(trials) {}

  /// Keeps the first that holds, or else the one that takes the most calls to refute. A weak form
  /// allows more, so the strict one tells pairings apart better.
  void try_object(const StandardObject& object, bool is_weak) {
    for (const Pairing& pairing : pairings_for(object)) {
      if (holds_) return;
      Likeness likeness{&object, is_weak, pairing};
      if (!learn_limit(likeness)) continue;
      const CheckResult result =
          trials_.run(with_specification(draft_, likeness), question(object));
      holds_ = result.verdict == Verdict::verified;
      const auto calls =
          result.verdict == Verdict::violated
              ? std::ranges::count(actions_of(result), true, &InterfaceAction::is_call)
              : PTRDIFF_MAX;
      if (!holds_ && best_ && calls <= best_calls_) continue;
      best_ = std::move(likeness);
      best_calls_ = calls;
    }
  }

  bool has_candidate() const { return best_.has_value(); }

  Fit conclude(bool is_weak) {
    if (holds_) find_untouched_cells(*best_);
    best_->is_weak = is_weak;
    Fit fit{with_specification(draft_, *best_), holds_};
    std::vector<std::string> pairs;
    for (const Counterpart& pair : best_->counterparts)
      if (const std::string& name = draft_.methods[pair.method].signature.name;
          name != pair.operation->name)
        pairs.push_back(fmt::format("{} is {}", name, pair.operation->name));
    const StandardObject& object = *best_->object;
    if (!object.limit.empty() && best_->limit != no_limit)
      pairs.push_back(fmt::format("{} is {}", object.limit, best_->limit));
    if (!pairs.empty())
      fit.draft.notes.push_back(fmt::format(
          "In {}, {}.", (is_weak ? object.weak : object.strict).library, llvm::join(pairs, ", ")));
    for (const MethodDraft& method : draft_.methods)
      if (draft_.has_method(method) && !fit.draft.has_method(method))
        fit.draft.notes.push_back(method.signature.name +
                                  " is not checked: it has no counterpart there.");
    return fit;
  }

private:
  /// Only contention shows what the methods of a lock do.
  static Question question(const StandardObject& object) {
    return {Check::Claim::refines,
            {.threads = object.initially.empty() ? 1 : 2},
            MemoryModel::sc,
            {Property::terminates}};
  }

  void extend(const StandardObject& object, std::size_t next, Pairing& pairing,
              std::vector<Pairing>& all) const {
    constexpr std::size_t most_listed = 100'000;
    if (next == object.operations.size() || all.size() == most_listed) {
      if (pairing.size() >= object.least_operations && all.size() < most_listed)
        all.push_back(pairing);
      return;
    }
    const StandardOperation& operation = object.operations[next];
    for (std::size_t index = 0; index < draft_.methods.size(); ++index) {
      const MethodDraft& method = draft_.methods[index];
      if (!draft_.has_method(method) || !can_stand_for(method.signature, operation) ||
          std::ranges::count(pairing, index, &Counterpart::method) > 0)
        continue;
      pairing.push_back({index, &operation});
      extend(object, next + 1, pairing, all);
      pairing.pop_back();
    }
    extend(object, next + 1, pairing, all);
  }

  /// Only those that cover the most methods: leaving one out would hide its faults.
  std::vector<Pairing> pairings_for(const StandardObject& object) {
    std::vector<Pairing> all;
    Pairing empty;
    extend(object, 0, empty, all);
    std::size_t most = 0;
    for (const Pairing& pairing : all) most = std::max(most, pairing.size());
    std::erase_if(all, [&](const Pairing& pairing) {
      return pairing.size() < most || !is_complete(object, pairing);
    });
    std::ranges::stable_sort(all, std::greater(), [&](const Pairing& pairing) {
      int score = 0;
      for (const Counterpart& pair : pairing)
        score += resemblance(draft_.methods[pair.method].signature, *pair.operation);
      return score;
    });
    all.resize(std::min(all.size(), most_pairings));
    for (Pairing& pairing : all)
      for (Counterpart& pair : pairing) observe_first_call(pair);
    return all;
  }

  /// Whether each method of a lock can be called, and be undone.
  static bool is_complete(const StandardObject& object, const Pairing& pairing) {
    const auto has = [&](auto member, std::string_view predicate) {
      return llvm::any_of(
          pairing, [&](const Counterpart& pair) { return pair.operation->*member == predicate; });
    };
    return object.initially.empty() || llvm::all_of(pairing, [&](const Counterpart& pair) {
             return has(&StandardOperation::required, pair.operation->ensured) &&
                    has(&StandardOperation::ensured, pair.operation->required);
           });
  }

  /// Against a specification that never returns, the shortest violation is the first return.
  void observe_first_call(Counterpart& pair) {
    const auto [known, is_new] = first_calls_.try_emplace(pair.method);
    if (is_new) {
      Draft probe = draft_;
      probe.methods = {draft_.methods[pair.method]};
      const Signature& method = probe.methods[0].signature;
      probe.specification = {
          .library = fmt::format("library LikeNothing {{ {} {{ assume(false); {} }} }}",
                                 declaration_of(method), method.result ? "return 0;" : ""),
          .claimed = "LikeNothing"};
      known->second = trials_.run(probe, {Check::Claim::refines, {.threads = 1, .calls = 1}});
    }
    const CheckResult& result = known->second;
    pair.waits_at_first =
        result.verdict == Verdict::unknown && result.reason == UnknownReason::vacuous;
    for (const InterfaceAction& action : actions_of(result))
      if (!action.is_call && !action.values.empty()) pair.first_result = action.values[0];
  }

  /// Repeats the limited method until it fails or waits. Gives whether the object is worth trying.
  bool learn_limit(Likeness& likeness) const {
    constexpr int most_repeats = 33;
    const auto limited = llvm::find_if(
        likeness.counterparts, [](const Counterpart& pair) { return pair.operation->is_limited; });
    if (limited == likeness.counterparts.end()) return true;
    Likeness alone = likeness;
    alone.counterparts = {*limited};
    Question repeated = question(*likeness.object);
    repeated.bounds.calls = most_repeats;
    const CheckResult result = trials_.run(with_specification(draft_, alone), repeated);
    const bool is_reached =
        result.verdict == Verdict::violated &&
        (result.kind == ViolationKind::not_linearizable || result.kind == ViolationKind::hang);
    if (is_reached)
      likeness.limit = std::ranges::count(actions_of(result), true, &InterfaceAction::is_call) - 1;
    else if (limited->operation->parameters == 0)
      likeness.limit = 0;
    // An insertion that neither reports nor waits is that of the endless form.
    return is_reached || likeness.limit == 0 || draft_.methods[limited->method].signature.result;
  }

  /// A link may change only when threads contend, so nothing is promised of one.
  void find_untouched_cells(Likeness& likeness) const {
    constexpr std::size_t most_tried = 16;
    for (const Counterpart& pair : likeness.counterparts) {
      const Pointee* given = given_object(draft_.methods[pair.method]);
      if (given == nullptr || given->cells.size() > most_tried) continue;
      for (const auto& [address, is_link] : cells_of(draft_, *given, "_item"))
        if (!is_link && likeness.untouched.insert(address).second &&
            !trials_.passes(with_specification(draft_, likeness), question(*likeness.object)))
          likeness.untouched.erase(address);
    }
  }

  const Draft& draft_;
  const Trials& trials_;
  std::map<std::size_t, CheckResult> first_calls_;
  std::optional<Likeness> best_;
  std::ptrdiff_t best_calls_ = 0;
  bool holds_ = false;
};

} // namespace

llvm::Error require_standard_name(const std::string& name) {
  std::vector<std::string> strict;
  std::vector<std::string> all;
  for (const StandardObject& object : standard_objects()) {
    all.push_back(strict.emplace_back(object.name));
    if (!object.weak.library.empty()) all.push_back(std::string(weak_prefix) + strict.back());
  }
  if (llvm::is_contained(all, name)) return llvm::Error::success();
  return failure(
      fmt::format("--like knows no '{}'{}\nIt takes {}; all but set also with {} before it.", name,
                  language::suggestion(name, all), llvm::join(strict, ", "), weak_prefix));
}

llvm::Expected<Fit> fit_standard(const Draft& draft, const std::string& name,
                                 const Trials& trials) {
  const bool is_weak = name.starts_with(weak_prefix);
  const StandardObject* named =
      find_named(standard_objects(), name.substr(is_weak ? weak_prefix.size() : 0));
  for (const StandardObject& object : standard_objects())
    if (object.bounded == named->name) named = &object;
  std::vector<const StandardObject*> objects{named};
  if (!named->bounded.empty())
    objects.insert(objects.begin(), find_named(standard_objects(), named->bounded));

  LikenessSearch search(draft, trials);
  for (const StandardObject* object : objects) search.try_object(*object, false);
  for (const StandardObject* object : objects)
    if (is_weak) search.try_object(*object, true);
  if (search.has_candidate()) return search.conclude(is_weak);

  std::vector<std::string> shapes;
  shapes.reserve(named->operations.size());
  for (const StandardOperation& operation : named->operations)
    shapes.push_back(
        fmt::format("{} with {}", operation.name, language::argument_count(operation.parameters)));
  return file_error(draft.paths[0],
                    fmt::format("its functions do not fit --like {}, which has {}. Export "
                                "functions of those shapes, under any names",
                                name, llvm::join(shapes, ", ")));
}

} // namespace handoff::inference
