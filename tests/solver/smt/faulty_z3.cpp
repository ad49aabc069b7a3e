// Preloaded into the program, this makes Z3 fail at one query.
//
// FAULTY_QUERY is its number, from 1. FAULT is `unknown`, `error`, `throw`, `memory` or `hang`.
#include <z3.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <dlfcn.h>
#include <stdexcept>
#include <string>
#include <thread>

namespace {

std::string setting(const char* name) {
  const char* value = std::getenv(name);
  if (value == nullptr) std::abort();
  return value;
}

template <class Function, class... Arguments>
Z3_lbool answer(const char* name, Z3_context context, Arguments... arguments) {
  static std::atomic<int> queries = 0;
  if (++queries != std::stoi(setting("FAULTY_QUERY")))
    return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name))(context, arguments...);

  const std::string fault = setting("FAULT");
  if (fault == "unknown") return Z3_L_UNDEF;
  if (fault == "throw") throw std::runtime_error("a fault within Z3");
  if (fault == "memory") throw std::bad_alloc();
  if (fault == "error") {
    // The answer that would do most harm if the error were overlooked.
    Z3_set_error(context, Z3_INTERNAL_FATAL);
    return Z3_L_FALSE;
  }
  for (;;) std::this_thread::sleep_for(std::chrono::seconds(1));
}

} // namespace

// NOLINTBEGIN(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
Z3_lbool Z3_solver_check(Z3_context context, Z3_solver solver) {
  return answer<decltype(Z3_solver_check)>(__func__, context, solver);
}

Z3_lbool Z3_solver_check_assumptions(Z3_context context, Z3_solver solver, unsigned count,
                                     const Z3_ast* assumptions) {
  return answer<decltype(Z3_solver_check_assumptions)>(__func__, context, solver, count,
                                                       assumptions);
}
// NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
