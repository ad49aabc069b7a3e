// Exact rational shares of a cell: the paper's permissions.
#pragma once

#include <compare>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace handoff {

/// Thrown when a result does not fit; shares never wrap or round.
struct ShareOverflow : std::overflow_error {
  ShareOverflow() : std::overflow_error("a share needs a denominator above 2^63") {}
};

/// A rational in lowest terms. Sums may leave (0, 1], so that callers can test for that.
class Share {
public:
  constexpr Share() = default;
  /// `denominator` must be positive.
  Share(std::int64_t numerator, std::int64_t denominator);
  static constexpr Share whole() {
    Share share;
    share.numerator_ = 1;
    return share;
  }

  std::int64_t numerator() const { return numerator_; }
  std::int64_t denominator() const { return denominator_; }
  bool is_zero() const { return numerator_ == 0; }
  bool is_whole() const { return numerator_ == denominator_; }
  /// "1/2", or "1".
  std::string text() const;

  friend Share operator+(Share left, Share right);
  friend Share operator-(Share left, Share right);
  friend bool operator==(Share, Share) = default;
  friend std::strong_ordering operator<=>(Share left, Share right);

private:
  std::int64_t numerator_ = 0;
  std::int64_t denominator_ = 1;
};

} // namespace handoff
