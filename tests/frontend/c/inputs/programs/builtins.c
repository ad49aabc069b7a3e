/* The builtins that detect overflow, swap and rotate, and the functions of libatomic. */
// clang-format off
#include <arpa/inet.h>
#include <stdint.h>
#include <stdlib.h>
#include <strings.h>

#define MIX(value) (sum = sum * 31 + (uint64_t)(value))

static const long edges[] = {0, 1, -1, 2, 127, -128, 255, INT32_MAX, INT32_MIN, 1L << 32, INT64_MAX, INT64_MIN};

#define OVERFLOW(NAME, A, B, R)                                                                    \
  long case_overflow_##NAME(long a, long b) {                                                      \
    uint64_t sum = 0;                                                                              \
    for (int i = 0; i < 24; i++) {                                                                 \
      const A left = i < 12 ? a : edges[(i + (b & 7)) % 12];                                       \
      const B right = edges[i % 12];                                                               \
      R result;                                                                                    \
      MIX(__builtin_add_overflow(left, right, &result)), MIX(result);                              \
      MIX(__builtin_sub_overflow(left, right, &result)), MIX(result);                              \
      MIX(__builtin_mul_overflow(left, right, &result)), MIX(result);                              \
    }                                                                                              \
    return sum;                                                                                    \
  }
OVERFLOW(int8, int8_t, int8_t, int8_t)
OVERFLOW(uint16, uint16_t, uint16_t, uint16_t)
OVERFLOW(int32, int32_t, int32_t, int32_t)
OVERFLOW(uint32, uint32_t, uint32_t, uint32_t)
OVERFLOW(int64, int64_t, int64_t, int64_t)
OVERFLOW(uint64, uint64_t, uint64_t, uint64_t)
OVERFLOW(mixed32, uint32_t, int32_t, uint32_t)
OVERFLOW(mixed64, uint64_t, int32_t, uint64_t)
OVERFLOW(to_unsigned, int64_t, int64_t, uint64_t)
OVERFLOW(to_signed, uint64_t, uint64_t, int64_t)
OVERFLOW(narrowing, uint64_t, int64_t, int8_t)

long case_overflow_128(long a, long b) {
  uint64_t sum = 0;
  const unsigned __int128 left = (unsigned __int128)a << 64 | 5, right = (unsigned __int128)b << 64 | -3UL;
  unsigned __int128 result;
  __int128 signed_result;
  MIX(__builtin_add_overflow(left, right, &result)), MIX(result >> 64);
  MIX(__builtin_sub_overflow(left, right, &result)), MIX(result >> 64);
  MIX(__builtin_sub_overflow((__int128)(left << 1), (__int128)right, &signed_result));
  return MIX(signed_result >> 64);
}

long case_bytes(long a, long b) {
  uint64_t sum = 0;
  MIX(__builtin_bswap16(a)), MIX(__builtin_bswap32(a)), MIX(__builtin_bswap64(a));
  MIX(htons(b)), MIX(ntohl(b)), MIX(ffs(a)), MIX(ffsl(a)), MIX(labs(b)), MIX(abs((short)a));
#ifdef __clang__
  MIX(__builtin_rotateleft32(a, b)), MIX(__builtin_rotateright64(a, b));
#else
  MIX((uint32_t)a << (b & 31) | (uint32_t)a >> (-b & 31));
  MIX((uint64_t)a >> (b & 63) | (uint64_t)a << (-b & 63));
#endif
  return sum;
}

long case_libatomic(long a, long b) {
  static unsigned __int128 x;
  uint64_t sum = 0;
  unsigned __int128 value = (unsigned __int128)a << 64 | (uint64_t)b, expected = value;
  __atomic_store_n(&x, value, __ATOMIC_SEQ_CST);
  MIX(__atomic_compare_exchange_n(&x, &expected, ~value, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST));
  MIX(__atomic_compare_exchange_n(&x, &expected, 1, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST));
  MIX(expected >> 64);
  MIX(__atomic_fetch_add(&x, -2UL, __ATOMIC_SEQ_CST));
  MIX(__atomic_sub_fetch(&x, value, __ATOMIC_SEQ_CST) >> 64);
  MIX(__atomic_fetch_nand(&x, value, __ATOMIC_SEQ_CST));
  MIX(__atomic_fetch_xor(&x, value, __ATOMIC_SEQ_CST) >> 64);
  MIX(__atomic_exchange_n(&x, value, __ATOMIC_SEQ_CST));
  return MIX(__atomic_load_n(&x, __ATOMIC_SEQ_CST) >> 64);
}
