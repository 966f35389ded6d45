// The five papers' experiments, at their own parameters.
// Usage: bench_experiments FOLDER [INSTANCES [PREFIX OF THE STUDIES' NAMES]]
#include "application/application.hpp"
#include "study.hpp"

#include <iostream>

namespace bench {
namespace {

using entente::problem;
using enum measure;

std::vector<double> from_to(double first, double last, double step) {
  std::vector<double> all;
  while (first + (step * static_cast<double>(all.size())) < last + (step / 2))
    all.push_back(first + (step * static_cast<double>(all.size())));
  return all;
}

method by(const std::string& name, const std::string& algorithm, const std::string& search,
          const std::string& partition = "auto") {
  return {name, {.algorithm = algorithm, .search = search, .partition = partition}};
}

void add_afc_studies(std::vector<study>& all) {
  // An ABT agent tests its present value first, and the others filter all of theirs, as in their papers.
  const std::vector methods{by("AFC-tree", "afc-tree", "fc", "variable"),
                            by("AFC-ng", "afc-ng", "fc", "variable"), by("AFC", "afc", "fc", "variable"),
                            by("ABT", "abt", "bt", "variable")};
  for (const auto density : {0.2, 0.7}) {
    const auto make = [=](double p2, std::uint64_t seed) {
      return generated("uniform", {{"density", density}, {"tightness", p2}}, seed);
    };
    all.push_back({density < 0.5 ? "afc-sparse" : "afc-dense",
                   density < 0.5 ? "Uniform <20, 10, 0.2, p2>" : "Uniform <20, 10, 0.7, p2>",
                   "tightness p2",
                   from_to(0.1, 0.9, 0.05),
                   make,
                   methods,
                   {nccc, messages},
                   3});
  }
  all.push_back(
      {"afc-sensors",
       "Sensor-mobile <25, 5, 0.4, pv>",
       "visibility pv",
       from_to(0.1, 0.9, 0.05),
       [](double pv, std::uint64_t seed) { return generated("sensor-mobile", {{"visibility", pv}}, seed); },
       methods,
       {nccc, messages},
       0.5});
  all.push_back({"afc-meetings",
                 "Meetings <20, 9, 3, 2, 10, g>",
                 "grid g",
                 from_to(2, 22, 2),
                 [](double g, std::uint64_t seed) { return generated("meetings", {{"grid", g}}, seed); },
                 methods,
                 {nccc, messages},
                 0.5});
}

problem clustered(double n, double k, double c, std::array<double, 4> p1_p2_q1_q2, std::uint64_t seed) {
  const auto [p1, p2, q1, q2] = p1_p2_q1_q2;
  return generated("clustered",
                   {{"clusters", 5},
                    {"variables", n},
                    {"values", k},
                    {"connectivity", c},
                    {"link-density", p1},
                    {"density", p2},
                    {"link-tightness", q1},
                    {"tightness", q2}},
                   seed);
}

void add_cluster_studies(std::vector<study>& all) {
  const auto central = by("FC", "central", "fc");
  auto tree = by("DTS + Nogood-FC", "dts", "nogood-fc", "metis"), heuristic = by("DTH", "dth", "fc", "metis");
  tree.chosen.agents = heuristic.chosen.agents = 5;
  for (const auto percent : {10, 50, 90}) {
    // Each of the 81 instances is one combination of p1, p2, q1 and q2.
    const auto make = [=](double n, std::uint64_t seed) {
      const auto level = [&](std::uint64_t place) {
        return 0.1 + (0.4 * static_cast<double>(seed / place % 3));
      };
      return clustered(n, 5, percent / 100.0, {level(1) / 10, level(3), level(9), level(27)}, seed);
    };
    all.push_back({"nogood-fc-" + std::to_string(percent),
                   "Five clusters of n variables, " + std::to_string(percent) + "% of them linked",
                   "variables n",
                   from_to(5, 30, 5),
                   make,
                   {tree, central},
                   {nccc, milliseconds},
                   0.2,
                   81});
  }
  constexpr std::array usual{0.01, 0.2, 0.9, 0.3};
  all.push_back({"dth-variables",
                 "Clustered <5, n, 8, 0.2, 0.01, 0.2, 0.9, 0.3>",
                 "variables n",
                 from_to(10, 40, 10),
                 [=](double n, std::uint64_t seed) { return clustered(n, 8, 0.2, usual, seed); },
                 {heuristic, central},
                 {nccc, milliseconds},
                 0.3});
  all.push_back({"dth-values",
                 "Clustered <5, 15, d, 0.2, 0.01, 0.2, 0.9, 0.3>",
                 "values d",
                 from_to(5, 40, 7),
                 [=](double d, std::uint64_t seed) { return clustered(15, d, 0.2, usual, seed); },
                 {heuristic, central},
                 {nccc, milliseconds},
                 0.3});
  all.push_back(
      {"dth-tightness",
       "Clustered <5, 15, 10, 0.2, 0.01, 0.2, 0.9, q2>",
       "tightness q2",
       from_to(0.1, 0.9, 0.2),
       [](double q2, std::uint64_t seed) { return clustered(15, 10, 0.2, {0.01, 0.2, 0.9, q2}, seed); },
       {heuristic, central},
       {nccc, milliseconds},
       0.3});
}

void add_railway_studies(std::vector<study>& all) {
  const std::vector methods{by("DTS + TSA, by train", "dts", "tsa", "owner"),
                            by("DTS + TSA, random trees", "dts", "tsa", "tree"),
                            by("FC-path", "central", "fc-path")};
  const auto add = [&](const std::string& varied, const std::string& title, std::vector<double> values,
                       const entente::generators::arguments& fixed) {
    const auto make = [=](double value, std::uint64_t seed) {
      auto given = fixed;
      given[varied] = value;
      return generated("railway", std::move(given), seed);
    };
    all.push_back(
        {"railway-" + varied, title, varied, std::move(values), make, methods, {nccc, milliseconds}, 1, 4});
  };
  add("trains", "Railway <n, 5, 60>", {1, 2, 4, 8, 12, 20}, {});
  add("stations", "Railway <4, s, 60>", {5, 8, 11, 14}, {});
  add("frequency", "Railway <4, 10, f>", {15, 30, 45, 60}, {{"stations", 10}});
}

problem queens(double size, std::uint64_t /*seed*/) {
  problem board;
  for (std::size_t row = 0; row < static_cast<std::size_t>(size); ++row) {
    const auto queen =
        board.add_variable("q" + std::to_string(row), entente::range(1, static_cast<int>(size)));
    for (std::size_t above = 0; above < row; ++above)
      board.require(abs(queen - entente::variable{above}) != row - above);
  }
  for (std::size_t row = 0; row < board.variables().size(); ++row)
    for (std::size_t above = 0; above < row; ++above)
      board.require(entente::variable{row} != entente::variable{above});
  return board;
}

void add_coh_studies(std::vector<study>& all) {
  std::vector<method> methods;
  for (const std::string prefix : {"coh-", ""})
    for (const auto* search : {"gt", "bt", "fc", "rfla"})
      methods.push_back(by(prefix + search, "central", prefix + search));
  const auto random = [](double n, double c, double d, std::uint64_t seed) {
    return generated("inequalities", {{"variables", n}, {"constraints", c}, {"values", d}}, seed);
  };
  all.push_back({"coh-constraints",
                 "Inequalities <3, c, 20>, one solution",
                 "constraints c",
                 from_to(3, 15, 2),
                 [=](double c, std::uint64_t seed) { return random(3, c, 20, seed); },
                 methods,
                 {checks},
                 5,
                 100});
  all.push_back({"coh-wide",
                 "Inequalities <5, c, 10>, one solution",
                 "constraints c",
                 from_to(3, 15, 2),
                 [=](double c, std::uint64_t seed) { return random(5, c, 10, seed); },
                 methods,
                 {checks},
                 5,
                 100});
  all.push_back({"coh-values",
                 "Inequalities <3, 5, d>, one solution",
                 "values d",
                 from_to(5, 35, 5),
                 [=](double d, std::uint64_t seed) { return random(3, 5, d, seed); },
                 methods,
                 {checks},
                 5,
                 100});
  for (auto& each : methods) each.chosen.goal = entente::goal::count;
  all.push_back(
      {"coh-queens", "Queens, all solutions", "queens", from_to(4, 7, 1), queens, methods, {checks}, 20, 4});
}

}  // namespace
}  // namespace bench

int main(int count, char** arguments) try {
  const std::vector<std::string> given(arguments + 1, arguments + count);
  std::vector<bench::study> all;
  for (const auto add : {bench::add_afc_studies, bench::add_cluster_studies, bench::add_railway_studies,
                         bench::add_coh_studies})
    add(all);
  std::filesystem::create_directories(given.at(0));
  for (const auto& planned : all)
    if (given.size() < 3 || planned.name.starts_with(given[2]))
      conduct(planned, given.size() > 1 ? std::stoul(given[1]) : 25, given[0]);
} catch (const application::stopped& fault) {
  std::cerr << '\n' << to_string(fault.cause) << '\n';
  return 1;
} catch (const std::exception& fault) {
  std::cerr << "usage: bench_experiments FOLDER [INSTANCES [STUDY]] (" << fault.what() << ")\n";
  return 2;
}
