/* Loops without an access, which the importer must keep unless they certainly end. */
#include <handoff.h>
#include <stdatomic.h>

static atomic_int version, never;

void forgets_to_reload(int x) {
  int seen = version | x;
  for (;;) {
    if (seen & 1) continue;
    if (version == seen) break;
    seen = version;
  }
}
void skips_the_exit(int x) { for (;;) { if (x & 1) continue; if (version == 0) break; } }
void chooses_to_stay(int x) { for (;;) { if (nondet()) continue; if (version == 0) break; } }
void stays_in_a_case(int x) {
  for (;;) {
    switch (x) {
    case 1: continue;
    case 2: x = 1; continue;
    }
    if (version == 0) return;
  }
}
void stays_inside(int x) { for (int i = 0; i < 3;) { if (x == 7) continue; version = 0; i++; } }
void steps_over(int x) { for (unsigned i = 0; i != (unsigned)x; i += 0x80000000u) {} }
void awaits_a_constant(int x) { while (x && !never) {} }
void backs_off(int x) {
  for (unsigned delay = 1; atomic_exchange(&version, 1); delay *= 2)
    for (unsigned i = 0; i < delay; i++) __builtin_ia32_pause();
  version = 0;
}
