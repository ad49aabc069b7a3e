// What keeps a small model from growing without end as its names are expanded.
#pragma once

#include "frontend/own/syntax/limits.h"
#include "frontend/text/diagnostic.h"

#include <functional>
#include <optional>
#include <utility>

namespace handoff::language {

class Expansion {
public:
  void spend(Word amount, SourcePos pos) {
    if ((spent_ += amount) > max_expansion)
      fail(pos,
           "with helpers, arrays and constant loops spelt out, the model passes the limit of {} "
           "parts",
           max_expansion);
  }

  /// Counts one part, and one level of recursion for as long as it lives.
  class Step {
  public:
    Step(Expansion& expansion, SourcePos pos) : expansion_(expansion) {
      expansion.spend(1, pos);
      if (++expansion.depth_ > max_expanded_nesting)
        fail(pos, "through helpers and definitions, this is nested deeper than the limit of {}",
             max_expanded_nesting);
    }
    Step(const Step&) = delete;
    ~Step() { --expansion_.depth_; }

  private:
    Expansion& expansion_;
  };

private:
  Word spent_ = 0;
  int depth_ = 0;
};

/// A definition that is worked out at its first use, so that the order of declarations is free.
template <class T>
class Lazy {
public:
  Lazy() = default;
  explicit Lazy(T value) : value_(std::move(value)) {}
  explicit Lazy(std::function<T()> define) : define_(std::move(define)) {}

  /// Null if there is no definition, or if this use is a part of it.
  const T* get() const {
    if (define_) value_ = std::exchange(define_, nullptr)();
    return known();
  }
  /// Null also if nothing has asked for it yet.
  const T* known() const { return value_ ? &*value_ : nullptr; }

private:
  mutable std::function<T()> define_;
  mutable std::optional<T> value_;
};

} // namespace handoff::language
