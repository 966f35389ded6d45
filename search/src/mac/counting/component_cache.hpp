// The counts of components, by their whole keys: a hash alone could give a wrong count. When the newer of two
// generations has filled its share of the budget, the older one is forgotten.
#pragma once

#include <entente/detail/model/natural.hpp>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace entente::search::mac {

class component_cache {
public:
  explicit component_cache(std::size_t budget);

  /// Null if it is not known. It is good until the next `remember`.
  [[nodiscard]] const natural* find(std::string_view key) const;
  void remember(std::string_view key, natural count);
  /// How many counts were remembered so far.
  [[nodiscard]] std::uint64_t age() const { return newer_.born + newer_.entries.size(); }
  /// Forgets those that were remembered between these ages.
  void forget(std::uint64_t from, std::uint64_t to);
  [[nodiscard]] std::size_t bytes() const { return newer_.bytes() + older_.bytes(); }

private:
  struct entry {
    natural count;
    std::uint32_t key_start, key_size;
    bool is_forgotten = false;
  };
  struct bucket {
    std::uint32_t hash = 0;
    /// One more than its entry's place, or 0 if it has none.
    std::uint32_t number = 0;
  };
  struct generation {
    std::uint64_t born = 0;
    std::vector<entry> entries = {};
    std::string keys = {};
    /// With open addressing. Their number is a power of two, and half of them are empty.
    std::vector<bucket> buckets = std::vector<bucket>(2);
    std::size_t bytes_of_counts = 0;

    /// The key's bucket, or the empty one where it belongs.
    [[nodiscard]] std::size_t place_of(std::string_view key, std::uint32_t hash) const;
    void double_buckets();
    [[nodiscard]] std::size_t bytes() const;
  };

  std::size_t budget_;
  generation newer_, older_;
};

}  // namespace entente::search::mac
