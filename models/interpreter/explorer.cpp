#include "models/interpreter/explorer.h"

#include "models/interpreter/cells.h"
#include "models/interpreter/commands.h"
#include "models/passes/control_flow.h"

#include <set>

namespace handoff::interpreter {
namespace {

/// Of all the words in the combinations that are tried at one point.
constexpr std::size_t max_combined_words = 1 << 16;

bool is_free_block(const Heap& heap, Word address, const Shape& shape) {
  return contains(aligned_to(shape.alignment), address) &&
         std::all_of(shape.offsets.begin(), shape.offsets.end(), [&](Word offset) {
           const Word cell = apply(Op::add, address, offset);
           return is_transferable(cell) && find_cell(heap, cell) == nullptr;
         });
}

Word fresh_block(const Heap& heap, const Shape& shape) {
  constexpr Word far_away = 0x7A00'0000;
  constexpr Word stride = 0x1000;
  Word address = far_away;
  while (!is_free_block(heap, address, shape)) address += stride;
  return address;
}

/// The cells that the straight-line code after a New writes before it could read them.
std::set<Word> written_at_once(const Activation& activation, Word address, Scope scope) {
  std::vector<Word> locals = activation.locals;
  scope.locals = locals;
  locals[target_of(activation.instruction().command)] = address;
  std::set<Word> written;
  for (Label label = activation.instruction().next;;) {
    const Instruction& instruction = activation.routine->code[label];
    const Command& command = instruction.command;
    const auto* load = std::get_if<command::Load>(&command);
    if (const auto* store = std::get_if<command::Store>(&command))
      written.insert(evaluate(store->address, scope));
    else if (const auto* assign = std::get_if<command::Assign>(&command))
      locals[assign->target] = evaluate(assign->value, scope);
    else if (load != nullptr && private_window.contains(evaluate(load->address, scope)))
      locals[load->target] = 0;
    else if (!std::holds_alternative<command::EnterLoop>(command))
      return written;
    label = instruction.next;
  }
}

/// Writes words in seven-bit groups, so that keys are short.
class KeyWriter {
public:
  template <std::integral Integer>
  void add(Integer number) {
    constexpr unsigned more = 0x80;
    auto bits = std::uint64_t(number);
    for (; bits >= more; bits >>= 7) key_ += char(bits | more);
    key_ += char(bits);
  }
  void add(const Cell& cell) {
    for (const Word word :
         {cell.address, cell.value, cell.share.numerator(), cell.share.denominator()})
      add(word);
  }
  void add(const std::pair<Word, Word>& pair) {
    add(pair.first);
    add(pair.second);
  }
  template <class Item>
  void add(const std::vector<Item>& items) {
    add(items.size());
    for (const Item& item : items) add(item);
  }

  std::string take() { return std::move(key_); }

private:
  std::string key_;
};

std::vector<std::vector<Word>> subsets_of(const std::vector<Word>& words) {
  std::vector<std::vector<Word>> subsets(1);
  for (const Word word : words)
    for (std::size_t index = 0, end = subsets.size(); index < end; ++index) {
      subsets.push_back(subsets[index]);
      subsets.back().push_back(word);
    }
  return subsets;
}

std::vector<Word> those_in(Domain domain, std::vector<Word> words) {
  std::erase_if(words, [&](Word word) { return !contains(domain, word); });
  return words;
}

} // namespace

Explorer::Explorer(const Problem& problem, std::vector<Word> layout, SmallDomains domains,
                   Interpreter::Options options)
    : interpreter_(problem, std::move(layout), options), domains_(std::move(domains)) {}

std::vector<Match> Explorer::states_of(const AssertionInstance& instance, const Heap& held) {
  Matches matches = satisfying_states(instance, held, domains_.contents);
  has_cut_ |= !matches.is_complete;
  return std::move(matches.found);
}

std::vector<Explorer::Start> Explorer::starts() {
  const Problem& problem = interpreter_.problem();
  const ClosedAssertion no_extra_state;
  const ClosedAssertion& more =
      problem.extra_state != nullptr ? *problem.extra_state : no_extra_state;
  std::vector<Start> result;
  for (const Match& initial : states_of(interpreter_.instance(problem.subject->initially), {}))
    for (const Match& extra : states_of(interpreter_.instance(more), initial.state)) {
      auto first = interpreter_.start(initial.state, extra.state);
      if (auto* configuration = std::get_if<Configuration>(&first))
        result.push_back({initial.state, extra.state, std::move(*configuration)});
    }
  return result;
}

void Explorer::attempt(const Move& move, Configuration from, const Visit& visit) {
  const Effect effect = interpreter_.perform(from, move);
  has_cut_ |= effect.status == Effect::Status::cut;
  if (effect.is_done() || effect.status == Effect::Status::faulted)
    visit(move, std::move(from), effect);
}

void Explorer::for_each_step_of(int thread, const Configuration& from, const Visit& visit) {
  if (from.excludes(thread)) return;
  if (from.threads.at(thread).awaited != nullptr) return for_each_resume(thread, from, visit);
  Configuration at = from;
  const Effect silent = interpreter_.run_silently(at, thread);
  has_cut_ |= silent.status == Effect::Status::cut;
  if (silent.status == Effect::Status::faulted)
    visit({.thread = thread}, std::move(at), silent);
  else if (silent.is_done()) {
    std::vector<std::vector<Word>> choices = choices_at(thread, at);
    if (choices.empty()) return;
    for (std::size_t index = 0; index + 1 < choices.size(); ++index)
      attempt({.thread = thread, .values = std::move(choices[index])}, at, visit);
    attempt({.thread = thread, .values = std::move(choices.back())}, std::move(at), visit);
  }
}

void Explorer::for_each_resume(int thread, const Configuration& from, const Visit& visit) {
  const Activation& activation = from.threads.at(thread);
  const MethodContract& method = *activation.awaited;
  const std::vector<std::vector<Word>> options(method.has_result ? 1 : 0, domains_.arguments);
  for (const std::vector<Word>& result : combinations(options))
    for (Match& match :
         states_of(interpreter_.postcondition(method, activation.awaited_slots, result, thread),
                   from.heap))
      attempt({Move::Kind::resume, thread, method.name, result, std::move(match.state)}, from,
              visit);
}

std::vector<std::vector<Word>> Explorer::choices_at(int thread, const Configuration& at) {
  const Activation& activation = at.threads.at(thread);
  const Command& event = activation.instruction().command;
  if (std::holds_alternative<command::New>(event)) return allocations_at(thread, at);
  if (const auto* choose = std::get_if<command::Choose>(&event))
    return combinations({those_in(choose->domain, domains_.choices)});
  if (const auto* load = std::get_if<command::Load>(&event))
    if (is_stale(*load, evaluate(load->address, interpreter_.scope_of(activation, thread)), at))
      return combinations({domains_.choices});

  if (const auto* sleepers = std::get_if<command::Sleepers>(&event)) {
    if (sleepers->operation == command::Sleepers::Operation::leave) return {{0}, {1}};
    if (sleepers->operation == command::Sleepers::Operation::wake)
      return subsets_of(sleepers_for(*sleepers, interpreter_.scope_of(activation, thread), at));
  }
  std::vector<std::vector<Word>> choices;
  const auto* collect = std::get_if<command::Collect>(&event);
  if (collect != nullptr && collect->operation == command::Collect::Operation::take)
    for (const auto& element : at.collections[collect->collection])
      choices.push_back({element.first});
  if (choices.empty()) choices.emplace_back();
  return choices;
}

std::vector<std::vector<Word>> Explorer::allocations_at(int thread, const Configuration& at) {
  const Activation& activation = at.threads.at(thread);
  const Shape& shape = std::get<command::New>(activation.instruction().command).shape;
  std::vector<Word> addresses = domains_.addresses;
  std::erase_if(addresses, [&](Word address) { return !is_free_block(at.heap, address, shape); });
  if (addresses.empty() || domains_.fresh == SmallDomains::Fresh::always)
    addresses.push_back(fresh_block(at.heap, shape));

  std::vector<std::vector<Word>> allocations;
  for (const Word address : addresses) {
    // Only a dangling pointer could tell what those cells held, so one value will do for them.
    const std::set<Word> written =
        written_at_once(activation, address, interpreter_.scope_of(activation, thread));
    std::vector<std::vector<Word>> options{{address}};
    for (const Word offset : shape.offsets)
      options.push_back(written.contains(address + offset) ? std::vector<Word>{0}
                                                           : domains_.contents);
    for (std::vector<Word>& allocation : combinations(options))
      allocations.push_back(std::move(allocation));
  }
  return allocations;
}

std::vector<std::vector<Word>>
Explorer::combinations(const std::vector<std::vector<Word>>& options) {
  const auto is_empty = [](const std::vector<Word>& words) { return words.empty(); };
  if (std::any_of(options.begin(), options.end(), is_empty)) return {};
  std::vector<std::vector<Word>> all;
  std::vector<std::size_t> digits(options.size());
  while (all.size() * options.size() < max_combined_words) {
    std::vector<Word>& combination = all.emplace_back(options.size());
    for (std::size_t place = 0; place < digits.size(); ++place)
      combination[place] = options[place][digits[place]];
    std::size_t place = 0;
    while (place < digits.size() && ++digits[place] == options[place].size()) digits[place++] = 0;
    if (place == digits.size()) return all;
  }
  has_cut_ = true;
  return all;
}

std::string Explorer::key_of(const Configuration& configuration) {
  KeyWriter key;
  key.add(configuration.heap);
  key.add(configuration.once_owned);
  key.add(configuration.collections);
  key.add(configuration.extra);
  key.add(configuration.atomic_depth);
  key.add(configuration.atomic_thread);
  for (const auto& [thread, activation] : configuration.threads) {
    const auto [live, is_new] = live_.try_emplace(activation.routine);
    if (is_new) live->second = live_locals(*activation.routine);
    key.add(thread);
    key.add(std::uintptr_t(&activation.instruction()));
    key.add(activation.awaited != nullptr);
    for (const LocalId local : live->second[activation.label]) key.add(activation.locals[local]);
    key.add(activation.repeats);
    key.add(activation.slots);
    key.add(activation.base_slots);
    key.add(activation.awaited_slots);
    key.add(activation.sleeps_on);
  }
  return key.take();
}

} // namespace handoff::interpreter
