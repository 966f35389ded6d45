#include <entente/search/strategy.hpp>

#include "mac/mac.hpp"

#include <array>

namespace entente::search {

std::span<const strategy_entry> strategies() {
  static constexpr std::array table{
      strategy_entry{"mac", "arc consistency with learned nogoods and restarts", make_mac},
  };
  return table;
}

}  // namespace entente::search
