/* Every assembly idiom of Concurrency Kit and liburcu, at every width. */
#define _LGPL_SOURCE
#include <ck_pr.h>
#include <ck_spinlock.h>
#include <urcu/uatomic.h>

#define MIX(value) (sum = sum * 31 + (uint64_t)(value))

#define CK_CASE(S, T)                                                                              \
  long case_ck_##S(long a, long b) {                                                               \
    static T x;                                                                                    \
    T seen;                                                                                        \
    uint64_t sum = 0;                                                                              \
    ck_pr_store_##S(&x, (T)a);                                                                     \
    MIX(ck_pr_load_##S(&x));                                                                       \
    MIX(ck_pr_faa_##S(&x, b));                                                                     \
    MIX(ck_pr_cas_##S(&x, a + b, b));                                                              \
    MIX(ck_pr_cas_##S##_value(&x, a, 3, &seen));                                                   \
    MIX(seen);                                                                                     \
    MIX(ck_pr_fas_##S(&x, a));                                                                     \
    MIX(ck_pr_dec_##S##_is_zero(&x));                                                              \
    MIX(ck_pr_inc_##S##_is_zero(&x));                                                              \
    MIX(ck_pr_neg_##S##_is_zero(&x));                                                              \
    ck_pr_inc_##S(&x), MIX(x), ck_pr_neg_##S(&x), MIX(x), ck_pr_dec_##S(&x), MIX(x);               \
    ck_pr_not_##S(&x), MIX(x), ck_pr_add_##S(&x, b), MIX(x), ck_pr_sub_##S(&x, a), MIX(x);         \
    ck_pr_or_##S(&x, b), MIX(x), ck_pr_xor_##S(&x, a), MIX(x), ck_pr_and_##S(&x, b), MIX(x);       \
    return sum;                                                                                    \
  }
CK_CASE(char, char)
CK_CASE(8, uint8_t)
CK_CASE(16, uint16_t)
CK_CASE(int, int)
CK_CASE(uint, unsigned)
CK_CASE(64, uint64_t)

#define BIT_CASE(S, T)                                                                             \
  long case_bits_##S(long a, long b) {                                                             \
    static T x;                                                                                    \
    uint64_t sum = 0;                                                                              \
    x = a;                                                                                         \
    MIX(ck_pr_bts_##S(&x, b & (S - 1))), MIX(x);                                                   \
    MIX(ck_pr_btc_##S(&x, a & (S - 1))), MIX(x);                                                   \
    MIX(ck_pr_btr_##S(&x, b & (S - 1))), MIX(x);                                                   \
    return sum;                                                                                    \
  }
BIT_CASE(16, uint16_t)
BIT_CASE(32, uint32_t)
BIT_CASE(64, uint64_t)

#define URCU_CASE(T)                                                                               \
  long case_urcu_##T(long a, long b) {                                                             \
    static T x;                                                                                    \
    uint64_t sum = 0;                                                                              \
    uatomic_set(&x, a);                                                                            \
    MIX(uatomic_cmpxchg(&x, a, b));                                                                \
    MIX(uatomic_cmpxchg(&x, a, 7));                                                                \
    MIX(uatomic_xchg(&x, a));                                                                      \
    MIX(uatomic_add_return(&x, b));                                                                \
    uatomic_inc(&x), MIX(x), uatomic_or(&x, b), MIX(x), uatomic_dec(&x), MIX(x);                   \
    uatomic_add(&x, a), MIX(x), uatomic_and(&x, b);                                                \
    cmm_smp_mb();                                                                                  \
    caa_cpu_relax();                                                                               \
    return MIX(uatomic_read(&x));                                                                  \
  }
URCU_CASE(int8_t)
URCU_CASE(uint16_t)
URCU_CASE(int32_t)
URCU_CASE(uint64_t)

long case_pairs(long a, long b) {
  static _Alignas(16) uint64_t pair[2];
  uint64_t sum = 0, expected[2] = {pair[0], a & 1}, next[2] = {a, b}, seen[2];
  MIX(ck_pr_cas_64_2(pair, expected, next));
  MIX(ck_pr_cas_64_2_value(pair, next, expected, seen));
  MIX(seen[0]), MIX(seen[1]);
  ck_pr_load_64_2(pair, seen);
  return MIX(seen[0]), MIX(seen[1]);
}

long case_spinlock(long a, long b) {
  static ck_spinlock_t lock = CK_SPINLOCK_INITIALIZER;
  ck_spinlock_lock_eb(&lock);
  const long while_held = ck_spinlock_trylock(&lock);
  ck_pr_fence_memory();
  ck_pr_rfo(&lock);
  ck_spinlock_unlock(&lock);
  return 2 * while_held + ck_spinlock_locked(&lock) + a - b;
}
