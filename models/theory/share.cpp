#include "models/theory/share.h"

#include <cassert>
#include <numeric>

namespace handoff {
namespace {

__extension__ using Wide = __int128;

std::int64_t narrow(Wide value) {
  if (value > INT64_MAX || value < -INT64_MAX) throw ShareOverflow();
  return std::int64_t(value);
}

} // namespace

Share::Share(std::int64_t numerator, std::int64_t denominator) {
  assert(denominator > 0);
  const std::int64_t common = denominator == 1 ? 1 : std::gcd(numerator, denominator);
  numerator_ = numerator / common;
  denominator_ = denominator / common;
}

std::string Share::text() const {
  std::string result = std::to_string(numerator_);
  if (denominator_ != 1) result += "/" + std::to_string(denominator_);
  return result;
}

Share operator+(Share left, Share right) {
  if (left.denominator_ == right.denominator_)
    return {narrow(Wide(left.numerator_) + right.numerator_), left.denominator_};
  const std::int64_t common = std::gcd(left.denominator_, right.denominator_);
  const Wide left_scale = right.denominator_ / common;
  const Wide right_scale = left.denominator_ / common;
  return {narrow(left.numerator_ * left_scale + right.numerator_ * right_scale),
          narrow(left.denominator_ * left_scale)};
}

Share operator-(Share left, Share right) {
  right.numerator_ = -right.numerator_;
  return left + right;
}

std::strong_ordering operator<=>(Share left, Share right) {
  return Wide(left.numerator_) * right.denominator_ <=> Wide(right.numerator_) * left.denominator_;
}

} // namespace handoff
