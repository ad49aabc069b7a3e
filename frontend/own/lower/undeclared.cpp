#include "frontend/own/lower/undeclared.h"

#include "frontend/own/syntax/sources.h"
#include "frontend/text/diagnostic.h"

#include <llvm/ADT/StringExtras.h>

namespace handoff::language {
namespace {

struct Habit {
  std::string_view what;  ///< Empty for any.
  std::string_view names; ///< A final `*` stands for any ending.
  std::string_view cure;
};

constexpr std::string_view number_cure = "a number is an 'int', a signed 64-bit word";
constexpr std::string_view collection_cure =
    "the collections are 'Sequence<T>', 'Set<T>' and 'Map<K, V>'";

constexpr Habit habits[] = {
    {"", "std::*",
     "a model has 'Lock', '_Atomic', 'Sequence', 'Set' and 'Map' in place of C++'s library"},
    {"function", "malloc calloc realloc aligned_alloc posix_memalign alloca",
     "write 'new T' for a block of type T, or 'new T[N]'"},
    {"function", "free", "write 'delete p;'"},
    {"function", "pthread_mutex_* pthread_spin_* mtx_* mutex_lock mutex_unlock spin_*",
     "declare a 'Lock l;', which starts free, and write 'lock(l)' and 'unlock(l)'"},
    {"function", "pthread_cond_* cnd_*", "wait with 'await(condition)'"},
    {"function", "pthread_create pthread_join thrd_create thrd_join",
     "a check runs the threads; a client declares its own with 'thread { ... }'"},
    {"function", "pthread_self thrd_current gettid", "the running thread is 'tid'"},
    {"function", "__sync_* __atomic_* __c11_atomic_* compare_and_swap compare_exchange* cmpxchg",
     "write 'cas(&x, old, new)', 'xchg(&x, v)', 'fetch_add(&x, v)' or one of C11's 'atomic_' "
     "functions"},
    {"function", "printf fprintf puts putchar perror",
     "a model prints nothing; remove the call, and read the values in a trace"},
    {"function", "sched_yield thrd_yield cpu_relax _mm_pause sleep usleep nanosleep",
     "any thread may run at any step, so remove the call"},
    {"function", "memcpy memmove memset", "assign the cells or the whole struct instead"},
    {"function", "abort exit", "write 'assert(false)' for a fault, or 'assume(false)' to stop"},
    {"function", "rand random __VERIFIER_nondet*", "'nondet()' gives any word"},
    {"name", "nullptr nil None", "write 'NULL'"},
    {"name", "INT_MAX LONG_MAX INT64_MAX SIZE_MAX UINT_MAX UINT64_MAX INT_MIN LONG_MIN INT64_MIN",
     "an 'int' has 64 bits, and 'include <set>;' names its limits MIN_KEY and MAX_KEY"},
    {"name", "this self", "name a global of the library directly"},
    {"name", "ret retval", "in 'ensures', the value that is returned is 'result'"},
    {"type",
     "size_t ssize_t ptrdiff_t uint* int8_t int16_t int32_t u8 u16 u32 u64 i32 i64 s32 s64 ulong",
     number_cure},
    {"type", "_Bool boolean", "write 'bool'"},
    {"type", "auto var let", "name the type, such as 'int' or 'Node *'"},
    {"type", "atomic_u* atomic_size_t atomic_ptrdiff_t atomic_llong atomic_short",
     "write 'atomic_int' or '_Atomic int'"},
    {"type", "pthread_mutex_t pthread_spinlock_t mtx_t mutex spinlock_t",
     "write 'Lock', with 'lock(l)' and 'unlock(l)'"},
    {"type", "pthread_cond_t cnd_t", "wait with 'await(condition)', which needs no variable"},
    {"type", "Sequence Set Map", "give the type of its elements, as in 'Set<int>'"},
    {"collection", "vector list deque queue stack unordered_* List Queue Stack Array Hash*",
     collection_cure},
};

bool is_listed(std::string_view name, llvm::StringRef names) {
  while (!names.empty()) {
    llvm::StringRef pattern;
    std::tie(pattern, names) = names.split(' ');
    if (pattern.consume_back("*") ? name.starts_with(pattern) : name == std::string_view(pattern))
      return true;
  }
  return false;
}

bool declares(const FileSyntax& file, std::string_view what, std::string_view name) {
  const auto has = [&](const auto& items) {
    return std::ranges::any_of(items, [&](const auto& item) { return item.name.text == name; });
  };
  if (what == "name") return has(file.definitions.constants);
  if (what == "predicate") return has(file.predicates);
  if (what == "contract") return has(file.contracts);
  return what.starts_with("library") && has(file.components);
}

std::string cure_for_undeclared(std::string_view name, std::string_view what) {
  for (const Habit& habit : habits)
    if ((habit.what.empty() || habit.what == what) && is_listed(name, habit.names))
      return std::string(habit.cure);
  for (const auto& [file, text] : standard_includes())
    if (declares(parse_file(text, 0, {}), what, name))
      return fmt::format("add 'include <{}>;', which declares it", file.substr(0, file.rfind('.')));
  return "";
}

} // namespace

void fail_undeclared(const Name& name, std::string_view what,
                     const std::vector<std::string_view>& known) {
  const std::string cure = cure_for_undeclared(name.text, what);
  fail(name.pos, "unknown {} '{}'{}{}", what, name.text, cure.empty() ? "" : "; " + cure,
       suggestion(name.text, known));
}

} // namespace handoff::language
