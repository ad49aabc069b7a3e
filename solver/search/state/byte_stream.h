// The bytes of a packed state. Writer and Reader have the same members, so that one function can
// describe a layout for both directions.
#pragma once

#include "solver/search/state/weak_state.h"

#include <bit>
#include <cstring>
#include <vector>

namespace handoff::search {

/// Appends numbers, seven bits to a byte.
class Writer {
public:
  static constexpr bool reads = false;

  explicit Writer(std::vector<std::uint8_t>& buffer)
      : buffer_(buffer), at_(buffer.data()), end_(at_ + buffer.size()) {}

  [[gnu::always_inline]] void number(std::int64_t value) {
    if (end_ - at_ < 10) [[unlikely]]
      grow();
    std::uint64_t bits = std::uint64_t(value) << 1 ^ std::uint64_t(value >> 63);
    std::uint8_t* at = at_;
    for (; bits >= 128; bits >>= 7) *at++ = std::uint8_t(bits | 128);
    *at++ = std::uint8_t(bits);
    at_ = at;
  }
  template <class Enum>
  requires std::is_enum_v<Enum>
  void number(Enum value) { number(std::int64_t(value)); }
  void term(Term value) { number(std::int64_t(value.bits())); }
  void share(Share value) {
    number(value.is_whole() ? 0 : value.numerator());
    if (!value.is_whole()) number(value.denominator());
  }
  void epochs(const Epochs& value) {
    static_assert(std::endian::native == std::endian::little, "the zero bytes must come last");
    const auto words = words_of(value);
    if (end_ - at_ <= std::ptrdiff_t(sizeof words)) [[unlikely]]
      grow();
    const int bits =
        words[1] != 0 ? 128 - std::countl_zero(words[1]) : 64 - std::countl_zero(words[0]);
    *at_ = std::uint8_t((bits + 7) / 8);
    std::memcpy(at_ + 1, words.data(), sizeof words);
    at_ += 1 + (bits + 7) / 8;
  }
  template <class Items>
  void size(const Items& items) {
    number(std::int64_t(items.size()));
  }
  std::size_t written() const { return at_ - buffer_.data(); }

private:
  void grow() {
    const std::size_t used = written();
    buffer_.resize(2 * used + 256);
    at_ = buffer_.data() + used;
    end_ = buffer_.data() + buffer_.size();
  }

  std::vector<std::uint8_t>& buffer_;
  std::uint8_t* at_;
  std::uint8_t* end_;
};

class Reader {
public:
  static constexpr bool reads = true;

  explicit Reader(const std::uint8_t* at) : at_(at) {}

  template <class Number>
  void number(Number& value) {
    value = Number(next());
  }
  void term(Term& value) { value = Term::from_bits(next()); }
  void share(Share& value) {
    const std::int64_t numerator = next();
    value = numerator == 0 ? Share::whole() : Share(numerator, next());
  }
  void epochs(Epochs& value) {
    std::array<std::uint64_t, 2> words{};
    std::memcpy(words.data(), at_ + 1, *at_);
    at_ += 1 + *at_;
    value = Epochs(words[1]) << 64 | Epochs(words[0]);
  }
  template <class Items>
  void size(Items& items) {
    items.resize(next());
  }

private:
  std::int64_t next() {
    std::uint64_t bits = 0;
    for (int shift = 0;; shift += 7) {
      const std::uint8_t byte = *at_++;
      bits |= std::uint64_t(byte & 127) << shift;
      if (byte < 128) return std::int64_t(bits >> 1 ^ (0 - (bits & 1)));
    }
  }

  const std::uint8_t* at_;
};

} // namespace handoff::search
