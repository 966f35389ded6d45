#include "text.hpp"

#include <unicode/normalizer2.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <charconv>

namespace meetings {

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

std::string upper(std::string_view text) {
  std::string result{text};
  for (auto& letter : result)
    if (letter >= 'a' && letter <= 'z') letter = static_cast<char>(letter - 'a' + 'A');
  return result;
}

std::vector<std::string_view> parts_of(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  for (std::size_t from = 0; from < text.size();) {
    const auto to = std::min(text.find_first_of(separators, from), text.size());
    if (const auto part = trimmed(text.substr(from, to - from)); !part.empty()) parts.push_back(part);
    from = to + 1;
  }
  return parts;
}

bool begins_like(std::string_view text, std::string_view pattern) {
  return std::ranges::equal(text.substr(0, pattern.size()), pattern, [](char letter, char wanted) {
    return wanted == '#' ? letter >= '0' && letter <= '9' : letter == wanted;
  });
}

std::optional<std::int64_t> integer_in(std::string_view text) {
  if (begins_like(text, "+#")) text.remove_prefix(1);
  std::int64_t number = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (fault != std::errc{} || end != text.data() + text.size()) return {};
  return number;
}

std::string unescaped(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool is_escaped = text[at] == '\\' && at + 1 < text.size();
    if (is_escaped) ++at;
    plain += is_escaped && (text[at] == 'n' || text[at] == 'N') ? '\n' : text[at];
  }
  return plain;
}

std::string listed(const std::vector<std::string>& items, std::string_view last_joint) {
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (i > 0) text += i + 1 == items.size() ? last_joint : ", ";
    text += items[i];
  }
  return text;
}

bool is_utf8(const std::string& text) {
  if (std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; })) return true;
  std::string again;
  return icu::UnicodeString::fromUTF8(text).toUTF8String(again) == text;
}

std::string from_windows_1252(const std::string& text) {
  std::string result;
  return icu::UnicodeString{text.c_str(), "windows-1252"}.toUTF8String(result);
}

std::string folded(const std::string& text) {
  auto status = U_ZERO_ERROR;
  auto wide = icu::UnicodeString::fromUTF8(text);
  if (const auto* form = icu::Normalizer2::getNFKCCasefoldInstance(status))
    wide = form->normalize(wide, status);
  std::string narrow, result;
  for (const auto word : parts_of(wide.toUTF8String(narrow), " \t"))
    result.append(result.empty() ? "" : " ").append(word);
  return result;
}

}  // namespace meetings
