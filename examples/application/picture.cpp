#include "picture.hpp"

#include "application.hpp"

#include <entente/formats.hpp>

#include <algorithm>
#include <cmath>

namespace application {
namespace {

std::string spelled(double number) { return to_string(entente::decimal{std::llround(number * 10), 1}); }
std::string attribute(const std::string& name, const std::string& content) {
  return " " + name + "=\"" + content + "\"";
}
std::string tip_of(const std::string& tip) {
  return tip.empty() ? "" : "<title>" + escaped(tip) + "</title>";
}

std::string points_of(const std::vector<point>& points) {
  std::string all;
  for (const auto [x, y] : points) all += (all.empty() ? "" : " ") + spelled(x) + "," + spelled(y);
  return attribute("points", all);
}

/// In ems, for one byte of UTF-8. The first byte of a character stands for all of it.
double breadth_of(unsigned char letter) {
  const auto is_among = [&](std::string_view all) { return all.find(static_cast<char>(letter)) != all.npos; };
  if (letter >= 0x80) return letter < 0xC0 ? 0 : letter < 0xE0 ? 0.9 : 1.25;
  if (is_among(" ijlI.,:;'|/")) return 0.34;
  if (is_among("frt-()[]!")) return 0.42;
  if (is_among("mwMW@%")) return 1;
  return (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9') ? 0.64 : 0.84;
}

std::vector<std::pair<int, int>> squares_under(point low, point high) {
  constexpr double side = 64;
  std::vector<std::pair<int, int>> all;
  for (auto x = static_cast<int>(low.x / side); x <= static_cast<int>(high.x / side); ++x)
    for (auto y = static_cast<int>(low.y / side); y <= static_cast<int>(high.y / side); ++y)
      all.emplace_back(x, y);
  return all;
}

constexpr font title_font{.size = 15, .is_bold = true};

}  // namespace

double width_of(const std::string& words, font face) {
  double ems = 0;
  for (const char letter : words) ems += breadth_of(letter);
  return ems * face.size * (face.is_bold ? 1.17 : 1);
}

picture::picture(point size, const std::string& title)
    : size_{std::ceil(std::max(size.x, width_of(title, title_font) + 32)), std::ceil(size.y)},
      body_{R"(<svg xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" font-size="12")" +
            attribute("width", spelled(size_.x)) + attribute("height", spelled(size_.y)) +
            attribute("viewBox", "0 0 " + spelled(size_.x) + " " + spelled(size_.y)) + ">\n"} {
  shape({{0, 0}, {size_.x, 0}, size_, {0, size_.y}}, "fill:#fff");
  text({16, 26}, title, "font-size:15px;font-weight:bold");
}

void picture::add(const std::string& tag, const std::string& attributes, const std::string& style,
                  const std::string& content) {
  body_ += "<" + tag + attributes + (style.empty() ? "" : attribute("style", style)) +
           (content.empty() ? "/>\n" : ">" + content + "</" + tag + ">\n");
}

void picture::line(const std::vector<point>& points, const std::string& style, const std::string& tip) {
  add("polyline", points_of(points), "fill:none;" + style, tip_of(tip));
}

void picture::shape(const std::vector<point>& corners, const std::string& style) {
  add("polygon", points_of(corners), style, {});
}

void picture::dot(point centre, double radius, const std::string& style, const std::string& tip) {
  add("circle",
      attribute("cx", spelled(centre.x)) + attribute("cy", spelled(centre.y)) +
          attribute("r", spelled(radius)),
      style, tip_of(tip));
}

void picture::text(point start, const std::string& words, const std::string& style) {
  add("text", attribute("x", spelled(start.x)) + attribute("y", spelled(start.y)), style, escaped(words));
}

void picture::reserve(point low, point high) {
  for (const auto& square : squares_under(low, high)) reserved_[square].emplace_back(low, high);
}

bool picture::is_free(point low, point high) const {
  const auto overlaps = [&](const std::pair<point, point>& other) {
    return low.x < other.second.x && other.first.x < high.x && low.y < other.second.y &&
           other.first.y < high.y;
  };
  return std::ranges::none_of(squares_under(low, high), [&](const auto& square) {
    const auto found = reserved_.find(square);
    return found != reserved_.end() && std::ranges::any_of(found->second, overlaps);
  });
}

std::optional<std::size_t> picture::label(const std::vector<point>& places, const std::string& words,
                                          font face, const std::string& colour) {
  const point half{(width_of(words, face) / 2) + 1, (0.62 * face.size) + 0.5};
  for (std::size_t i = 0; i < places.size() && 2 * half.x < size_.x; ++i) {
    const point middle{std::clamp(places[i].x, half.x, size_.x - half.x), places[i].y};
    const point low{middle.x - half.x, middle.y - half.y}, high{middle.x + half.x, middle.y + half.y};
    if (low.y < 0 || high.y > size_.y || !is_free(low, high)) continue;
    reserve(low, high);
    // The white rim keeps it legible where lines cross it.
    text({middle.x, middle.y + (0.35 * face.size)}, words,
         "text-anchor:middle;paint-order:stroke;stroke:#fff;stroke-width:3;stroke-linejoin:round;font-size:" +
             spelled(face.size) + "px;fill:" + colour + (face.is_bold ? ";font-weight:bold" : ""));
    return i;
  }
  return {};
}

void picture::save(const std::string& file) const { require(entente::write_text(file, body_ + "</svg>\n")); }

}  // namespace application
