#include "markup.hpp"

#include "application/application.hpp"

namespace meetings {

markup::markup(const std::string& text) : html_{application::escaped(text)} {}

markup markup::element(const std::string& opening, const markup& content) {
  markup made;
  made.html_ = "<" + opening + ">" + content.html_ + "</" + opening.substr(0, opening.find(' ')) + ">\n";
  return made;
}

markup& markup::operator+=(const markup& more) {
  html_ += more.html_;
  return *this;
}

}  // namespace meetings
