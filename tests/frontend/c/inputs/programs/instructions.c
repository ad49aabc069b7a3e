/* Each instruction of the assembly importer, at each width, with the flags that it defines. */
// clang-format off
#include <stdint.h>

#define MIX(value) (sum = sum * 31 + (uint64_t)(value))
#define FLAGS "=@ccc"(c), "=@ccz"(z), "=@ccs"(s), "=@cco"(o)
#define MIX_FLAGS MIX(8 * c + 4 * z + 2 * s + o)

/* On a register, on memory, and on memory with the prefix. `cmp` first sets the carry. */
#define BINARY(I, S)                                                                               \
  r = a; __asm__("cmp" #S " %5, %0; " #I " %5, %0" : "+&q"(r), FLAGS : "q"(y)); MIX(r), MIX_FLAGS; \
  m = a; __asm__("cmp" #S " $3, %5; " #I #S " %5, %0" : "+m"(m), FLAGS : "q"(y)); MIX(m), MIX_FLAGS; \
  __asm__("cmp" #S " $3, %5; lock; " #I #S " $-7, %0" : "+m"(m), FLAGS : "q"(y)); MIX(m), MIX_FLAGS;
#define UNARY(I, S)                                                                                \
  r = a; __asm__("cmp %5, %0\n\t" #I " %0" : "+&q"(r), FLAGS : "q"(y)); MIX(r), MIX_FLAGS;         \
  m = b; __asm__("cmp $3, %5\n\tlock " #I #S " %0" : "+m"(m), FLAGS : "q"(y)); MIX(m), MIX_FLAGS;
#define SHIFT(I)                                                                                   \
  r = a; __asm__("test %0, %0; " #I " %0" : "+q"(r), FLAGS); MIX(r), MIX_FLAGS;                    \
  r = a; __asm__("test %0, %0; " #I " %%cl, %0" : "+q"(r), "=@ccc"(c), "=@ccz"(z) : "c"((char)(b & 7))); \
  MIX(r), MIX(c), MIX(z);                                                                          \
  r = a; __asm__(#I " %%cl, %0" : "+q"(r) : "c"((char)b) : "cc"); MIX(r);
#define CONDITION(C)                                                                               \
  __asm__("cmp %2, %1; set" #C " %0" : "=qm"(c) : "q"(r), "q"(y) : "cc"); MIX(c);

#define WIDTH(T, S)                                                                                \
  long case_arithmetic_##S(long a, long b) {                                                       \
    static T m; T r, y = b; uint64_t sum = 0; char c, z, s, o;                                     \
    BINARY(add, S) BINARY(adc, S) BINARY(sub, S) BINARY(sbb, S)                                    \
    BINARY(and, S) BINARY(or, S) BINARY(xor, S)                                                    \
    UNARY(inc, S) UNARY(dec, S) UNARY(neg, S) UNARY(not, S)                                        \
    r = a; __asm__("test %5, %0" : "+q"(r), FLAGS : "q"(y)); MIX_FLAGS;                            \
    return sum;                                                                                    \
  }                                                                                                \
  long case_shifts_##S(long a, long b) {                                                           \
    T r; uint64_t sum = 0; char c, z, s, o;                                                        \
    SHIFT(shl) SHIFT(sal) SHIFT(shr) SHIFT(sar) SHIFT(rol) SHIFT(ror)                              \
    return sum;                                                                                    \
  }                                                                                                \
  long case_conditions_##S(long a, long b) {                                                       \
    T r = a, y = b; uint64_t sum = 0; char c;                                                      \
    CONDITION(e) CONDITION(nz) CONDITION(a) CONDITION(ae) CONDITION(b) CONDITION(be)               \
    CONDITION(g) CONDITION(ge) CONDITION(l) CONDITION(le) CONDITION(na) CONDITION(nae)             \
    CONDITION(ng) CONDITION(nle) CONDITION(nc) CONDITION(s) CONDITION(no)                          \
    return sum;                                                                                    \
  }                                                                                                \
  long case_exchanges_##S(long a, long b) {                                                        \
    static T m; T r = a, y = b; uint64_t sum = 0, whole = a; char c, z, s, o;                      \
    m = b; __asm__("lock xadd %0, %5" : "+q"(r), FLAGS, "+m"(m)); MIX(r), MIX(m), MIX_FLAGS;       \
    __asm__("xadd %0, %1" : "+q"(r), "+m"(m) : : "cc"); MIX(r), MIX(m);                            \
    __asm__("xchg %1, %0" : "+q"(r), "+m"(m)); MIX(r), MIX(m);                                     \
    __asm__("xchg %0, %1" : "+q"(r), "+q"(y)); MIX(r), MIX(y);                                     \
    for (int again = 0; again < 2; again++) {                                                      \
      m = again ? a : b, whole = a;                                                                \
      __asm__("lock cmpxchg %6, %5" : "+a"(whole), FLAGS, "+m"(m) : "q"(y));                       \
      MIX(whole), MIX(m), MIX_FLAGS;                                                               \
      m = again ? a : b, whole = a;                                                                \
      __asm__("cmpxchg %6, %5" : "+a"(whole), FLAGS, "+m"(m) : "q"(y));                            \
      MIX(whole), MIX(m), MIX_FLAGS;                                                               \
    }                                                                                              \
    return sum;                                                                                    \
  }
WIDTH(uint8_t, b)
WIDTH(int16_t, w)
WIDTH(uint32_t, l)
WIDTH(int64_t, q)

#define SCAN(I)                                                                                    \
  r = 77; __asm__(#I " %2, %0" : "+r"(r), "=@ccz"(z) : "rm"(y)); MIX(r), MIX(z);
#define BITS(T, S)                                                                                 \
  long case_bits_##S(long a, long b) {                                                             \
    static T words[4]; T r, y = a; uint64_t sum = 0; char c, z;                                    \
    SCAN(bsf) SCAN(bsr) SCAN(popcnt) SCAN(tzcnt) SCAN(lzcnt)                                       \
    r = a; __asm__("btc %2, %0" : "+r"(r), "=@ccc"(c) : "r"((T)b)); MIX(r), MIX(c);                \
    r = a; __asm__("cmp %1, %0; cmovl %1, %0" : "+&r"(r) : "r"((T)b) : "cc"); MIX(r);              \
    const T far = b % (16 * (long)sizeof(T));                                                      \
    __asm__("lock bts %2, %0" : "+m"(words[2]), "=@ccc"(c) : "r"(far) : "memory"); MIX(c);         \
    __asm__("bt" #S " $1, %1" : "=@ccc"(c) : "m"(words[2])); MIX(c);                               \
    for (int i = 0; i < 4; i++) MIX(words[i]);                                                     \
    return sum;                                                                                    \
  }
BITS(int16_t, w)
BITS(int32_t, l)
BITS(int64_t, q)

long case_parts_of_registers(long a, long b) {
  uint64_t sum = 0, r = a;
  uint16_t half = a;
  uint32_t word = b;
  __asm__("movb %b1, %b0" : "+q"(r) : "q"(b)); MIX(r);
  __asm__("movb %b1, %h0" : "+Q"(r) : "Q"(b >> 8)); MIX(r);
  __asm__("notw %w0" : "+r"(r)); MIX(r);
  __asm__("movl %k0, %k0" : "+r"(r)); MIX(r);
  __asm__("movq %1, %%r8; xorl %%eax, %%eax; movb %%r8b, %%al; movb %%al, %%ah" : "=a"(r) : "r"(a) : "r8", "cc"); MIX(r);
  __asm__("xchgb %b0, %h0" : "+Q"(half)); MIX(half);
  __asm__("bswap %0" : "+r"(word)); MIX(word);
  __asm__("bswap %0" : "=r"(r) : "0"(a)); MIX(r);
  __asm__("movzbl %b1, %k0" : "=r"(r) : "q"(a)); MIX(r);
  __asm__("movswq %1, %0" : "=r"(r) : "m"(half)); MIX(r);
  __asm__("movslq %k1, %0" : "=r"(r) : "r"(a)); MIX(r);
  __asm__("movabsq $0x8000000000000001, %0" : "=r"(r)); MIX(r);
  __asm__("addq %1, %0" : "+rm"(r) : "i"(-5) : "cc"); MIX(r);
  __asm__("" : "+r"(r)); MIX(r);
  __asm__("{addq %1, %0|add %0, %1} # comment; incq %0\n /* ; */" : "+g"(r) : "r"(a) : "cc");
  return MIX(r);
}

long case_addresses(long a, long b) {
  static long table[4];
  uint64_t sum = 0, r;
  table[1] = a, table[2] = b;
  __asm__("movq 8(%1,%2,8), %0" : "=r"(r) : "r"(table), "r"(b & 1) : "memory"); MIX(r);
  __asm__("lock addq %1, %c2(%0)" : : "r"(table), "r"(b), "i"(sizeof(long)) : "memory", "cc");
  __asm__("movq -16(%1), %0" : "=r"(r) : "r"(table + 3) : "memory"); MIX(r);
  __asm__("leaq 3(%1,%2,4), %0" : "=r"(r) : "r"(a), "r"(b)); MIX(r);
  __asm__("lock addl $0, -128(%%rsp); prefetcht0 %0; rep; nop" : : "m"(table[0]) : "cc");
  return sum;
}

long case_pair_of_halves(long a, long b) {
  static uint64_t m;
  uint64_t sum = 0;
  for (int again = 0; again < 2; again++) {
    uint32_t low = a, high = a >> 32;
    char z;
    m = again ? a : b;
    __asm__("lock cmpxchg8b %3" : "+a"(low), "+d"(high), "=@ccz"(z), "+m"(m) : "b"((int)b), "c"(-1));
    MIX(low), MIX(high), MIX(z), MIX(m);
  }
  return sum;
}

long case_labels(long a, long b) {
  static int m;
  uint64_t sum = 0, total;
  int count = b & 3, old;
  __asm__("xorl %k0, %k0\n"
          "1: test %1, %1; jz 1f\n"
          "   addq %2, %0; dec %1; jmp 1b\n"
          ".p2align 4\n"
          "1: cmpq $0, %0; jns done%=; neg %0\n"
          "done%=:"
          : "=&r"(total), "+&r"(count) : "r"(a) : "cc");
  MIX(total);
  m = a;
  __asm__("movl %1, %%eax\n"
          "0: movl %%eax, %%edx; orl %2, %%edx\n"
          "   lock; cmpxchgl %%edx, %1; jnz 0b"
          : "=&a"(old), "+m"(m) : "r"((int)b) : "edx", "cc");
  return MIX(old), MIX(m);
}
