#include <algorithm>
#include <array>
#include <atomic>
#include <deque>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <thread>
#include <tuple>
#include <typeinfo>
#include <unordered_map>
#include <unordered_set>
#include <variant>
#include <vector>

template <class Range> static long digest(const Range& range) {
  long sum = 0;
  for (const long each : range) sum = sum * 31 + each;
  return sum;
}

struct Top { long top = 1; virtual ~Top() = default; virtual long get() const { return top; } };
struct Left : virtual Top { long left = 2; long get() const override { return top + left; } };
struct Right : virtual Top { int right = 3; virtual long other() { return right; } };
struct Diamond : Left, Right { char own = 4; long other() override { return own * get(); } };

long case_virtual_bases(long a, long b) {
  const std::unique_ptr<Right> right(a & 1 ? new Diamond : new Right);
  right->top = b;
  return right->other() + right->get() + (typeid(*right) == typeid(Diamond));
}

long case_member_pointers(long a, long b) {
  Left left;
  long Left::*field = a > 0 ? &Left::left : nullptr;
  long (Left::*method)() const = &Left::get;
  if (field) left.*field = b;
  return (left.*method)();
}

long case_vector(long a, long b) {
  std::vector<long> v(3, a);
  for (int i = 0; i < 4; ++i) v.push_back(b - i * a);
  v.erase(v.begin() + 1);
  v.insert(v.begin() + (a & 3), 9);
  std::sort(v.begin(), v.end());
  return digest(v) + std::max(a, b) - std::min<int>(a, b);
}

long case_lists(long a, long b) {
  std::list<long> list{a, 1, b}, other{7, 8};
  list.splice(std::next(list.begin()), other);
  list.pop_back();
  std::deque<long> deque{a};
  deque.push_front(b);
  return digest(list) ^ digest(deque);
}

long case_trees(long a, long b) {
  std::set<long> set;
  for (const long key : {3L, a, 1L, 200L, b, 2L, 7L}) set.insert(key);
  const auto found = set.find(3);
  set.erase(found);
  set.erase(set.begin());
  set.erase(std::prev(set.end()));
  return digest(set) + *set.rbegin();
}

long case_hash_tables(long a, long b) {
  std::unordered_map<long, long> map;
  map[a & 7] = b;
  map.emplace(14, 2);
  map[1] += 3;
  map.erase(b & 3);
  std::unordered_set<int> set;
  set.reserve(4);
  set.insert({5, 10, 3, int(a & 1)});
  long sum = 0;
  for (const auto& [key, value] : map) sum = 3 * sum + key + value;
  return sum + digest(set) + 100 * map.bucket_count() + 10000 * set.bucket_count();
}

long case_wrappers(long a, long b) {
  std::variant<char, long> either = a;
  if (b & 1) either = char(b);
  const std::function<long(long)> add = [a, shared = std::make_shared<long>(b)](long c) { return a + *shared + c; };
  const auto [first, second] = std::tuple(a > b ? std::optional(a) : std::nullopt, std::array<short, 3>{1, short(b), 3});
  return std::visit([](auto v) { return long(v); }, either) + add(first.value_or(5)) + digest(second);
}

long case_hash(long a, long b) {
  const long words[2] = {a, b};
  return std::_Hash_bytes(words, 11, 5);
}

static char storage[200];
long case_aligned_by_hand(long a, long b) {
  const auto rounded = [](void* p) { return reinterpret_cast<long*>((reinterpret_cast<std::uintptr_t>(p) + 63) & -64); };
  const std::unique_ptr<char[]> block(new char[16 + 63]);
  long *own = rounded(block.get()), *kept = rounded(storage);
  own[1] = a;
  kept[b & 7] += own[1];
  return kept[0] + reinterpret_cast<std::uintptr_t>(own) % 64;
}
