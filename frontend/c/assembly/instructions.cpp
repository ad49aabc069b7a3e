// Finds the meaning of an instruction, and gives that of those that only move a value.
#include "frontend/c/assembly/instructions.h"

#include <llvm/ADT/StringExtras.h>

namespace handoff::c::x86 {
namespace {

constexpr int any_count = -1;

/// Of the suffix b, w, l or q; 0 for any other text.
int bits_of_suffix(llvm::StringRef suffix) {
  const std::size_t index = llvm::StringRef("bwlq").find(suffix);
  return suffix.size() == 1 && index != llvm::StringRef::npos ? 8 << index : 0;
}

} // namespace

struct Execution::Row {
  llvm::StringRef names; ///< A final * stands for a condition.
  int arguments;
  void (Execution::*meaning)();
  bool is_lockable = false;
};

const std::vector<Execution::Row>& Execution::table() {
  static const std::vector<Row> rows{
      {"nop pause lfence sfence endbr64 cldemote prefetch prefetchw prefetcht0 prefetcht1 "
       "prefetcht2 prefetchnta clflush clflushopt clwb",
       any_count, nullptr},
      {"mfence", 0, &Execution::fence},
      {"ud2 ud2a int3 hlt", 0, &Execution::trap},
      {"rdtsc rdtscp", 0, &Execution::read_time_stamp},
      {"mov movabs", 2, &Execution::move},
      {"movnti", 2, &Execution::move_non_temporal},
      {"movzb movzw movsb movsw movsl", 2, &Execution::move_extended},
      {"lea", 2, &Execution::load_address},
      {"set*", 1, &Execution::set_if},
      {"cmov*", 2, &Execution::move_if},
      {"add sub adc sbb and or xor", 2, &Execution::combine, true},
      {"cmp test", 2, &Execution::compare},
      {"inc dec neg not", 1, &Execution::change_alone, true},
      {"shl sal shr sar rol ror", any_count, &Execution::shift},
      {"bt", 2, &Execution::test_bit},
      {"bts btr btc", 2, &Execution::test_bit, true},
      {"bsf bsr tzcnt lzcnt popcnt", 2, &Execution::count_bits},
      {"bswap", 1, &Execution::swap_bytes},
      {"xchg", 2, &Execution::exchange, true},
      {"xadd", 2, &Execution::exchange_and_add, true},
      {"cmpxchg", 2, &Execution::compare_and_exchange, true},
      {"cmpxchg8b cmpxchg16b", 1, &Execution::compare_and_exchange_pair, true},
  };
  return rows;
}

const Execution::Row* Execution::find_row() {
  for (const Row& row : table())
    for (llvm::StringRef name : llvm::split(row.names, ' ')) {
      if (name == name_) return &row;
      if (!name.consume_back("*") || name_.take_front(name.size()) != name) continue;
      if ((holds_ = registers_.condition(name_.drop_front(name.size())))) return &row;
    }
  return nullptr;
}

void Execution::run() {
  const llvm::StringRef mnemonic = line_.mnemonic;
  for (const bool has_suffix : {false, true}) {
    if (has_suffix && (bits_ = bits_of_suffix(mnemonic.take_back())) == 0) break;
    name_ = mnemonic.drop_back(has_suffix ? 1 : 0);
    if (const Row* row = find_row()) return run(*row);
  }
  throw Unsupported{"the instruction is not supported; use an atomic builtin, or a stand-in for "
                    "the function"};
}

void Execution::run(const Row& row) {
  if (line_.is_locked && !row.is_lockable)
    throw Unsupported{"the instruction cannot be locked; leave out the prefix"};
  if (row.meaning == nullptr) return;
  if (row.arguments != any_count) require(int(line_.arguments.size()) == row.arguments);
  for (const Argument& argument : line_.arguments) places_.push_back(processor_.locate(argument));
  (this->*row.meaning)();
}

void Execution::require(bool are_operands_right) {
  if (!are_operands_right)
    throw Unsupported{"the instruction does not take these operands; correct them"};
}

/// Without a suffix, a register says how wide the operation is, and the destination does first.
int Execution::bits() const {
  if (bits_ != 0) return bits_;
  for (const Location& place : llvm::reverse(places_))
    if (place.is_register()) return place.part.bits;
  throw Unsupported{"the size is unknown; add the suffix b, w, l or q"};
}

Expr Execution::modify(const std::string& step, const std::function<Expr(const Expr&)>& change) {
  return processor_.modify(target(), bits(), line_.is_locked, step, change);
}

void Execution::fence() { builder_.add(operation::Fence{}, locked_order()); }

void Execution::trap() { builder_.fail("a trap is reached"); }

void Execution::read_time_stamp() {
  for (const int number : {rax, rdx, rcx})
    if (number != rcx || name_ == "rdtscp")
      processor_.write(Location::of(number, 32), 32, builder_.choose(Domain::uint32, "rdtsc"));
}

void Execution::move() { processor_.write(target(), bits(), source()); }

void Execution::move_non_temporal() {
  require(target().is_memory());
  Order order = machine_order();
  order.is_non_temporal = true;
  processor_.builder.write(target().value, {source()}, bits() / 8, order);
}

void Execution::move_extended() {
  require(target().is_register());
  const int from = bits_of_suffix(name_.take_back());
  processor_.write(target(), bits(),
                   extend(processor_.read(places_[0], from), from, name_[3] == 's'));
}

void Execution::load_address() {
  require(places_[0].is_memory());
  processor_.write(target(), bits(), places_[0].value);
}

void Execution::set_if() { processor_.write(target(), 8, *holds_); }

void Execution::move_if() {
  const Expr value = source();
  modify("", [&](const Expr& old) { return Expr::select(*holds_, value, old); });
}

} // namespace handoff::c::x86
