// What each instruction but a jump does.
#pragma once

#include "frontend/c/assembly/processor.h"

#include <llvm/ADT/StringRef.h>

namespace handoff::c::x86 {

/// Of one instruction.
class Execution {
public:
  Execution(Processor& processor, const Line& line)
      : processor_(processor), builder_(processor.builder), registers_(processor.registers),
        line_(line) {}

  void run();

private:
  struct Row;
  static const std::vector<Row>& table();
  const Row* find_row();
  void run(const Row& row);

  static void require(bool are_operands_right);
  int bits() const;
  const Location& target() const { return places_.back(); }
  Expr source() { return processor_.read(places_.front(), bits()); }
  Expr unsigned_part(const Expr& value) const { return extend(value, bits(), false); }
  Expr modify(const std::string& step, const std::function<Expr(const Expr&)>& change);

  void fence();
  void trap();
  void read_time_stamp();
  void move();
  void move_non_temporal();
  void move_extended();
  void load_address();
  void set_if();
  void move_if();

  // In arithmetic.cpp.
  void set_flags(const Expr& result, std::optional<Expr> carries, std::optional<Expr> overflows);
  void forget_flags(std::initializer_list<Flag> flags);
  void set_flags_of(Op op, const Expr& left, const Expr& right, const Expr& carried = number(0));
  void combine();
  void compare();
  void change_alone();
  void shift();
  void test_bit();
  void count_bits();
  void swap_bytes();

  // In exchanges.cpp.
  void exchange();
  void exchange_and_add();
  Words swap_if_equal(int bytes, const Words& expected, const Words& values);
  void load_old(int number, int width, const Expr& old, const Expr& succeeded);
  void compare_and_exchange();
  void compare_and_exchange_pair();

  Processor& processor_;
  Builder& builder_;
  Registers& registers_;
  const Line& line_;
  llvm::StringRef name_;      ///< The mnemonic without its suffix.
  int bits_ = 0;              ///< Of the suffix.
  std::optional<Expr> holds_; ///< The condition in the mnemonic.
  std::vector<Location> places_;
};

} // namespace handoff::c::x86
