/* One object, written as unsigned through a pointer in memory and read as signed. */
static int object;
static unsigned *alias;

int case_signs(long a, long b) {
  alias = (unsigned *)&object;
  *alias = a + b;
  return object;
}
