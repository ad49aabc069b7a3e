// clang-format off
#include <stdlib.h>

struct ints { int a, b; };
struct mixed { long wide; short narrow; };
static char *kept;
void keep(struct mixed *p) { kept = (char *)p; }
char kept_byte(int i) { kept += i & 1; return *kept; }  // refuses kept_byte: may cut up the scalars

void either(struct ints *p, struct mixed *q) { free(p ? (void *)p : q); } // refuses either: size of the client's block
