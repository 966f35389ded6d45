#include "mac/propagators/shared_values.hpp"

namespace entente::search::mac {

shared_values::shared_values(const store& domains, std::vector<view> items) : items_{std::move(items)} {
  std::vector<interval> parts;
  for (const auto [x, offset] : items_) {
    const auto& shape = domains[x];
    const auto own =
        shape.sparse.empty() ? range(shape.base, shape.base + shape.count - 1) : domain::of(shape.sparse);
    for (const auto [low, high] : own.intervals()) parts.push_back({low + offset, high + offset});
  }
  values_ = domain::of_intervals(std::move(parts)).values();
  shifts_.reserve(items_.size());
  for (const auto [x, offset] : items_) {
    const auto first = position_of(domains.value_at(x, 0) + offset),
               last = position_of(domains.value_at(x, domains[x].count - 1) + offset);
    shifts_.push_back(last - first + 1 == domains[x].count ? first : none);
  }
}

bool shared_values::meets(const store& domains, const set& given, index item) const {
  const auto bits = domains.bits(items_[item].x);
  for (index which = 0; which < bits.size(); ++which)
    if (within(domains, given, item, which, bits[which]) != 0) return true;
  return false;
}

void shared_values::say_within(const store& domains, const set& given, index item, lits& out) const {
  const auto& shape = domains[items_[item].x];
  for (index which = 0; which < shape.words; ++which) {
    const auto root = domains.root(shape.slot + which);
    out.push_back(
        {shape.slot + which, domains.kind(shape.slot), root & ~within(domains, given, item, which, root)});
  }
}

}  // namespace entente::search::mac
