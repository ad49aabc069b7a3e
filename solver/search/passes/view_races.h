// Tests the movers of the modular pass. Any two views of one shared part may be those of two
// threads, and so may one view twice, unless they hold the same flag.
#pragma once

#include "solver/search/step/movers.h"

namespace handoff::search {

/// What the next transactions of the views of one shared part do to its cells.
class ViewRaces {
public:
  struct Access {
    Term cell;
    Site site;
    bool is_write;
    bool is_mover;
    TermList locks; ///< That its transaction has taken before it.
    TermList flags; ///< That its view holds.

    friend bool operator==(const Access&, const Access&) = default;
  };

  /// Those of the view that a Stepper has just run which are not here yet.
  std::vector<Access> news_in(const Footprints& footprints, const TermList& flags) const;
  /// Adds the movers that it races with, or itself, to `racy`.
  void add(const Access& access, std::set<Site>& racy);

private:
  std::vector<Access> accesses_;
};

} // namespace handoff::search
