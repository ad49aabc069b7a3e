#include <cassert>
#include <cstdlib>
#include <new>
#include <typeinfo>

static int live;
void* operator new(std::size_t size) { ++live; return std::malloc(size); }
void operator delete(void* block) noexcept { --live; std::free(block); }
void counts() { long *one = new (std::nothrow) long, *two = new long[2]; assert(live == 2); delete one; delete[] two; assert(live == 0); }
void names() { assert(typeid(int).name()[0] != 0 && typeid(int).name()[0] != typeid(long).name()[0]); }
