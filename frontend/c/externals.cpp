// What the functions of the C library, and LLVM's intrinsics, mean.
#include "frontend/c/externals.h"

#include "frontend/c/integers.h"

#include <llvm/ADT/StringExtras.h>

namespace handoff::c {
namespace {

constexpr int lock_bytes = 4;
constexpr Word malloc_alignment = 16;
constexpr Word error_busy = 16;
constexpr Word order_seq_cst = 5;

class External {
public:
  External(Builder& builder, const ExternalCall& call)
      : builder_(builder), call_(call), arguments_(call.arguments) {}

  Words run() {
    for (const auto& [names, arguments, meaning] : table())
      for (const llvm::StringRef name : llvm::split(names, ' ')) {
        const bool is_family = name.back() == '.' && call_.name.starts_with(name.str());
        if ((is_family || name == call_.name) && arguments_.size() >= arguments)
          return (this->*meaning)();
      }
    builder_.refuse("'" + call_.name +
                    "' is not defined in this file, and its meaning is unknown; include its "
                    "source, or define a stand-in");
    return {};
  }

private:
  /// A name that ends in a dot stands for all that begin with it.
  struct Row {
    llvm::StringRef names;
    std::size_t arguments;
    Words (External::*meaning)();
  };

  static const std::vector<Row>& table() {
    static const std::vector<Row> rows{
        {"sched_yield pthread_yield thrd_yield usleep sleep nanosleep pthread_mutex_destroy "
         "pthread_spin_destroy pthread_cond_init pthread_cond_destroy pthread_cond_signal "
         "pthread_cond_broadcast llvm.x86.sse2.pause llvm.x86.sse2.mfence llvm.x86.sse2.lfence "
         "llvm.x86.sse.sfence llvm.prefetch. llvm.lifetime. llvm.is.constant. llvm.stacksave "
         "llvm.stacksave.",
         0, &External::nothing},
        {"poll", 2, &External::poll},
        {"llvm.expect. llvm.threadlocal.address.", 1, &External::identity},
        {"__assert_fail", 1, &External::assertion},
        {"abort exit _exit _Exit llvm.trap llvm.debugtrap", 0, &External::stop},
        {"llvm.assume", 1, &External::assumption},
        {"malloc", 1, &External::malloc},
        {"calloc", 2, &External::calloc},
        {"aligned_alloc memalign", 2, &External::aligned_alloc},
        {"posix_memalign", 3, &External::posix_memalign},
        {"free", 1, &External::free},
        {"memcpy memmove llvm.memcpy. llvm.memmove.", 3, &External::copy},
        {"memset llvm.memset.", 3, &External::fill},
        {"pthread_mutex_init", 2, &External::init_mutex},
        {"pthread_spin_init", 1, &External::init_lock},
        {"pthread_mutex_lock pthread_spin_lock", 1, &External::lock},
        {"pthread_mutex_trylock pthread_spin_trylock", 1, &External::try_lock},
        {"pthread_mutex_unlock pthread_spin_unlock", 1, &External::unlock},
        {"pthread_cond_wait", 2, &External::wait},
        {"__atomic_load", 4, &External::atomic_load},
        {"__atomic_store", 4, &External::atomic_store},
        {"__atomic_exchange", 5, &External::atomic_exchange},
        {"__atomic_compare_exchange", 6, &External::atomic_compare_exchange},
        {"llvm.ctpop.", 1, &External::count_ones},
        {"llvm.cttz.", 1, &External::count_trailing_zeros},
        {"llvm.ctlz.", 1, &External::count_leading_zeros},
    };
    return rows;
  }

  Words nothing() { return {}; }
  Words identity() { return {arguments_[0]}; }

  Words poll() {
    builder_.add(operation::Refuse{"poll is understood only as a way to sleep", arguments_[1]});
    return {};
  }

  Words assertion() {
    builder_.fail(call_.text.empty() ? "an assertion fails" : "assert(" + call_.text + ") fails");
    return {};
  }

  Words stop() {
    builder_.fail(call_.name.starts_with("llvm.") ? "a trap is reached"
                                                  : call_.name + " is called");
    return {};
  }

  Words assumption() {
    builder_.add(operation::Require{extend(arguments_[0], 1, false), "an assumption is false"});
    return {};
  }

  Words allocate(const Expr& size, const Expr& alignment, bool is_zeroed) {
    const Register block = builder_.add_register();
    builder_.add(operation::Allocate{block, size, alignment, is_zeroed});
    return {Expr::local(block)};
  }
  Words malloc() { return allocate(arguments_[0], number(malloc_alignment), false); }
  Words calloc() {
    return allocate(binary(Op::mul, arguments_[0], arguments_[1]), number(malloc_alignment), true);
  }
  Words aligned_alloc() { return allocate(arguments_[1], arguments_[0], false); }
  Words posix_memalign() {
    builder_.add(
        operation::Write{arguments_[0], allocate(arguments_[2], arguments_[1], false), word_bytes});
    return {};
  }
  Words free() {
    builder_.when(arguments_[0], [&] { builder_.add(operation::Free{arguments_[0]}); });
    return {};
  }

  Words copy() {
    builder_.add(operation::Copy{arguments_[0], arguments_[1], arguments_[2]});
    return identity();
  }
  Words fill() {
    builder_.add(operation::Fill{arguments_[0], arguments_[1], arguments_[2]});
    return identity();
  }

  Words init_mutex() {
    builder_.add(operation::Refuse{"a mutex with attributes is not supported", arguments_[1]});
    return init_lock();
  }
  Words init_lock() {
    builder_.add(operation::Write{arguments_[0], {number(0)}, lock_bytes});
    return {};
  }
  Expr acquire(const Expr& mutex, operation::Update::Mismatch mismatch) {
    return builder_
        .compare_and_swap(call_.name, mutex, lock_bytes, {number(0)}, {number(1)}, mismatch)
        .back();
  }
  void release(const Expr& mutex) {
    const Words old = builder_.update(call_.name, mutex, lock_bytes,
                                      [](const Words&) { return Words{number(0)}; });
    builder_.add(
        operation::Require{extend(old[0], 32, true), "a mutex that is not locked is unlocked"});
  }
  Words lock() {
    acquire(arguments_[0], operation::Update::Mismatch::waits);
    return {};
  }
  Words try_lock() {
    const Expr acquired = acquire(arguments_[0], operation::Update::Mismatch::fails);
    return {Expr::select(acquired, number(0), number(error_busy))};
  }
  Words unlock() {
    release(arguments_[0]);
    return {};
  }
  /// POSIX lets a waiter wake at any time, so signals add no behaviour.
  Words wait() {
    release(arguments_[1]);
    acquire(arguments_[1], operation::Update::Mismatch::waits);
    return {};
  }

  /// Of libatomic's functions, whose arguments are a size, the object, pointers, and orders.
  int atomic_size(std::size_t first_order) {
    for (std::size_t order = first_order; order < arguments_.size(); ++order)
      builder_.add(operation::WeakOrder{binary(Op::sub, arguments_[order], order_seq_cst)});
    const Expr& size = arguments_[0];
    if (size.is_constant() && size.value > 0 && size.value <= Word{2} * word_bytes)
      return int(size.value);
    builder_.refuse("an atomic object can have at most 16 bytes");
    return word_bytes;
  }
  Words atomic_load() {
    const int bytes = atomic_size(3);
    builder_.add(operation::Write{arguments_[2], builder_.read(arguments_[1], bytes, true), bytes});
    return {};
  }
  Words atomic_store() {
    const int bytes = atomic_size(3);
    builder_.add(operation::Write{arguments_[1], builder_.read(arguments_[2], bytes), bytes, true});
    return {};
  }
  Words atomic_exchange() {
    const int bytes = atomic_size(4);
    Words value = builder_.read(arguments_[2], bytes);
    const Words old =
        builder_.update("xchg", arguments_[1], bytes, [&](const Words&) { return value; });
    builder_.add(operation::Write{arguments_[3], old, bytes});
    return {};
  }
  Words atomic_compare_exchange() {
    const int bytes = atomic_size(4);
    const Words expected = builder_.read(arguments_[2], bytes);
    Words old = builder_.compare_and_swap("cas", arguments_[1], bytes, expected,
                                          builder_.read(arguments_[3], bytes));
    const Expr succeeded = old.back();
    old.pop_back();
    builder_.when(Expr::logical_not(succeeded), [&] {
      builder_.add(operation::Write{arguments_[2], old, bytes});
    });
    return {succeeded};
  }

  /// Adds neighbouring groups of bits, doubling their width each time.
  Words ones_in(const Expr& value) {
    Expr sum = extend(value, call_.bits, false);
    for (Word width = 1; width < call_.bits; width *= 2) {
      const Word mask = apply(Op::udiv, -1, (Word{1} << width) + 1);
      sum = builder_.compute(binary(Op::add, binary(Op::bit_and, sum, mask),
                                    binary(Op::bit_and, binary(Op::lshr, sum, width), mask)));
    }
    return {sum};
  }
  Words count_ones() { return ones_in(arguments_[0]); }
  Words count_trailing_zeros() {
    return ones_in(
        binary(Op::bit_and, binary(Op::sub, arguments_[0], 1), complement(identity())[0]));
  }
  Words count_leading_zeros() {
    Expr smeared = extend(arguments_[0], call_.bits, false);
    for (Word width = 1; width < call_.bits; width *= 2)
      smeared = builder_.compute(binary(Op::bit_or, smeared, binary(Op::lshr, smeared, width)));
    return ones_in(complement({smeared})[0]);
  }

  Builder& builder_;
  const ExternalCall& call_;
  const std::vector<Expr>& arguments_;
};

} // namespace

Words call_external(Builder& builder, const ExternalCall& call) {
  return External(builder, call).run();
}

} // namespace handoff::c
