// A small SVG writer. Texts are escaped; styles are the application's own.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace application {

struct point {
  double x = 0;
  double y = 0;
};

struct font {
  double size = 12;
  bool is_bold = false;
};

/// In pixels. No common sans-serif font needs more.
double width_of(const std::string& words, font face = {});

class picture {
public:
  /// It is made wider where the title needs that.
  picture(point size, const std::string& title);

  /// `tip` shows where the pointer rests.
  void line(const std::vector<point>& points, const std::string& style, const std::string& tip = {});
  void shape(const std::vector<point>& corners, const std::string& style);
  void dot(point centre, double radius, const std::string& style, const std::string& tip = {});
  void text(point start, const std::string& words, const std::string& style = {});
  /// Centres the words on the first of the places where they cover no label and nothing that is reserved.
  /// They are moved in from the left or right edge. Returns that place's number, or nothing if none is free.
  std::optional<std::size_t> label(const std::vector<point>& places, const std::string& words, font face,
                                   const std::string& colour);
  /// Keeps labels out of a rectangle.
  void reserve(point low, point high);
  void save(const std::string& file) const;

private:
  void add(const std::string& tag, const std::string& attributes, const std::string& style,
           const std::string& content);

  [[nodiscard]] bool is_free(point low, point high) const;

  point size_;
  std::string body_;
  /// The rectangles that reach into each square of a coarse grid.
  std::map<std::pair<int, int>, std::vector<std::pair<point, point>>> reserved_;
};

}  // namespace application
