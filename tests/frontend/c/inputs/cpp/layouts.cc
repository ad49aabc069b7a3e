// Types that the debug information alone does not describe, or that share a name.
#include <cassert>
#include <cstdint>

static bool is_aligned(const void* p) { return reinterpret_cast<std::uintptr_t>(p) % 8 == 0; }

class __attribute__((packed)) Packed { public: long a; };
void packed(Packed* p) { assert(is_aligned(p)); }
namespace lib { inline namespace v1 {
#pragma pack(push, 4)
template <class T> struct Loose { T a; };
#pragma pack(pop)
} }
void packed_instance(lib::Loose<long>* p) { assert(is_aligned(p)); }
template <class T> struct Box { T a; };
using Word = Box<long>;
using Bytes = Box<char[8]>;
void word_instance(Word* p, Bytes* other) { assert(is_aligned(p)); }
void bytes_instance(Bytes* p) { assert(is_aligned(p)); }
class Bits { public: long a : 3; };
void bit_fields(Bits* p) { assert(is_aligned(p)); }

long local_class() { struct Node { long a, b; }; static Node node; return node.a; }
struct Node { long a; };
void past_node(Node* n) { (&n->a)[1] = 0; }

namespace own { struct Two { long a, b; }; using sem_t = Two; }
struct Holder { own::sem_t s; };
void own_semaphore(Holder* h) { h->s.b = 1; assert(h->s.b == 1); }

struct Small { char c = 1; Small() {} Small(const Small& other) : c(other.c) {} };
static Small make_small() { Small small; small.c = 2; return small; }
void returned_in_place() { assert(make_small().c == 2); }

template <class T> struct Special { T a; };
template <> struct __attribute__((packed)) Special<long> { long a; };
using SpecialWord = Special<long>;
void specialised(SpecialWord* p, Special<char*>* other) { assert(is_aligned(p)); }

// Clang's layouts spell these three otherwise than its debug information does.
template <class T> struct Outer { struct In { T a; }; };
template <> struct Outer<long> { struct __attribute__((packed)) In { long a; }; };
template <class T, class = void> struct Defaulted { T a; };
template <> struct __attribute__((packed)) Defaulted<long> { long a; };
template <unsigned long K> struct Numbered { long a; };
template <> struct __attribute__((packed)) Numbered<1> { long a; };
using PackedIn = Outer<long>::In;
using PackedDefault = Defaulted<long>;
using PackedFirst = Numbered<1>;
Outer<char*>::In unpacked_in;
Defaulted<char*> unpacked_default;
Numbered<2> unpacked_second;
void complete(PackedIn* a, PackedDefault* b, PackedFirst* c) { a->a = b->a = c->a = 1; }
void packed_in(PackedIn* p) { assert(is_aligned(p)); }
void packed_default(PackedDefault* p) { assert(is_aligned(p)); }
void packed_first(PackedFirst* p) { assert(is_aligned(p)); }
