#include "output.hpp"

#include "application/picture.hpp"

#include <algorithm>

namespace railway {
namespace {

using application::clock_text;
using application::point;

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
        first_ = std::min(first_, each.calls.front().departure / 60 * 60);
        last_ = std::max(last_, (each.calls.back().arrival + 59) / 60 * 60);
      }
    }
    first_ = std::min(first_, last_);
    minute_width_ = std::max(1000 / static_cast<double>(std::max<integer>(last_ - first_, 60)), 1.2);
    for (const auto& each : given.stations)
      left_ = std::max(left_, 24 + (7 * static_cast<double>(std::min<std::size_t>(each.name.size(), 40))));
    height_ = std::max(420.0, 20 * static_cast<double>(given.stations.size()));
  }

  [[nodiscard]] point size() const { return {at(last_, 0).x + 40, top + height_ + 50}; }

  void draw_grid(application::picture& page) const {
    const auto bottom = line_.stations.size() - 1;
    for (auto time = first_; time <= last_; time += 60) {
      page.line({at(time, 0), at(time, bottom)}, "stroke:#e3e8ee");
      page.text({at(time, 0).x, top + height_ + 36}, clock_text(time), "text-anchor:middle;fill:#5a6675");
    }
    for (std::size_t id = 0; id <= bottom; ++id) {
      const auto& each = line_.stations[id];
      page.line({at(first_, id), at(last_, id)},
                each.tracks == 1 ? "stroke:#d5dbe3;stroke-dasharray:2 4" : "stroke:#b9c2cd");
      page.text({left_ - 10, at(first_, id).y + 4}, each.name,
                each.tracks == 1 ? "text-anchor:end;fill:#7c8794" : "text-anchor:end");
      if (id > 0 && each.follows_double_track)
        page.line({{left_ - 4, at(first_, id - 1).y}, {left_ - 4, at(first_, id).y}},
                  "stroke:#1d2733;stroke-width:3", "double track");
      for (const auto [from, to] : each.closed)
        for (integer midnight = -application::minutes_a_day; midnight < last_;
             midnight += application::minutes_a_day)
          if (midnight + to > first_ && midnight + from < last_)
            page.line({at(std::max(first_, midnight + from), id), at(std::min(last_, midnight + to), id)},
                      "stroke:#d0342c;stroke-opacity:0.3;stroke-width:7", "closed");
    }
    page.text({16, 46},
              "Dotted lines are halts, red bands closures, black bars double track, and grey trains were "
              "there before.",
              "fill:#5a6675");
  }

  void draw_train(application::picture& page, const train& each, const std::string& colour) const {
    std::vector<point> points;
    for (const auto& [station, arrival, departure] : each.calls)
      points.insert(points.end(), {at(arrival, station), at(departure, station)});
    page.line(points, "stroke-width:1.6;stroke:" + colour, each.name);
    const bool goes_down = each.calls[0].station < each.calls[1].station;
    page.text({points[0].x, points[0].y + (goes_down ? -6 : 15)}, each.name,
              "text-anchor:middle;font-size:10px;fill:" + colour);
  }

private:
  static constexpr double top = 80;

  [[nodiscard]] point at(integer time, std::size_t station) const {
    const auto start = line_.stations.front().kilometre,
               length = std::max(line_.stations.back().kilometre - start, 1e-9);
    return {left_ + (static_cast<double>(time - first_) * minute_width_),
            top + ((line_.stations[station].kilometre - start) / length * height_)};
  }

  const line& line_;
  integer first_ = INT32_MAX, last_ = 0;
  double minute_width_ = 1, left_ = 60, height_ = 0;
};

}  // namespace

std::string csv_of(const line& given, const timetable& planned) {
  std::string text = "train,station,arrival,departure\r\n";
  for (const auto& each : planned)
    for (const auto& here : each.calls)
      text += cell_of(each.name) + "," + cell_of(given.stations[here.station].name) + "," +
              (&here == &each.calls.front() ? "" : clock_text(here.arrival)) + "," +
              (&here == &each.calls.back() ? "" : clock_text(here.departure)) + "\r\n";
  return text;
}

void draw_running_map(const line& given, const timetable& planned, const std::string& title,
                      const std::string& file) {
  constexpr std::array colours{"#1f6fc5", "#c2570c", "#18864b", "#7b4bc4", "#0b8791", "#b3236b"};
  const running_map map{given, planned};
  application::picture page{map.size(), title};
  map.draw_grid(page);
  for (const auto& each : given.existing) map.draw_train(page, each, "#7c8794");
  auto next = planned.begin();
  for (std::size_t id = 0; id < given.services.size(); ++id)
    for (int number = 0; number < given.services[id].trains; ++number)
      map.draw_train(page, *next++, colours[id % colours.size()]);
  page.save(file);
}

}  // namespace railway
