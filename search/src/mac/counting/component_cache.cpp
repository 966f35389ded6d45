#include "mac/counting/component_cache.hpp"

#include <algorithm>
#include <utility>

namespace entente::search::mac {
namespace {

std::uint32_t hash_of_key(std::string_view key) {
  return static_cast<std::uint32_t>(std::hash<std::string_view>{}(key));
}

}  // namespace

// A generation's keys are found by 32 bits.
component_cache::component_cache(std::size_t budget) : budget_{std::min<std::size_t>(budget, UINT32_MAX)} {}

std::size_t component_cache::generation::place_of(std::string_view key, std::uint32_t hash) const {
  for (std::size_t place = hash;; ++place) {
    place &= buckets.size() - 1;
    if (buckets[place].number == 0) return place;
    if (buckets[place].hash != hash) continue;
    const auto& found = entries[buckets[place].number - 1];
    if (std::string_view{keys}.substr(found.key_start, found.key_size) == key) return place;
  }
}

void component_cache::generation::double_buckets() {
  for (const auto moved : std::exchange(buckets, std::vector<bucket>(2 * buckets.size()))) {
    if (moved.number == 0) continue;
    auto place = moved.hash & (buckets.size() - 1);
    while (buckets[place].number != 0) place = (place + 1) & (buckets.size() - 1);
    buckets[place] = moved;
  }
}

std::size_t component_cache::generation::bytes() const {
  return (entries.size() * sizeof(entry)) + keys.size() + (buckets.size() * sizeof(bucket)) + bytes_of_counts;
}

const natural* component_cache::find(std::string_view key) const {
  const auto hash = hash_of_key(key);
  for (const auto* each : {&newer_, &older_}) {
    const auto number = each->buckets[each->place_of(key, hash)].number;
    if (number != 0 && !each->entries[number - 1].is_forgotten) return &each->entries[number - 1].count;
  }
  return nullptr;
}

void component_cache::remember(std::string_view key, natural count) {
  constexpr std::size_t allocators_share = 24;
  // The third is for the moment in which an array grows.
  if (newer_.bytes() + key.size() + count.bytes() > budget_ / 3)
    older_ = std::exchange(newer_, {.born = age()});
  if (2 * (newer_.entries.size() + 1) > newer_.buckets.size()) newer_.double_buckets();
  const auto hash = hash_of_key(key);
  const auto place = newer_.place_of(key, hash);
  newer_.bytes_of_counts += count.bytes() + allocators_share;
  newer_.entries.push_back({std::move(count), static_cast<std::uint32_t>(newer_.keys.size()),
                            static_cast<std::uint32_t>(key.size())});
  newer_.keys += key;
  newer_.buckets[place] = {hash, static_cast<std::uint32_t>(newer_.entries.size())};
}

void component_cache::forget(std::uint64_t from, std::uint64_t to) {
  for (auto* each : {&newer_, &older_})
    for (auto at = std::max(from, each->born); at < std::min(to, each->born + each->entries.size()); ++at)
      each->entries[at - each->born].is_forgotten = true;
}

}  // namespace entente::search::mac
