/* The lives of local variables, and loops that have no effect. */
#include <assert.h>

static int *volatile published;

void after_block(void) { int *p; { int x = 1; p = &x; } *p = 2; }
void after_block_in_memory(void) { { int x = 1; published = &x; } *published = 2; }
void unused_after_block(void) { int *p; { int x = 1; p = &x; *p = 2; } p = 0; }
void after_break(int i) { int y, *p = &y; for (;;) { int x; if (i) { p = &x; break; } break; } *p = 1; }
void after_goto(int i) { int y, *p = &y; { int x; p = &x; if (i) goto out; p = &y; } out: *p = 1; }
void after_expression(void) { *({ int x = 1; &x; }) = 2; }
void from_last_round(void) { int *p = 0; for (int i = 0; i < 2; ++i) { int x; if (p) *p = 1; p = &x; } }
void every_way_out(int n) {
  for (int i = 0; i < 3; ++i) {
    int x = i;
    published = &x;
    switch (n + i) {
      int skipped;
    case 0: continue;
    case 1: published = &skipped; *published = 1; break;
    case 2: return;
    case 3: goto out;
    }
    assert(x == i);
  }
out:;
}
void into_block(int i) { if (i) goto inside; { int x; inside: published = &x; *published = 1; assert(x == 1); } }
void junk_each_round(void) { for (int i = 0; i < 2; i++) { int x; if (i == 0) x = 1; assert(x == 1); } }
void junk_in_memory(void) { for (int i = 0; i < 2; i++) { int x; published = &x; if (i == 0) x = 1; assert(x == 1); } }
void kept_across_rounds(void) { int x; for (int i = 0; i < 2; i++) { if (i == 0) x = 1; assert(x == 1); } }

void spin(int x) { for (;;) if (x) break; assert(x); }
void spin_on_parity(unsigned x) { for (unsigned i = 0; i != x; i += 2) {} assert(x % 2 == 0); }
void narrow_counter(int n) { for (unsigned char i = 0; i < n; ++i) {} assert(n < 256); }
void back_off(unsigned n) { for (unsigned i = 0; i < n; ++i) __builtin_ia32_pause(); assert(n < 1000000); }
void count_down(long n) { long left = n; while (left--) {} assert(n != 1000000); }
void nested_back_off(int n) { for (int i = 0; i < n; ++i) for (int j = 0; j <= 50000; ++j) {} assert(n < 99); }
void doubling_back_off(void) { for (unsigned d = 1; d < 1 << 20; d *= 2) for (unsigned i = d; i > 0; --i) {} assert(0); }
void halving(unsigned n) { unsigned left = n; while (left >>= 1) {} assert(n < 1000000); }
void literal_after_block(void) { int *p; { p = &(int){1}; } *p = 2; }
void literal_in_block(int i) { if (i) { int *p = (int[]){1, 2}; assert(p[i & 1]); } }
