#include "field.hpp"

#include "application/entry.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

namespace sensors {
namespace {

using application::entry;

constexpr double farthest = 1e9, finest = 1e-6;

bool lies_within(point one, point other, double reach) {
  // So that a distance that is exactly the reach counts, whatever the rounding.
  constexpr double tolerance = 1 + 1e-9;
  return std::hypot(one.x - other.x, one.y - other.y) <= reach * tolerance;
}

/// Where a ball between two walls is, had it come to `free` without them. One that starts outside goes on.
double bounced(double start, double free, double low, double high) {
  if (low >= high || start < low || start > high) return free;
  const auto folded = std::fmod(std::abs(free - low), 2 * (high - low));
  return low + std::min(folded, (2 * (high - low)) - folded);
}

point point_in(const entry& given) {
  const auto parts = given.items(2);
  return {parts[0].number(-farthest, farthest), parts[1].number(-farthest, farthest)};
}

target target_in(const entry& name, const entry& given) {
  given.with_keys({"at", "path", "velocity"});
  target moving{name.text(), {}};
  if (given.find("at") && given.find("path")) given.refuse("give 'at' or 'path', not both");
  for (const auto& step : given.items_of("path")) moving.path.push_back(point_in(step));
  if (moving.path.empty()) moving.path.push_back(point_in(given.at("at")));
  if (const auto velocity = given.find("velocity")) moving.velocity = point_in(*velocity);
  return moving;
}

}  // namespace

field::field(std::vector<sensor> all_sensors, std::vector<target> all_targets, double radio)
    : sensors_{std::move(all_sensors)},
      targets_{std::move(all_targets)},
      cell_size_{std::max(radio, finest)} {
  low_ = high_ = sensors_.at(0).at;
  for (const auto& each : sensors_) {
    cell_size_ = std::max(cell_size_, each.range);
    low_ = {std::min(low_.x, each.at.x), std::min(low_.y, each.at.y)};
    high_ = {std::max(high_.x, each.at.x), std::max(high_.y, each.at.y)};
  }
  cell_size_ *= 1.001;
  for (int id = 0; id < std::ssize(sensors_); ++id) cells_[cell_of(sensors_[id].at)].push_back(id);
  for (auto& each : sensors_) {
    if (radio > 0)
      for_each_near(each.at, [&](int other) {
        if (&sensors_[other] != &each && lies_within(each.at, sensors_[other].at, radio))
          each.links.push_back(other);
      });
    std::ranges::sort(each.links);
    each.links.erase(std::ranges::unique(each.links).begin(), each.links.end());
  }
}

field::cell field::cell_of(point at) const {
  return {std::llround(std::floor(at.x / cell_size_)), std::llround(std::floor(at.y / cell_size_))};
}

template <class Visit>
void field::for_each_near(point at, Visit visit) const {
  const auto [column, row] = cell_of(at);
  for (auto x = column - 1; x <= column + 1; ++x)
    for (auto near = cells_.lower_bound({x, row - 1});
         near != cells_.end() && near->first <= cell{x, row + 1}; ++near)
      std::ranges::for_each(near->second, visit);
}

point field::position(const target& moving, int step) const {
  if (step < std::ssize(moving.path)) return moving.path[step];
  const auto [x, y] = moving.path.back();
  const auto time = static_cast<double>(step + 1 - std::ssize(moving.path));
  return {bounced(x, x + (time * moving.velocity.x), low_.x, high_.x),
          bounced(y, y + (time * moving.velocity.y), low_.y, high_.y)};
}

std::vector<int> field::seeing(const target& moving, int step) const {
  constexpr std::size_t most_seeing = 200;
  const auto at = position(moving, step);
  std::vector<int> found;
  if (std::max(std::abs(at.x), std::abs(at.y)) > 3 * farthest) return found;
  for_each_near(at, [&](int id) {
    if (works(id, step) && lies_within(at, sensors_[id].at, sensors_[id].range)) found.push_back(id);
  });
  if (found.size() > most_seeing)
    application::refuse("more than the limit of 200 sensors see " + entente::in_quotes(moving.name));
  std::ranges::sort(found);
  return found;
}

std::vector<trio> field::trios_among(const std::vector<int>& seers) const {
  const auto keep_later_links = [&](int of, const std::vector<int>& among, std::vector<int>& kept) {
    kept.clear();
    std::ranges::set_intersection(std::span{std::ranges::upper_bound(among, of), among.end()},
                                  sensors_[of].links, std::back_inserter(kept));
  };
  std::vector<trio> all;
  std::vector<int> seconds, thirds;
  for (const auto first : seers) {
    keep_later_links(first, seers, seconds);
    for (const auto second : seconds) {
      keep_later_links(second, seconds, thirds);
      for (const auto third : thirds) all.push_back({first, second, third});
    }
  }
  return all;
}

bool field::may_see(int id, const target& moving, int steps) const {
  const auto reach = sensors_[id].range + (steps * std::hypot(moving.velocity.x, moving.velocity.y));
  return std::ranges::any_of(moving.path, [&](point at) { return lies_within(at, sensors_[id].at, reach); });
}

field read_field(const std::string& file) {
  const entry root{file};
  root.with_keys({"range", "radio", "sensors", "links", "targets"});
  std::vector<sensor> all;
  for (const auto& [name, given] : root.at("sensors").members()) {
    given.with_keys({"at", "range", "fails", "address"});
    const auto range = given.find("range") || !root.find("range") ? given.at("range") : root.at("range");
    all.push_back({name.text(), point_in(given.at("at")), range.number(finest, farthest)});
    if (const auto step = given.find("fails")) all.back().fails_at = step->whole_number(1, INT32_MAX) - 1;
    if (const auto address = given.find("address")) all.back().address = address->text();
  }
  if (all.empty()) root.at("sensors").refuse("a field needs at least one sensor");
  if (!root.find("radio") && !root.find("links"))
    root.refuse("say which sensors can talk, with 'radio' or 'links'");
  const auto names = application::names_of(all);
  for (const auto& link : root.items_of("links")) {
    const auto ends = link.items(2);
    const auto one = ends[0].one_of(names, "sensor"), other = ends[1].one_of(names, "sensor");
    if (one == other) link.refuse("a link needs two different sensors");
    all[one].links.push_back(static_cast<int>(other));
    all[other].links.push_back(static_cast<int>(one));
  }
  std::vector<target> targets;
  for (const auto& [name, given] : root.at("targets").members()) targets.push_back(target_in(name, given));
  return {std::move(all), std::move(targets), root.find("radio") ? root.at("radio").number(0, farthest) : 0};
}

field generate_field(int side, int mobiles, std::uint64_t seed) {
  constexpr double range = 2, link_chance = 0.6, speed = 0.15, steps_between_failures = 1000;
  constexpr int radio = 3;
  std::mt19937_64 random{seed};
  const auto share = [&] { return std::ldexp(static_cast<double>(random() >> 11U), -53); };
  std::vector<sensor> all;
  for (int id = 0; id < side * side; ++id) {
    const auto row = id / side, column = id % side;
    all.push_back({"s" + std::to_string(id + 1),
                   {static_cast<double>(column), static_cast<double>(row)},
                   range,
                   1 + static_cast<int>(-steps_between_failures * std::log1p(-share()))});
    for (auto y = std::max(row - radio, 0); y <= row; ++y) {
      for (auto x = std::max(column - radio, 0); x <= std::min(column + radio, side - 1); ++x) {
        const auto other = (y * side) + x;
        if (other >= id || !lies_within(all[id].at, all[other].at, radio) || share() >= link_chance) continue;
        all[id].links.push_back(other);
        all[other].links.push_back(id);
      }
    }
  }
  std::vector<target> targets;
  for (int id = 0; id < mobiles; ++id) {
    const point start{share() * (side - 1), share() * (side - 1)};
    const auto heading = 2 * std::numbers::pi * share();
    targets.push_back(
        {"t" + std::to_string(id + 1), {start}, {speed * std::cos(heading), speed * std::sin(heading)}});
  }
  return {std::move(all), std::move(targets), 0};
}

}  // namespace sensors
