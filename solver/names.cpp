// The tables of spellings.
#include "solver/names.h"

#include <fmt/core.h>

#include <array>

namespace handoff {
namespace {

using namespace std::string_view_literals;

constexpr auto spellings(Verdict) { return std::array{"verified"sv, "violated"sv, "unknown"sv}; }

constexpr auto spellings(ViolationKind) {
  return std::array{
      "unsafe-access"sv, "missing-ownership"sv, "assertion"sv, "not-linearizable"sv, "footprint"sv,
      "imprecise"sv,     "not-extension"sv,     "frame"sv,     "unbalanced"sv,       "data-race"sv,
      "hang"sv,          "not-lock-free"sv,     "leak"sv};
}

constexpr auto spellings(UnknownReason) {
  return std::array{"time"sv,     "memory"sv,      "solver"sv, "specification-cut"sv,
                    "vacuity"sv,  "interrupted"sv, "limit"sv,  "not-applicable"sv,
                    "internal"sv, "loop-cut"sv};
}

constexpr auto spellings(Property) {
  return std::array{"terminates"sv, "lock_free"sv, "leak_free"sv};
}

constexpr auto spellings(MemoryModel) { return std::array{"sc"sv, "c11"sv, "tso"sv}; }

template <class Enum>
std::string_view spelling(Enum value) {
  return spellings(value).at(std::size_t(value));
}

} // namespace

std::string_view name_of(Verdict verdict) { return spelling(verdict); }
std::string_view name_of(ViolationKind kind) { return spelling(kind); }
std::string_view name_of(UnknownReason reason) { return spelling(reason); }
std::string_view name_of(Property property) { return spelling(property); }
std::string_view name_of(MemoryModel model) { return spelling(model); }

template <class Enum>
std::optional<Enum> from_name(std::string_view name) {
  constexpr auto names = spellings(Enum{});
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) return std::nullopt;
  return Enum(found - names.begin());
}

template std::optional<MemoryModel> from_name(std::string_view);
template std::optional<Property> from_name(std::string_view);
template std::optional<Verdict> from_name(std::string_view);
template std::optional<ViolationKind> from_name(std::string_view);
template std::optional<UnknownReason> from_name(std::string_view);

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string describe(const Bounds& bounds) {
  return fmt::format("{}, {}, unroll {}", counted(bounds.threads, "thread"),
                     counted(bounds.calls, "call"), bounds.unroll);
}

} // namespace handoff
