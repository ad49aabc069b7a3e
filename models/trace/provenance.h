// Who owns each cell and since when, for the sentence that explains a fault.
#pragma once

#include "models/interpreter/interpreter.h"
#include "models/trace/naming.h"

namespace handoff::interpreter {

/// " at line 12", or nothing for code without a source.
std::string at_line(const SourcePos& pos);
/// "thread 2", or "the initialiser".
std::string thread_name(int thread);

class Provenance {
public:
  Provenance(const Problem& problem, const Naming& naming) : problem_(problem), naming_(naming) {}

  void note_start(const Heap& heap, const Heap& extra_state);
  void note_allocation(Word address, int thread, const SourcePos& pos);
  void note_deletion(Word address, int thread, const SourcePos& pos);
  /// `pos` is that of the Return or Call.
  void note_action(const InterfaceAction& action, bool is_of_callee, const SourcePos& pos);

  /// `deed` is the step that faulted, such as "n->next" or "pop returns #1".
  std::string explain(const Effect& fault, int thread, const std::string& deed,
                      const Configuration& configuration) const;

private:
  /// The last time that the subject's share of a cell changed.
  struct Change {
    bool is_gain = true;
    std::string clause; ///< Such as "it was deleted by thread 1 at line 9".
  };

  std::string subject() const;
  std::string ownership_of(Word address, const Heap& heap) const;
  std::string explain_access(const Effect& fault, const std::string& deed, const Heap& heap) const;
  std::string explain_shortfall(const Effect& fault, const Heap& heap) const;
  std::string explain_frame(const Effect& fault, const Heap& extra) const;

  const Problem& problem_;
  const Naming& naming_;
  std::map<Word, Change> changes_;
};

} // namespace handoff::interpreter
