#include "output.hpp"

#include "application/picture.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace railway {
namespace {

using application::point;
using application::width_of;

/// A spreadsheet would run a cell that begins like a formula.
std::string cell_of(const std::string& name) {
  const auto text = application::printable(name);
  const auto first = text.find_first_not_of(' ');
  std::string cell = first != std::string::npos && text.find_first_of("=+-@") == first ? "'" : "";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell.find_first_of("\",;") == std::string::npos ? cell : '"' + cell + '"';
}

class running_map {
public:
  running_map(const line& given, const timetable& planned) : line_{given} {
    for (const auto* trains : {&planned, &given.existing}) {
      for (const auto& each : *trains) {
        first_ = std::min(first_, each.calls.front().departure / hour_ * hour_);
        last_ = std::max(last_, (each.calls.back().arrival + hour_ - 1) / hour_ * hour_);
      }
    }
    first_ = std::min(first_, last_);
    const auto width = std::max(1000.0, 18 * static_cast<double>(planned.size() + given.existing.size()));
    tick_width_ = std::max(width / static_cast<double>(std::max(last_ - first_, hour_)),
                           72 / static_cast<double>(hour_));
    for (const auto& each : given.stations) left_ = std::max(left_, 24 + width_of(each.name));
    place_stations();
  }

  [[nodiscard]] point size() const { return {std::max(at(last_, 0).x + 40, 860.0), rows_.back() + 62}; }

  void draw_grid(application::picture& page) const {
    const auto bottom = line_.stations.size() - 1;
    for (auto time = first_; time <= last_; time += hour_) {
      page.line({at(time, 0), at(time, bottom)}, "stroke:#e3e8ee");
      page.label({{at(time, 0).x, rows_.back() + 46}}, application::clock_text(time / hour_ * 60), {},
                 "#5a6675");
    }
    for (std::size_t id = 0; id <= bottom; ++id) draw_station(page, id);
    page.text({16, 46},
              "Dotted lines are halts, red bands closures, black bars double track, and grey trains were "
              "there before.",
              "fill:#5a6675");
    page.reserve({0, 0}, {size().x, 52});
    page.reserve({0, top - 8}, {left_ - 2, rows_.back() + 8});
  }

  void draw_train(application::picture& page, const train& each, const std::string& colour) const {
    page.line(path_of(each), "stroke-width:1.6;stroke:" + colour, each.name);
  }

  /// Where it sets out, or else somewhere on its line.
  void name_train(application::picture& page, const train& each, const std::string& colour) const {
    constexpr double stride = 5;
    const auto path = path_of(each);
    const bool goes_down = each.calls[0].station < each.calls[1].station;
    std::vector<point> places{{path[0].x, path[0].y + (goes_down ? -10 : 10)}};
    for (std::size_t i = 1; i < path.size(); ++i) {
      const auto from = path[i - 1], to = path[i];
      const auto strides = static_cast<int>(std::abs(to.y - from.y) / stride);
      for (int taken = 1; taken <= strides; ++taken) {
        const auto share = static_cast<double>(taken) / strides;
        places.push_back({std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share)});
      }
    }
    page.label(places, each.name, {10}, colour);
  }

private:
  static constexpr double top = 80;

  /// To scale, except that two are never too close for their names.
  void place_stations() {
    constexpr double least_gap = 16;
    const auto& all = line_.stations;
    const auto height = std::max(480.0, 20 * static_cast<double>(all.size()));
    const auto scale = height / std::max(all.back().kilometre - all.front().kilometre, 1e-9);
    rows_.assign(all.size(), top);
    for (std::size_t id = 1; id < all.size(); ++id)
      rows_[id] = rows_[id - 1] + std::max((all[id].kilometre - all[id - 1].kilometre) * scale, least_gap);
  }

  void draw_station(application::picture& page, std::size_t id) const {
    const auto& each = line_.stations[id];
    page.line({at(first_, id), at(last_, id)},
              each.tracks == 1 ? "stroke:#d5dbe3;stroke-dasharray:2 4" : "stroke:#b9c2cd");
    page.text({left_ - 10, rows_[id] + 4}, each.name,
              each.tracks == 1 ? "text-anchor:end;fill:#6b7684" : "text-anchor:end");
    if (id > 0 && each.follows_double_track)
      page.line({{left_ - 4, rows_[id - 1]}, {left_ - 4, rows_[id]}}, "stroke:#1d2733;stroke-width:3",
                "double track");
    for (const auto [from, to] : each.closed)
      for (auto midnight = -line_.day(); midnight < last_; midnight += line_.day())
        if (midnight + to > first_ && midnight + from < last_)
          page.line({at(std::max(first_, midnight + from), id), at(std::min(last_, midnight + to), id)},
                    "stroke:#d0342c;stroke-opacity:0.3;stroke-width:7", "closed");
  }

  [[nodiscard]] std::vector<point> path_of(const train& each) const {
    std::vector<point> points;
    for (const auto& [station, arrival, departure] : each.calls)
      points.insert(points.end(), {at(arrival, station), at(departure, station)});
    return points;
  }

  [[nodiscard]] point at(integer time, std::size_t station) const {
    return {left_ + (static_cast<double>(time - first_) * tick_width_), rows_[station]};
  }

  const line& line_;
  integer hour_ = line_.ticks_in(60), first_ = INT64_MAX, last_ = 0;
  double tick_width_ = 1, left_ = 60;
  std::vector<double> rows_;
};

}  // namespace

std::string csv_of(const line& given, const timetable& planned) {
  std::string text = "train,station,arrival,departure\r\n";
  for (const auto& each : planned)
    for (const auto& here : each.calls)
      text += cell_of(each.name) + "," + cell_of(given.stations[here.station].name) + "," +
              (&here == &each.calls.front() ? "" : given.clock_text(here.arrival)) + "," +
              (&here == &each.calls.back() ? "" : given.clock_text(here.departure)) + "\r\n";
  return text;
}

void draw_running_map(const line& given, const timetable& planned, const std::string& title,
                      const std::string& file) {
  constexpr std::array colours{"#1f6fc5", "#c2570c", "#18864b", "#7b4bc4", "#0b8791", "#b3236b"};
  const running_map map{given, planned};
  application::picture page{map.size(), title};
  map.draw_grid(page);
  std::vector<std::pair<const train*, const char*>> trains;
  trains.reserve(planned.size() + given.existing.size());
  for (std::size_t id = 0; id < given.services.size(); ++id)
    for (int number = 0; number < given.services[id].trains; ++number)
      trains.emplace_back(&planned[trains.size()], colours[id % colours.size()]);
  for (const auto& each : given.existing) trains.emplace_back(&each, "#6b7684");
  for (const auto& [each, colour] : trains) map.draw_train(page, *each, colour);
  for (const auto& [each, colour] : trains) map.name_train(page, *each, colour);
  page.save(file);
}

}  // namespace railway
