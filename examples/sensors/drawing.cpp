#include "drawing.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace sensors {
namespace {

using application::font;
using application::picture;
using application::width_of;

constexpr const char *idle = "fill:#b9c2cd", *busy = "fill:#1f6fc5", *dead = "fill:#fff;stroke:#1d2733",
                     *seen = "fill:#18864b", *missed = "fill:#d0342c";

/// A long name loses its middle, since names often differ only at one end.
std::string shortened(const std::string& name) {
  constexpr std::size_t kept = 16;
  if (name.size() <= (2 * kept) + 3) return name;
  auto head = kept, tail = name.size() - kept;
  const auto is_within_letter = [&](std::size_t at) {
    return (static_cast<unsigned char>(name[at]) & 0xC0U) == 0x80;
  };
  while (head > 0 && is_within_letter(head)) --head;
  while (is_within_letter(tail)) ++tail;
  return name.substr(0, head) + "\u2026" + name.substr(tail);
}

class field_map {
public:
  field_map(const field& watched, int step, const coverage& tracked)
      : field_{watched},
        step_{step},
        tracked_{tracked},
        low_{watched.corners().first},
        high_{watched.corners().second} {
    for (const auto& moving : watched.targets()) {
      const auto [x, y] = watched.position(moving, step);
      low_ = {std::min(low_.x, x), std::min(low_.y, y)};
      high_ = {std::max(high_.x, x), std::max(high_.y, y)};
    }
    const auto side =
        std::clamp(52 * std::sqrt(static_cast<double>(watched.sensors().size())), 640.0, 4000.0);
    scale_ = side / std::max({high_.x - low_.x, high_.y - low_.y, 1e-6});
  }

  [[nodiscard]] point size() const {
    return {std::max(place(high_).x + margin, 720.0), place(low_).y + margin};
  }

  void draw_legend(picture& page) const {
    double x = 22;
    for (const auto& [style, meaning] : {std::pair{idle, "idle sensor"},
                                         {busy, "tracking sensor"},
                                         {dead, "failed sensor"},
                                         {seen, "covered target"},
                                         {missed, "uncovered target"}}) {
      page.dot({x, 46}, 5, style);
      page.text({x + 9, 50}, meaning);
      x += width_of(meaning) + 30;
    }
    page.reserve({0, 0}, {size().x, 56});
  }

  void draw_links(picture& page) const {
    const auto& all = field_.sensors();
    for (std::size_t id = 0; is_small() && id < all.size(); ++id)
      for (const std::size_t other : all[id].links)
        if (other > id) page.line({place(all[id].at), place(all[other].at)}, "stroke:#e3e8ee");
    for (std::size_t id = 0; id < tracked_.size(); ++id) {
      const auto& three = tracked_[id];
      if (!three) continue;
      std::vector<point> corners;
      for (const auto own : *three)
        page.line({corners.emplace_back(place(all[own].at)), target_at(id)}, "stroke:#18864b");
      page.shape(corners, "fill:#1f6fc5;fill-opacity:0.12");
    }
  }

  void draw_dots(picture& page) const {
    const auto dot = [&](point at, double radius, const char* style, const std::string& name) {
      page.dot(at, radius, style, name);
      page.reserve({at.x - radius, at.y - radius}, {at.x + radius, at.y + radius});
    };
    const auto& all = field_.sensors();
    std::vector<const char*> styles(all.size(), idle);
    for (const auto& three : tracked_)
      if (three)
        for (const auto own : *three) styles[own] = busy;
    for (int id = 0; id < std::ssize(all); ++id)
      dot(place(all[id].at), sensor_radius, field_.works(id, step_) ? styles[id] : dead, all[id].name);
    for (std::size_t id = 0; id < tracked_.size(); ++id)
      dot(target_at(id), target_radius, tracked_[id] ? seen : missed, field_.targets()[id].name);
  }

  /// The most wanted come first, since a name that finds no room is left to its dot's tip.
  void draw_names(picture& page) const {
    const bool are_few = tracked_.size() <= 40;
    for (const bool is_covered : {false, true})
      for (std::size_t id = 0; id < tracked_.size() && (are_few || !is_covered); ++id)
        if (tracked_[id].has_value() == is_covered)
          draw_name(page, target_at(id), field_.targets()[id].name, {are_few ? 12.0 : 10.0, are_few},
                    is_covered ? "#12663a" : "#b02a23");
    if (is_small())
      for (const auto& each : field_.sensors()) draw_name(page, place(each.at), each.name, {10}, "#5a6675");
  }

private:
  static constexpr double margin = 44, top = 92, sensor_radius = 3.5, target_radius = 5.5;

  /// Beside its dot, or else further off, with a line to it.
  static void draw_name(picture& page, point at, const std::string& name, font face,
                        const std::string& colour) {
    constexpr std::array<point, 8> directions{
        {{0, -1}, {0, 1}, {1, 0}, {-1, 0}, {1, -1}, {-1, -1}, {1, 1}, {-1, 1}}};
    const auto words = shortened(name);
    std::vector<point> places, ends;
    for (const double gap : {target_radius + 2, 16.0, 26.0, 38.0, 54.0, 72.0}) {
      for (const auto [x, y] : directions) {
        const auto reach = x != 0 && y != 0 ? gap / std::numbers::sqrt2 : gap;
        const auto end = ends.emplace_back(point{at.x + (x * reach), at.y + (y * reach)});
        places.push_back({end.x + (x * width_of(words, face) / 2), end.y + (y * 0.6 * face.size)});
      }
    }
    if (const auto chosen = page.label(places, words, face, colour); chosen && *chosen >= directions.size())
      page.line({at, ends[*chosen]}, "stroke-width:0.6;stroke:" + colour);
  }

  [[nodiscard]] bool is_small() const { return field_.sensors().size() <= 60; }
  [[nodiscard]] point place(point at) const {
    return {margin + ((at.x - low_.x) * scale_), top + ((high_.y - at.y) * scale_)};
  }
  [[nodiscard]] point target_at(std::size_t id) const {
    return place(field_.position(field_.targets()[id], step_));
  }

  const field& field_;
  int step_;
  const coverage& tracked_;
  point low_, high_;
  double scale_ = 1;
};

}  // namespace

void draw_field(const field& watched, int step, const coverage& tracked, const std::string& file) {
  const field_map map{watched, step, tracked};
  picture page{map.size(), "Step " + std::to_string(step + 1) + ": " +
                               std::to_string(number_covered(tracked)) + " of " +
                               std::to_string(tracked.size()) + " targets covered"};
  map.draw_legend(page);
  map.draw_links(page);
  map.draw_dots(page);
  map.draw_names(page);
  page.save(file);
}

}  // namespace sensors
