// HTML in which users' text stays text.
#pragma once

#include <string>

namespace meetings {

/// Only these functions make one, so a plain string cannot get into a page.
class markup {
public:
  markup() = default;
  /// Escapes it.
  markup(const std::string& text);
  /// `opening` is the program's own: a tag, and perhaps its attributes.
  static markup element(const std::string& opening, const markup& content = {});

  markup& operator+=(const markup& more);
  friend markup operator+(markup left, const markup& right) { return left += right; }
  [[nodiscard]] const std::string& html() const { return html_; }

private:
  std::string html_;
};

}  // namespace meetings
