// The engine's domains, as those of the block's variables.
#pragma once

#include "mac/core/store.hpp"

#include <entente/detail/search/block.hpp>

#include <optional>
#include <string>

namespace entente::search::mac {

/// Appends a number to a cache key, in as few bytes as it needs. No number's bytes begin another's.
inline void put_number(std::uint64_t number, std::string& key) {
  for (; number >= 0x80U; number >>= 7U) key.push_back(static_cast<char>(number | 0x80U));
  key.push_back(static_cast<char>(number));
}

inline void put_signed(integer number, std::string& key) {
  const auto doubled = static_cast<std::uint64_t>(number) << 1U;
  put_number(number < 0 ? ~doubled : doubled, key);
}

/// A bounds variable's domain is what lies between its bounds of the one that it was declared with.
class block_domains {
public:
  /// The block and the store outlive it.
  block_domains(const block& local, const store& domains, std::vector<view> views)
      : declared_{local.domains}, store_{domains}, views_{std::move(views)} {}

  [[nodiscard]] std::size_t variable_count() const { return declared_.size(); }
  [[nodiscard]] view view_of(variable_id id) const { return views_[id]; }
  [[nodiscard]] integer min(variable_id id) const { return store_.min(views_[id].x) + views_[id].offset; }
  [[nodiscard]] integer max(variable_id id) const { return store_.max(views_[id].x) + views_[id].offset; }
  [[nodiscard]] bool is_fixed(variable_id id) const { return store_.is_fixed(views_[id].x); }
  [[nodiscard]] interval declared_bounds(variable_id id) const {
    return {declared_[id].min(), declared_[id].max()};
  }

  [[nodiscard]] bool contains(variable_id id, integer number) const {
    const auto [x, offset] = views_[id];
    return store_.contains(x, number - offset) &&
           (!store_.is_bounds_var(x) || declared_[id].contains(number));
  }

  [[nodiscard]] std::uint64_t size(variable_id id) const {
    if (!store_.is_bounds_var(views_[id].x)) return store_.size(views_[id].x);
    return declared_[id].intersected(range(min(id), max(id))).size();
  }

  /// The least value that is at least `from`.
  [[nodiscard]] std::optional<integer> first_from(variable_id id, integer from) const {
    const auto [x, offset] = views_[id];
    if (!store_.is_bounds_var(x)) {
      for (auto place = store_.count_below(x, from - offset); place < store_[x].count; ++place)
        if (store_.has_place(x, place)) return store_.value_at(x, place) + offset;
      return {};
    }
    from = std::max(from, min(id));
    const auto& parts = declared_[id].intervals();
    const auto part = std::ranges::lower_bound(parts, from, {}, &interval::high);
    if (part == parts.end() || std::max(from, part->low) > max(id)) return {};
    return std::max(from, part->low);
  }

  void describe(variable_id id, std::string& key) const {
    const auto x = views_[id].x;
    for (const auto bits : store_.bits(x)) put_number(bits, key);
    if (!store_.is_bounds_var(x)) return;
    put_signed(store_.min(x), key);
    put_signed(store_.max(x), key);
  }

private:
  const std::vector<domain>& declared_;
  const store& store_;
  std::vector<view> views_;
};

}  // namespace entente::search::mac
