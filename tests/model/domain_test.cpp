#include <doctest/doctest.h>
#include <entente/model/domain.hpp>

#include <random>

using namespace entente;

TEST_CASE("a range of a billion values is one interval") {
  const auto wide = range(1, 1'000'000'000);
  CHECK(wide.size() == 1'000'000'000);
  CHECK(wide.intervals().size() == 1);
  CHECK(to_string(wide.without(domain::of({2, 1'000'000'000}))) == "1, 3..999999999");
}

TEST_CASE("set operations agree with membership") {
  std::mt19937 random{1};
  const auto any_domain = [&] {
    std::vector<integer> values(random() % 12);
    for (auto& number : values) number = static_cast<integer>(random() % 15) - 7;
    return domain::of(values);
  };
  for (int round = 0; round < 300; ++round) {
    const auto a = any_domain(), b = any_domain();
    CHECK(domain::of(a.values()) == a);
    for (integer n = -9; n <= 9; ++n) {
      CHECK(a.intersected(b).contains(n) == (a.contains(n) && b.contains(n)));
      CHECK(a.united(b).contains(n) == (a.contains(n) || b.contains(n)));
      CHECK(a.without(b).contains(n) == (a.contains(n) && !b.contains(n)));
      CHECK(a.shifted(2).contains(n) == a.contains(n - 2));
    }
  }
}

TEST_CASE("decimals are read and written exactly") {
  for (const auto* text : {"0", "-0.25", "12.5", "0.000000000000000001", "-1000000000000000000"})
    CHECK(to_string(decimal::parse(text).value()) == text);
  CHECK(to_string(decimal::parse("1.50e2").value()) == "150");
  CHECK(to_string(value{0.1}) == "0.1");
  CHECK(decimal{250, 3} == decimal{25, 2});
  for (const auto* text : {"", "-", ".", "1.2.3", "1e", "abc", "1e19", "1e-19", "1 "})
    CHECK_FALSE(decimal::parse(text));
}
