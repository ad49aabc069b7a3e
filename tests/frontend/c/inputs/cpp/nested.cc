#include <cassert>

struct Row { long v[3]; long done; Row() { for (int i = 0; i < 3; ++i) v[i] = i; done = 1; } };
static Row rows[2];
void first_done() { assert(rows[0].done == 1 && rows[1].done == 1); }
void first_skipped() { assert(rows[0].done == 0); }
