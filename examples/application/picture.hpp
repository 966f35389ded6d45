// A small SVG writer. Texts are escaped; styles are the application's own.
#pragma once

#include <string>
#include <vector>

namespace application {

struct point {
  double x = 0;
  double y = 0;
};

class picture {
public:
  picture(point size, const std::string& title);

  /// `tip` shows where the pointer rests.
  void line(const std::vector<point>& points, const std::string& style, const std::string& tip = {});
  void shape(const std::vector<point>& corners, const std::string& style);
  void dot(point centre, double radius, const std::string& style, const std::string& tip = {});
  void text(point start, const std::string& words, const std::string& style = {});
  void save(const std::string& file) const;

private:
  void add(const std::string& tag, const std::string& attributes, const std::string& style,
           const std::string& content);

  std::string body_;
};

}  // namespace application
