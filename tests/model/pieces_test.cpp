#include <doctest/doctest.h>
#include <entente/model/constraints.hpp>

#include <entente/detail/model/pieces.hpp>

#include <algorithm>

using namespace entente;

TEST_CASE("a global constraint on pairs is lowered whole, but parties get only its pairs") {
  problem model;
  expressions x, y;
  for (std::size_t i = 0; i < 8; ++i)
    (i < 4 ? x : y).emplace_back(model.add_variable("v" + std::to_string(i), range(0, 3)));
  model.require(no_overlap(x, {1, 1, 1, 1}));
  model.require(all_different_except(y, {0}) && channel(x, y));
  CHECK(lower(model).constraints.size() == 3);
  const auto pieces = pieces_of(model);
  CHECK(std::ranges::count(pieces, 2U, [](const piece& part) { return part.scope.size(); }) == 6 + 6 + 16);
  CHECK(std::ranges::none_of(pieces, [](const piece& part) { return part.scope.size() > 2; }));
}
