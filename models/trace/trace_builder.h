// Turns what the interpreter does into the steps of a Trace.
#pragma once

#include "models/trace/property_notes.h"
#include "models/trace/provenance.h"

namespace handoff::interpreter {

class TraceBuilder : public Observer {
public:
  /// `naming` learns as the run goes, so a second telling of the same run has better names.
  TraceBuilder(const Problem& problem, const Schedule& schedule, Naming& naming)
      : problem_(problem), schedule_(schedule), naming_(naming), provenance_(problem, naming) {}

  void started(const Configuration& configuration) override;
  void before(const Configuration& configuration, const Move& move) override;
  void after(const Configuration& configuration, int thread, const Instruction& done) override;
  /// Tells of the action and the fault of a move, if it has them.
  void moved(const Configuration& configuration, int thread, const Effect& effect) override;
  void ended(const Configuration& configuration) override;
  void began_cycle() override { trace_.cycle_start = int(trace_.steps.size()); }
  void found_lost() override;

  /// `fault` is that of the run.
  Trace finish(std::optional<ViolationKind> fault);

private:
  /// An atomic block that stands for one primitive, such as `cas`.
  struct Primitive {
    const Instruction* begin;
    int depth;
    bool has_branched = false;
    bool has_waited = false;
    std::vector<std::string> reads; ///< Each such as "top = #1".
    std::vector<std::string> writes;
  };

  void tell_command(const Configuration& configuration, int thread, const Instruction& done);
  void tell_access(const Configuration& configuration, int thread, const Instruction& done);
  void tell_primitive(const Configuration& configuration, int thread);
  std::string tell_action(const Configuration& configuration, int thread, const Effect& effect);
  std::string tell_failed_command(const Configuration& configuration, int thread,
                                  const Effect& fault);
  void tell_wait(const Configuration& configuration, int thread, const Effect& wait);
  void tell_race(const Configuration& configuration, int thread, const Effect& fault);
  TraceStep& add_step(const Configuration& configuration, int thread, const SourcePos& pos,
                      std::string text);
  void note_local(const Activation& activation, int thread, LocalId local);

  std::string action_text(bool is_call, const std::string& method, const std::vector<Word>& values);
  std::string operation_text(const command::Collect& operation);
  std::string sleepers_text(const command::Sleepers& operation, Word result) const;
  std::string place_text(const Instruction& access) const;

  const Problem& problem_;
  const Schedule& schedule_;
  Naming& naming_;
  Provenance provenance_;
  Trace trace_;
  Heap told_heap_;             ///< The heap as the last step showed it.
  std::vector<Word> operands_; ///< Of the current command, from before it ran.
  bool reads_stale_ = false;
  std::optional<Primitive> primitive_;
  std::map<int, std::vector<LocalValue>> locals_;
  std::map<int, std::size_t> last_step_;
  std::vector<StepUse> uses_; ///< For each step.
  StepUse use_;               ///< Of the step that is being told.
  std::vector<Word> woken_;   ///< By the current command.
  bool was_asleep_ = false;   ///< Its thread, before it.
  std::optional<int> losing_step_;
  std::vector<int> step_of_event_; ///< Under weak memory.
};

} // namespace handoff::interpreter
