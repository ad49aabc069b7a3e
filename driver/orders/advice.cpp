#include "driver/orders/advice.h"

#include "driver/orders/cheapest.h"
#include "solver/names.h"

#include <fmt/core.h>

namespace handoff {
namespace {

class Adviser {
public:
  Adviser(OrderSearch& search, const SelectedCheck& selected, OrderAdvice& advice)
      : search_(search), selected_(selected), advice_(advice), written_(search.written()) {}

  void strengthen() {
    const std::optional<Ordering> mended = search_.cheapest(written_, search_.strongest());
    if (!mended)
      return find_none(
          "No stronger memory orders mend it: it fails even with all of them seq_cst.");
    propose(OrderAdvice::Finding::strengthen, *mended,
            search_.doubt() ? "strengthening" : "least strengthening");
  }

  void weaken() {
    const Ordering least = search_.cheapest(search_.weakest(), written_).value_or(written_);
    if (least == written_) return find_none("No memory order can be weaker.");
    propose(OrderAdvice::Finding::weaken, least, "weakening");
    if (selected_.check.memory_model == MemoryModel::tso)
      advice_.sentence =
          "A compiler may reorder weaker accesses, which tso leaves out. " + advice_.sentence;
    for (std::size_t site = 0; site < written_.size(); ++site)
      if (least[site] == written_[site]) weaken_alone(site);
  }

private:
  OrderChange change(std::size_t site, const Orders& to) const {
    const OrderSite& it = search_.sites()[site];
    return {it.pos, it.operation, it.written, to};
  }

  void find_none(std::string sentence) {
    if (const auto& doubt = search_.doubt())
      throw Undecided(*doubt, "the check is unknown with some other orders");
    advice_ = {OrderAdvice::Finding::none, std::move(sentence)};
  }

  void propose(OrderAdvice::Finding finding, const Ordering& ordering, const char* what) {
    advice_ = {finding};
    for (std::size_t site = 0; site < written_.size(); ++site)
      if (ordering[site] != written_[site]) advice_.changes.push_back(change(site, ordering[site]));
    const Bounds bounds = selected_.blank_entry().result.bounds;
    advice_.sentence = fmt::format("It is verified ({}) with this {}:", describe(bounds), what);
  }

  /// The cheapest orders may keep this one only because they weaken another.
  void weaken_alone(std::size_t site) {
    Ordering lowest = written_;
    lowest[site] = search_.weakest()[site];
    if (const auto least = search_.cheapest(lowest, written_); least && *least != written_)
      advice_.alternatives.push_back(change(site, (*least)[site]));
  }

  OrderSearch& search_;
  const SelectedCheck& selected_;
  OrderAdvice& advice_;
  Ordering written_;
};

} // namespace

void advise_on_orders(ReportEntry& entry, const SelectedCheck& selected, EngineChoice engine,
                      const TaskContext& context) {
  const CheckOptions options{.engine = engine,
                             .engines = {.jobs = context.jobs},
                             .on_progress = context.on_progress,
                             .compares_with_sc = false,
                             .warns_of_deadlock = false};
  entry.result = run_check(*selected.model, selected.check, options, context.budget);
  OrderAdvice& advice = entry.orders.emplace();
  advice.sentence = "The search for other orders did not end.";
  if (entry.result.verdict == Verdict::unknown) return;
  context.on_provisional(entry);

  OrderSearch search(selected, options, context.budget);
  if (search.sites().empty()) {
    advice = {OrderAdvice::Finding::none, "The code has no memory order that could be changed."};
    return;
  }
  try {
    search.learn(search.written(), entry.result);
    Adviser adviser(search, selected, advice);
    if (entry.result.verdict == Verdict::violated)
      adviser.strengthen();
    else
      adviser.weaken();
  } catch (const Undecided& failure) {
    // Changes that were verified stand, even if time ran out for their alternatives.
    if (advice.changes.empty() || failure.reason == UnknownReason::internal) {
      advice = {.sentence = fmt::format("The search for other orders did not end ({}).",
                                        name_of(failure.reason))};
      add_sentence(advice.sentence, failure.what());
    }
  }
  advice.runs = search.runs();
}

} // namespace handoff
