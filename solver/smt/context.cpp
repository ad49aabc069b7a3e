#include "solver/smt/context.h"

namespace handoff::z3 {
namespace {

constexpr auto watch_interval = std::chrono::milliseconds(25);

Z3_context make_context() {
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
