// A Z3 context that stops when the budget ends, and counted references to what it makes.
#pragma once

#include "solver/budget.h"

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>

#include <z3.h>

namespace handoff::z3 {

/// One reference. The C++ wrapper of Z3 4.8 leaks one on every move assignment.
template <class Raw, auto Acquire, auto Release>
class Handle {
public:
  Handle() = default;
  Handle(Z3_context context, Raw raw) : context_(context), raw_(raw) {
    if (raw_ != nullptr) Acquire(context_, raw_);
  }
  Handle(const Handle& other) : Handle(other.context_, other.raw_) {}
  Handle(Handle&& other) noexcept
      : context_(other.context_), raw_(std::exchange(other.raw_, nullptr)) {}
  Handle& operator=(Handle other) noexcept {
    std::swap(context_, other.context_);
    std::swap(raw_, other.raw_);
    return *this;
  }
  ~Handle() {
    if (raw_ != nullptr) Release(context_, raw_);
  }

  operator Raw() const { return raw_; }

private:
  Z3_context context_ = nullptr;
  Raw raw_ = nullptr;
};

using Ast = Handle<Z3_ast, Z3_inc_ref, Z3_dec_ref>;
using ModelHandle = Handle<Z3_model, Z3_model_inc_ref, Z3_model_dec_ref>;
using ParamsHandle = Handle<Z3_params, Z3_params_inc_ref, Z3_params_dec_ref>;
using SolverHandle = Handle<Z3_solver, Z3_solver_inc_ref, Z3_solver_dec_ref>;
using StatisticsHandle = Handle<Z3_stats, Z3_stats_inc_ref, Z3_stats_dec_ref>;
using TacticHandle = Handle<Z3_tactic, Z3_tactic_inc_ref, Z3_tactic_dec_ref>;

class Context {
public:
  explicit Context(const Budget& budget);
  ~Context();
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  operator Z3_context() const { return raw_; }

  /// Throws Undecided if the last call of Z3 failed.
  void check_error() const;
  /// Takes a reference to what the last call of Z3 returned.
  Ast keep(Z3_ast ast) const { return checked<Ast>(ast); }
  ModelHandle keep(Z3_model model) const { return checked<ModelHandle>(model); }
  ParamsHandle keep(Z3_params params) const { return checked<ParamsHandle>(params); }
  SolverHandle keep(Z3_solver solver) const { return checked<SolverHandle>(solver); }
  StatisticsHandle keep(Z3_stats counts) const { return checked<StatisticsHandle>(counts); }
  TacticHandle keep(Z3_tactic tactic) const { return checked<TacticHandle>(tactic); }

  /// Makes a call of Z3 that may be long, and interrupts it if the budget ends. Z3's own timer can
  /// deadlock, and knows nothing of memory or of being cancelled.
  void run_watched(const std::function<void()>& call);

private:
  template <class Kept, class Raw>
  Kept checked(Raw raw) const {
    check_error();
    return Kept(raw_, raw);
  }
  void set_busy(bool busy);
  void watch(const std::stop_token& stop);

  const Budget& budget_;
  Z3_context raw_;
  std::mutex mutex_;
  bool busy_ = false;
  std::jthread watchdog_;
};

} // namespace handoff::z3
