#include <cassert>
#include <iostream>

static int manipulations;

static std::ostream& counted(std::ostream& stream) {
  ++manipulations;
  return stream;
}

void manipulates() {
  std::cout << counted << std::hex << 1 << std::endl;
  assert(manipulations == 1);
}
