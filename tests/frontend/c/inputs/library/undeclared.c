/* Written for a verifier that declares its functions itself. */
static int assume;
void undeclared(int a) {
  __VERIFIER_assume(a > assume);
  __VERIFIER_assert(a != 0);
}
