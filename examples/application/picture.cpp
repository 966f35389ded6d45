#include "picture.hpp"

#include "application.hpp"

#include <entente/formats.hpp>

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

}  // namespace

picture::picture(point size, const std::string& title)
    : body_{R"(<svg xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" font-size="12")" +
            attribute("width", spelled(size.x)) + attribute("height", spelled(size.y)) +
            attribute("viewBox", "0 0 " + spelled(size.x) + " " + spelled(size.y)) + ">\n"} {
  shape({{0, 0}, {size.x, 0}, size, {0, size.y}}, "fill:#fff");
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

void picture::save(const std::string& file) const { require(entente::write_text(file, body_ + "</svg>\n")); }

}  // namespace application
