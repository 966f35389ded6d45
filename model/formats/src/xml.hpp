// An XML document whose elements know their lines.
#pragma once

#include <entente/model/error.hpp>

#include <pugixml.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace entente::formats {

using xml_node = pugi::xml_node;

class xml_document {
public:
  explicit xml_document(std::string text);
  [[nodiscard]] xml_node root() const { return tree_.document_element(); }
  [[nodiscard]] position place(xml_node element) const { return place(element.offset_debug()); }

  /// Refuses any child element with another name.
  void allow_children(xml_node parent, const std::vector<std::string_view>& names) const;
  /// Refuses any other attribute than these and those that only describe.
  void allow_attributes(xml_node element, const std::vector<std::string_view>& names) const;
  /// The child elements. Text between them is refused.
  [[nodiscard]] std::vector<xml_node> elements_in(xml_node parent) const;

private:
  [[nodiscard]] position place(std::ptrdiff_t offset) const;

  std::string text_;
  std::vector<std::ptrdiff_t> line_starts_;
  pugi::xml_document tree_;
};

inline std::string_view name_of(xml_node element) { return element.name(); }
inline bool has(xml_node parent, const char* child) { return !parent.child(child).empty(); }
/// "<name>"
std::string tag_of(xml_node element);
/// The element's own text, joined where comments divide it.
std::string content_of(xml_node element);
/// These refuse where the part is missing.
xml_node child_of(xml_node parent, const char* name);
std::string_view attribute_of(xml_node element, const char* name);
bool flag_of(xml_node element, const char* name, bool otherwise);

}  // namespace entente::formats
