// An operation on ranges covers the result for every pair of their words.
#include "frontend/c/analysis/range.h"

#include <catch2/catch.hpp>

#include <random>

namespace handoff::c {
namespace {

/// A range, and some of its words.
struct Sample {
  Range range;
  std::vector<Word> words;
};

class Sampler {
public:
  Sample next() {
    constexpr Word edges[] = {0,         0,         0,         63,         INT8_MAX,
                              UINT8_MAX, INT32_MIN, INT32_MAX, UINT32_MAX, Word{1} << 47,
                              INT64_MIN, INT64_MAX};
    constexpr Word steps[] = {1, 1, 2, 3, 8, 24, Word{1} << 16, Word{1} << 48};
    const Word step = steps[below(std::size(steps))];
    const Word first = apply(Op::add, edges[below(std::size(edges))], below(17) - 8);
    Sample sample;
    for (Word count = 1 + below(4); count > 0; --count) {
      const Word times = sample.words.empty() ? 0 : below(Word{1} << below(24));
      sample.words.push_back(apply(Op::add, first, apply(Op::mul, step, times)));
      const Range word = Range::of(sample.words.back());
      sample.range = below(8) == 0 ? widen(sample.range, word) : join(sample.range, word);
    }
    sample.words.insert(sample.words.end(), {sample.range.low, sample.range.high});
    return sample;
  }
  Word below(Word limit) { return Word(random_() % std::uint64_t(limit)); }

private:
  std::mt19937_64 random_;
};

TEST_CASE("operations on ranges lose no result") {
  Sampler sampler;
  for (int round = 0; round < 100'000; ++round) {
    const auto op = Op(sampler.below(Word(Op::zero_extend) + 1));
    const Sample left = sampler.next();
    Sample right = sampler.next();
    if (const Word bits = 1 + sampler.below(64); op >= Op::sign_extend || sampler.below(4) == 0)
      right = {Range::of(bits), {bits}};
    const Range result = apply(op, left.range, right.range);
    for (const Word first : left.words)
      for (const Word second : right.words)
        if (!left.range.contains(first) || !result.contains(apply(op, first, second)))
          FAIL("operation " << int(op) << " on " << first << " and " << second);
  }
  SUCCEED();
}

TEST_CASE("ranges keep the strides that sizes and offsets have") {
  const Range fours =
      apply(Op::zero_extend, apply(Op::mul, Range::any(), Range::of(4)), Range::of(32));
  CHECK(apply(Op::urem, fours, Range::of(8)) == Range{0, 4, 4});
  CHECK(apply(Op::mul, Range::between(0, 99), Range::of(24)) == Range{0, Word{99} * 24, 24});
  CHECK(Range::between(-3, 20).multiples_of(8) == Range{0, 16, 8});
  CHECK(widen(Range{0, 8, 8}, Range::of(16)) == Range{0, 248, 8});
}

} // namespace
} // namespace handoff::c
