#include <sstream>
#include <thread>
#include <memory>

struct Base { virtual ~Base() = default; };
struct Derived : Base {};
namespace outer { long elsewhere(long); }

long missing() { return outer::elsewhere(1); }                 // refuses missing: 'outer::elsewhere' is not defined
bool down(Base* base) { return dynamic_cast<Derived*>(base); } // refuses down: dynamic_cast
void spawn() { std::thread([] {}).join(); }                    // refuses spawn: the check supplies the threads
void stream() { std::ostringstream text; }                     // refuses stream: 'std::basic_ostringstream::basic_ostringstream' is in the compiled part
void owned(std::unique_ptr<long> p) {}                         // refuses owned: integers or pointers
void twice(int) {}
void twice(long) {}                                            // refuses twice: overloaded

struct Count { long count; };
struct Counted : virtual Count {};
Counted* counted() { auto* c = new Counted; c->count = 1; return c; } // refuses counted: a virtual base

struct Mixed { long wide; int low, high; };
void shifted(Mixed* m, long by) { *(long*)(((unsigned long)m << 4 | (by & 8) << 4) >> 4) = 1; } // refuses shifted: cut up the scalars
