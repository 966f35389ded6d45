#include "study.hpp"

#include "application/application.hpp"
#include "application/picture.hpp"

#include <algorithm>
#include <cmath>
#include <future>
#include <iomanip>
#include <iostream>
#include <sstream>

namespace bench {
namespace {

using application::point;

constexpr std::array measure_names{"NCCC", "messages", "checks", "milliseconds"};

struct means {
  std::array<double, measure_names.size()> of{};
  double undecided = 0;
};

/// By the parameter's value, then by method.
using results = std::vector<std::vector<means>>;

std::string rounded(double number) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(number < 10 && number != std::floor(number) ? 2 : 0) << number;
  return text.str();
}

std::vector<means> run_instance(const study& planned, double value, std::uint64_t instance) {
  const auto model = planned.make(value, instance);
  std::vector<means> all;
  std::optional<entente::status> known;
  for (auto [name, chosen] : planned.methods) {
    chosen.threads = 1;
    chosen.seed = instance;
    chosen.time_limit = std::chrono::duration<double>{planned.time_limit};
    auto found = application::require(solve(model, chosen));
    const bool is_decided = found.status != entente::status::unknown;
    if (is_decided && std::exchange(known, found.status).value_or(found.status) != found.status)
      application::refuse(name + " disagrees");
    // The paper builds the tree beforehand, and does not count that.
    for (const auto* type : {"greet", "elect", "token"})
      found.stats.messages -= found.stats.messages_by_type[type];
    const auto& stats = found.stats;
    all.push_back({{static_cast<double>(stats.nccc), static_cast<double>(stats.messages),
                    static_cast<double>(stats.checks), stats.seconds * 1000},
                   is_decided ? 0.0 : 1.0});
  }
  return all;
}

results run_all(const study& planned, std::size_t instances) {
  results all(planned.values.size(), std::vector<means>(planned.methods.size()));
  const auto total = planned.values.size() * instances;
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  const auto work = [&] {
    for (auto job = next++; job < total; job = next++) {
      const auto found = run_instance(planned, planned.values[job / instances], job % instances);
      const std::lock_guard lock{mutex};
      for (std::size_t which = 0; auto& sum : all[job / instances]) {
        for (std::size_t kind = 0; kind < sum.of.size(); ++kind)
          sum.of[kind] += found[which].of[kind] / static_cast<double>(instances);
        sum.undecided += found[which++].undecided / static_cast<double>(instances);
      }
      std::cerr << '\r' << planned.name << ": " << job + 1 << " of " << total << " problems" << std::flush;
    }
  };
  std::vector<std::future<void>> workers(std::max(std::thread::hardware_concurrency(), 1U));
  for (auto& each : workers) each = std::async(std::launch::async, work);
  for (auto& each : workers) each.get();
  std::cerr << '\n';
  return all;
}

void print_table(const study& planned, const results& all, measure kind) {
  std::cout << "\n"
            << planned.title << ": " << measure_names[static_cast<int>(kind)]
            << " (and the share without an answer)\n\n| " << planned.parameter;
  for (const auto& each : planned.methods) std::cout << " | " << each.name;
  std::cout << " |\n|---";
  for (std::size_t column = 0; column < planned.methods.size(); ++column) std::cout << "|---";
  for (std::size_t row = 0; row < all.size(); ++row) {
    std::cout << "|\n| " << rounded(planned.values[row]) << ' ';
    for (const auto& cell : all[row])
      std::cout << "| " << rounded(cell.of[static_cast<int>(kind)])
                << (cell.undecided > 0 ? " (" + rounded(std::round(100 * cell.undecided)) + "%) " : " ");
  }
  std::cout << "|\n" << std::flush;
}

constexpr point panel{360, 220};
constexpr std::array colours{"#1f6fc5", "#c2570c", "#18864b", "#7b4bc4"};

std::string stroke_of(std::size_t method) {
  return std::string{"stroke-width:2;stroke:"} + colours[method % colours.size()] +
         (method < colours.size() ? "" : ";stroke-dasharray:5 3");
}

void draw_panel(application::picture& page, point corner, const study& planned, const results& all,
                int kind) {
  const auto height_of = [&](const means& cell) { return std::log10(std::max(cell.of[kind], 1.0)); };
  double low = INFINITY, high = 0;
  for (const auto& row : all) {
    for (const auto& cell : row) {
      low = std::min(low, std::floor(height_of(cell)));
      high = std::max(high, std::floor(height_of(cell)) + 1);
    }
  }
  const auto at = [&](double value, double height) {
    return point{corner.x + (panel.x * (value - planned.values.front()) /
                             (planned.values.back() - planned.values.front())),
                 corner.y + (panel.y * (high - height) / (high - low))};
  };
  page.text({corner.x, corner.y - 8}, measure_names[kind], "font-weight:bold");
  for (auto power = std::lround(low); power <= std::lround(high); ++power) {
    const auto left = at(planned.values.front(), static_cast<double>(power));
    page.line({left, {left.x + panel.x, left.y}}, "stroke:#e3e8ee");
    page.text({left.x - 6, left.y + 4}, "1e" + std::to_string(power), "text-anchor:end;fill:#5a6675");
  }
  for (std::size_t row = 0; row < all.size(); row += 1 + (all.size() / 10))
    page.text({at(planned.values[row], low).x, corner.y + panel.y + 16}, rounded(planned.values[row]),
              "text-anchor:middle;fill:#5a6675");
  page.text({corner.x + (panel.x / 2), corner.y + panel.y + 34}, planned.parameter, "text-anchor:middle");
  for (std::size_t which = 0; which < planned.methods.size(); ++which) {
    std::vector<point> curve;
    for (std::size_t row = 0; row < all.size(); ++row) {
      curve.push_back(at(planned.values[row], height_of(all[row][which])));
      if (all[row][which].undecided > 0)
        page.dot(curve.back(), 4, "fill:none;" + stroke_of(which % colours.size()));
    }
    page.line(curve, stroke_of(which));
  }
}

void draw(const study& planned, const results& all, const std::filesystem::path& file) {
  const auto legend = 56 + (static_cast<double>(planned.measures.size()) * (panel.x + 64));
  application::picture page{{legend + 190, panel.y + 110}, planned.title};
  for (double x = 56; const auto kind : planned.measures)
    draw_panel(page, {std::exchange(x, x + panel.x + 64), 64}, planned, all, static_cast<int>(kind));
  auto y = 72.0;
  for (std::size_t which = 0; which < planned.methods.size(); ++which, y += 20) {
    page.line({{legend - 40, y}, {legend - 16, y}}, stroke_of(which));
    page.text({legend - 10, y + 4}, planned.methods[which].name);
  }
  page.dot({legend - 28, y + 6}, 4, "fill:none;stroke:#5a6675;stroke-width:2");
  page.text({legend - 10, y + 10}, "some runs without an answer", "fill:#5a6675");
  page.save(file);
}

}  // namespace

entente::problem generated(std::string_view family, entente::generators::arguments given,
                           std::uint64_t seed) {
  const auto all = entente::generators::families();
  return application::require(
      generate(*std::ranges::find(all, family, &entente::generators::family::name), std::move(given), seed));
}

void conduct(const study& planned, std::size_t instances, const std::filesystem::path& folder) {
  const auto all = run_all(planned, planned.instances != 0 ? planned.instances : instances);
  for (const auto kind : planned.measures) print_table(planned, all, kind);
  draw(planned, all, folder / (planned.name + ".svg"));
}

}  // namespace bench
