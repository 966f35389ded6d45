#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace entente {

/// A count of any size. Sums and products are all that counting needs, so the core links no library for it.
class natural {
public:
  natural(std::uint64_t number = 0);

  /// Empty unless the text is all digits.
  static std::optional<natural> parse(std::string_view digits);

  friend bool operator==(const natural& left, const natural& right) = default;
  natural& operator+=(const natural& other);
  natural& operator*=(const natural& other);
  [[nodiscard]] bool is_zero() const { return limbs_.empty(); }
  [[nodiscard]] std::string digits() const;
  /// Infinite where it is too large.
  [[nodiscard]] double approximation() const;
  /// What it holds outside of itself.
  [[nodiscard]] std::size_t bytes() const { return limbs_.capacity() * sizeof(std::uint32_t); }

private:
  static constexpr std::uint64_t base = 1'000'000'000;

  /// The least significant first, and none for zero.
  std::vector<std::uint32_t> limbs_;
};

}  // namespace entente
