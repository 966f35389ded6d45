// Two people agree on the hour of a review.
#include <entente/entente.hpp>

#include <iostream>

int main() {
  using namespace std::chrono_literals;

  entente::problem week;
  const auto ann = week.add_agent("ann"), bob = week.add_agent("bob");
  const auto a = week.add_variable("ann_review", entente::range(9, 16), ann);
  const auto b = week.add_variable("bob_review", {10, 11, 15}, bob);
  week.require(a == b);
  week.require(abs(a - 12) >= 3, "not around lunch");

  const auto result = entente::solve(week, {.time_limit = 2s});
  if (!result || !result->solution) {
    std::cerr << (result ? std::string{to_string(result->status)} : to_string(result.error())) << '\n';
    return 1;
  }
  std::cout << "The review is at " << (*result->solution)[a].as_integer() << ":00\n";
}
