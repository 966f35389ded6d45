// Room for the product of two integers, so that a result can be tested before it is narrowed.
#pragma once

#include <entente/model/value.hpp>

namespace entente {

__extension__ using wide_integer = __int128;

inline constexpr int most_places = 18;

constexpr wide_integer magnitude_of(wide_integer number) { return number < 0 ? -number : number; }

constexpr integer power_of_ten(int exponent) {
  integer result = 1;
  for (int i = 0; i < exponent; ++i) result *= 10;
  return result;
}

}  // namespace entente
