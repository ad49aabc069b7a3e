#include "solver/search/passes/view_races.h"

#include "solver/search/passes/views.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {

// A cell with a local name is private, or frozen and then written only as a lock. It means nothing
// to another view, so it cannot protect an access either.
std::vector<ViewRaces::Access> ViewRaces::news_in(const Footprints& footprints,
                                                  const TermList& flags) const {
  std::vector<Access> news;
  for (const Footprints::Access& it : footprints.accesses()) {
    if (is_local(it.cell)) continue;
    Access access{it.cell, it.site, it.is_write, it.is_mover, footprints.locks_in(it.locks), flags};
    llvm::erase_if(access.locks, is_local);
    if (!llvm::is_contained(accesses_, access)) news.push_back(std::move(access));
  }
  return news;
}

void ViewRaces::add(const Access& access, std::set<Site>& racy) {
  if (llvm::is_contained(accesses_, access)) return;
  accesses_.push_back(access);
  for (const Access& other : accesses_) {
    if (other.cell != access.cell || !(other.is_write || access.is_write) ||
        have_common_cell(other.locks, access.locks) || have_common_cell(other.flags, access.flags))
      continue;
    for (const Access* it : {&access, &other})
      if (it->is_mover) racy.insert(it->site);
  }
}

} // namespace handoff::search
