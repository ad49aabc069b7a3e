#include "solver/smt/context.h"

#include <array>
#include <cstdlib>
#include <memory>
#include <sys/mman.h>
#include <unistd.h>

namespace handoff::z3 {
namespace {

constexpr auto watch_interval = std::chrono::milliseconds(25);

/// A context of Z3 4.8 fills two tables of 8 MB, and each query of its SAT solver another. Faulting
/// those in page by page takes longer than most checks do. So this gives the allocator two hints,
/// which do no harm where they are ignored.
void prepare_heap() {
  // Once glibc has freed a block this large, it keeps smaller ones for reuse.
  constexpr std::size_t large_block_bytes = std::size_t{30} << 20;
  void* volatile large_block = std::malloc(large_block_bytes);
  std::free(large_block);

  // The part of the heap that the tables are about to get should have huge pages.
  constexpr std::size_t table_bytes = std::size_t{9} << 20;
  const auto page = std::uintptr_t(sysconf(_SC_PAGESIZE));
  std::array<std::unique_ptr<char, decltype([](char* block) { std::free(block); })>, 4> tables;
  for (auto& table : tables) {
    table.reset(static_cast<char*>(std::malloc(table_bytes)));
    if (table == nullptr) return;
    const std::uintptr_t into_page = reinterpret_cast<std::uintptr_t>(table.get()) % page;
    madvise(table.get() - into_page, table_bytes + into_page, MADV_HUGEPAGE);
  }
}

Z3_context make_context() {
  prepare_heap();
  // Z3 sets up its global state on first use, without a lock of its own.
  static std::mutex creation;
  const std::lock_guard lock(creation);
  Z3_config config = Z3_mk_config();
  Z3_context context = config == nullptr ? nullptr : Z3_mk_context_rc(config);
  if (config != nullptr) Z3_del_config(config);
  if (context == nullptr) throw Undecided(UnknownReason::memory, "Z3 could not start");
  // Without a handler, an error sets a code instead of ending the process.
  Z3_set_error_handler(context, nullptr);
  return context;
}

} // namespace

Context::Context(const Budget& budget)
    : budget_(budget), raw_(make_context()),
      watchdog_([this](const std::stop_token& stop) { watch(stop); }) {}

Context::~Context() {
  watchdog_.request_stop();
  watchdog_.join();
  Z3_del_context(raw_);
}

void Context::check_error() const {
  const Z3_error_code code = Z3_get_error_code(raw_);
  if (code == Z3_OK) return;
  budget_.poll();
  const std::string message = Z3_get_error_msg(raw_, code);
  const bool lacks_memory = code == Z3_MEMOUT_FAIL || message.find("memory") != std::string::npos;
  throw Undecided(lacks_memory ? UnknownReason::memory : UnknownReason::solver,
                  "Z3 failed: " + message);
}

void Context::run_watched(const std::function<void()>& call) {
  budget_.poll();
  set_busy(true);
  call();
  set_busy(false);
  // An interrupted Z3 may leave work half done, so even a clear answer is not believed then.
  budget_.poll();
  check_error();
}

void Context::set_busy(bool busy) {
  const std::lock_guard lock(mutex_);
  busy_ = busy;
}

void Context::watch(const std::stop_token& stop) {
  std::condition_variable_any wake;
  std::unique_lock lock(mutex_);
  // Z3 forgets an interrupt that comes just before it starts, so it is sent again each time.
  while (!wake.wait_for(lock, stop, watch_interval, [&] { return stop.stop_requested(); }))
    if (busy_ && budget_.exhausted()) Z3_interrupt(raw_);
}

} // namespace handoff::z3
