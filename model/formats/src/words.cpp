#include "words.hpp"

#include <algorithm>
#include <charconv>

namespace entente::formats {

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::vector<std::string_view> words_of(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto first = at;
    for (int depth = 0; at < text.size() && (depth > 0 || !is_space(text[at])); ++at)
      depth += text[at] == '(' ? 1 : text[at] == ')' ? -1 : 0;
    if (at > first) words.push_back(text.substr(first, at - first));
  }
  return words;
}

std::vector<std::string_view> fields_of(std::string_view text, char separator) {
  std::vector<std::string_view> fields;
  if (trimmed(text).empty()) return fields;
  std::size_t first = 0;
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    depth += text[at] == '(' || text[at] == '{' ? 1 : text[at] == ')' || text[at] == '}' ? -1 : 0;
    if (depth != 0 || text[at] != separator) continue;
    fields.push_back(trimmed(text.substr(first, at - first)));
    first = at + 1;
  }
  fields.push_back(trimmed(text.substr(first)));
  return fields;
}

std::optional<integer> try_integer(std::string_view word) {
  if (word.size() > 1 && word[0] == '+' && is_digit(word[1])) word.remove_prefix(1);
  integer number = 0;
  const auto [end, fault] = std::from_chars(word.data(), word.data() + word.size(), number);
  if (fault != std::errc{} || end != word.data() + word.size()) return {};
  if (number > largest_integer || number < -largest_integer) return {};
  return number;
}

integer integer_of(std::string_view word) {
  if (const auto number = try_integer(trimmed(word))) return *number;
  refuse("expected an integer of at most 18 digits, but found " + in_quotes(word));
}

decimal decimal_of(std::string_view word) {
  if (const auto number = decimal::parse(trimmed(word))) return *number;
  refuse("expected a number of at most 18 digits, but found " + in_quotes(word));
}

bool is_number(std::string_view word) {
  if (word.starts_with('-') || word.starts_with('+')) word.remove_prefix(1);
  if (word.empty() || !(is_digit(word[0]) || word[0] == '.')) return false;
  double number = 0;
  return std::from_chars(word.data(), word.data() + word.size(), number).ptr == word.data() + word.size();
}

interval interval_of(std::string_view word) {
  const auto dots = word.find("..");
  const auto low = integer_of(word.substr(0, dots));
  return {low, dots == std::string_view::npos ? low : integer_of(word.substr(dots + 2))};
}

domain domain_of(std::string_view text) {
  std::vector<interval> parts;
  for (const auto word : words_of(text)) parts.push_back(interval_of(word));
  return domain::of_intervals(std::move(parts));
}

void require_known(std::string_view kind, std::string_view word, const std::vector<std::string_view>& known,
                   position where) {
  if (std::find(known.begin(), known.end(), word) != known.end()) return;
  auto hint = suggestion(word, known);
  if (hint.empty())
    for (const auto choice : known) hint.append(hint.empty() ? "; expected one of " : ", ").append(choice);
  refuse(std::string{kind} + " " + in_quotes(word) + hint, where);
}

}  // namespace entente::formats
