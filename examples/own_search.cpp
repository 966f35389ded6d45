// An application adds a constraint and a search of its own, without changing the library.
#include <entente/entente.hpp>

#include <iostream>
#include <numeric>

namespace {

/// Backtracking that tries the largest values first.
bool extend(entente::block_view& block, std::vector<entente::integer>& codes) {
  if (codes.size() == block.size()) return true;
  auto values = block.codes(codes.size()).values();
  for (; !values.empty() && !block.is_stopped(); values.pop_back()) {
    codes.push_back(values.back());
    if (block.admits(codes) && extend(block, codes)) return true;
    codes.pop_back();
  }
  return false;
}

}  // namespace

int main() {
  entente::problem gears;
  const auto small = gears.add_variable("small", entente::range(10, 20), gears.add_agent("motor"));
  const auto large = gears.add_variable("large", entente::range(40, 60), gears.add_agent("axle"));
  gears.require(large >= 3 * small);
  // Teeth wear evenly when their numbers share no factor.
  gears.require({small, large}, [](std::span<const entente::value> teeth) {
    return std::gcd(teeth[0].as_integer(), teeth[1].as_integer()) == 1;
  });

  entente::options chosen{.search = "largest-first"};
  chosen.custom_searches["largest-first"] = [](entente::block_view& block) {
    std::vector<entente::integer> codes;
    return extend(block, codes) ? std::optional{codes} : std::nullopt;
  };
  const auto found = entente::solve(gears, chosen);
  if (!found || !found->solution) return 1;
  std::cout << to_string((*found->solution)[small]) << " and " << to_string((*found->solution)[large])
            << " teeth\n";
}
