#include "xml.hpp"

#include "words.hpp"

#include <algorithm>

namespace entente::formats {

xml_document::xml_document(std::string text) : text_{std::move(text)}, line_starts_{0} {
  for (auto at = text_.find('\n'); at != std::string::npos; at = text_.find('\n', at + 1))
    line_starts_.push_back(static_cast<std::ptrdiff_t>(at + 1));
  const auto parsed =
      tree_.load_buffer_inplace(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
  if (parsed.status == pugi::status_out_of_memory) throw std::bad_alloc{};
  if (!parsed) refuse(std::string{"invalid XML: "} + parsed.description(), place(parsed.offset));
  if (const auto second = root().next_sibling(); !second.empty())
    refuse("a file holds one problem, but " + tag_of(second) + " follows it", place(second));
}

position xml_document::place(std::ptrdiff_t offset) const {
  const auto line = std::upper_bound(line_starts_.begin(), line_starts_.end(), offset) - line_starts_.begin();
  return {static_cast<std::uint32_t>(line), 0};
}

void xml_document::allow_children(xml_node parent, const std::vector<std::string_view>& names) const {
  for (const auto child : parent.children())
    if (child.type() == pugi::node_element &&
        std::find(names.begin(), names.end(), name_of(child)) == names.end())
      refuse(tag_of(child) + " is not supported inside " + tag_of(parent) + suggestion(name_of(child), names),
             place(child));
}

void xml_document::allow_attributes(xml_node element, const std::vector<std::string_view>& names) const {
  for (const auto attribute : element.attributes()) {
    const std::string_view name = attribute.name();
    if (name == "id" || name == "note" || name == "class") continue;
    if (std::find(names.begin(), names.end(), name) == names.end())
      refuse("the attribute " + in_quotes(name) + " of " + tag_of(element) + " is not supported" +
                 suggestion(name, names),
             place(element));
  }
}

std::vector<xml_node> xml_document::elements_in(xml_node parent) const {
  std::vector<xml_node> elements;
  for (const auto child : parent.children()) {
    if (child.type() != pugi::node_element)
      refuse("unexpected text " + in_quotes(trimmed(child.value())) + " inside " + tag_of(parent),
             place(child));
    elements.push_back(child);
  }
  return elements;
}

std::string tag_of(xml_node element) { return "<" + std::string{name_of(element)} + ">"; }

std::string content_of(xml_node element) {
  std::string content;
  for (const auto child : element.children()) content += child.value();
  return content;
}

xml_node child_of(xml_node parent, const char* name) {
  if (!has(parent, name)) refuse(tag_of(parent) + " needs a <" + name + ">");
  return parent.child(name);
}

std::string_view attribute_of(xml_node element, const char* name) {
  const auto attribute = element.attribute(name);
  if (attribute.empty()) refuse(tag_of(element) + " needs the attribute " + in_quotes(name));
  return trimmed(attribute.value());
}

bool flag_of(xml_node element, const char* name, bool otherwise) {
  if (element.attribute(name).empty()) return otherwise;
  require_known(std::string{name} + " cannot be", attribute_of(element, name), {"true", "false"});
  return attribute_of(element, name) == "true";
}

}  // namespace entente::formats
