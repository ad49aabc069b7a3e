// What a claim reduces to: a list of goals, each of which one engine or one query decides.
#pragma once

#include "models/ir/problem.h"

#include <deque>

namespace handoff {

struct Precision {
  const Contract* contract;
};

struct Extension {
  const Contract* contract;
  const Contract* base;
};

struct Goal {
  /// What it means for the claim when the goal does not hold.
  enum class Role : std::uint8_t {
    part,           ///< The claim fails with it.
    side_condition, ///< The frame rule does not apply.
    hypothesis,     ///< The Abstraction Theorem does not apply.
    abstract,       ///< Nothing yet: the specification may allow more than the library does.
  };

  /// Unique within a check, and the same in every version: saved counterexamples name it.
  std::string key;
  std::string title;
  std::variant<Precision, Extension, Problem> question;
  Bounds bounds; ///< Takes the place of a Problem's own.
  Role role = Role::part;
  /// It runs the subject as the claim has it, so vacuity and calls are judged on it.
  bool is_main = false;
  /// Each shard decides a part of it. Every shard decides the other goals in full.
  bool is_sharded = false;
  /// It is about the inner library, and needs only the calls that the outer component makes.
  bool is_inner = false;
  /// The problem's specification with the choice of where its globals lie; null if that cannot
  /// matter. The problem itself has a guess of those places.
  const Component* movable_specification = nullptr;
  /// The same, but its globals may stick out of their window. It stays after the guess is given up.
  const Component* overhanging_specification = nullptr;
};

using Goals = std::vector<Goal>;

/// An upper bound on the calls that a component makes in one execution.
struct CallBound {
  int calls = 0;
  std::vector<SourcePos> loops; ///< It holds only while these stay within the loop bound.
};

/// The goals of one check, and the components made for them.
class Plan {
public:
  Plan(const Model& model, const Check& check);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  const Model& model;
  const Check& check;
  /// In order: a goal may rely on those before it.
  Goals goals;
  /// Of a claim with `via`: the same claim, on the inner library itself.
  Goals direct;
  /// Once the claim holds under weak memory: that no execution leaves what the model is exact for.
  Goals guards;
  /// Those of the check's properties, once its claim holds. They run the inner library itself, and
  /// the frame rule's conclusion, since the paper's theorems say nothing of them.
  Goals properties;
  /// Of a check that runs code: the goal of `terminates`, whether or not it asks for that.
  std::optional<Goal> termination;
  const Component* stand_in = nullptr; ///< The specification after `via`.
  CallBound inner_calls;
  /// If set, why the theorem proves nothing here, so that `direct` is needed as well.
  std::optional<std::string> beyond_theorem;

  const Component& component(int index) const { return model.components.at(std::size_t(index)); }
  /// Null for -1.
  const Contract* contract(int index) const;
  const Component& keep(Component made) { return made_.emplace_back(std::move(made)); }
  /// `S` or `atomic S`. Its own calls are answered by `inner`, if there is one.
  const Component& specification(Specification which, const Component* inner = nullptr);
  /// `outer with inner`, as one component.
  const Component& linked(const Component& outer, const Component& inner);

  /// Under the check's bounds and memory model.
  Goal goal(std::string key, std::string title, Problem problem) const;
  /// Null if there is none.
  const Goal* find(std::string_view key) const;

private:
  void plan_guards();
  void plan_properties();
  void drop_sleepers(Goal& goal);

  std::deque<Component> made_;
};

/// Whether the check names `via` or `by frame`, but has to be decided without them. The paper's
/// theorems assume sequential consistency.
bool skips_theorem(const Check& check);

/// The goal with its movable specification in the place of the guess.
Goal without_guessed_places(Goal goal);

/// The goal's problem, with its bounds; nothing for a goal about contracts.
std::optional<Problem> problem_of(const Goal& goal);

} // namespace handoff
