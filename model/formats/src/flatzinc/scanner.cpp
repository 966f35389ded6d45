#include "scanner.hpp"

#include "words.hpp"

#include <charconv>

namespace entente::flatzinc {
namespace {

using formats::is_digit;

bool is_in_word(char letter) { return formats::is_letter(letter) || is_digit(letter) || letter == '_'; }

}  // namespace

token scanner::take() {
  auto taken = next_;
  advance();
  return taken;
}

bool scanner::take(std::string_view spelling) {
  if (next_.spelling != spelling) return false;
  advance();
  return true;
}

void scanner::expect(std::string_view spelling) {
  if (!take(spelling)) refuse_next(in_quotes(spelling));
}

token scanner::expect(token_kind kind, std::string_view description) {
  if (next_.kind != kind) refuse_next(description);
  return take();
}

void scanner::refuse_next(std::string_view wanted) const {
  refuse("expected " + std::string{wanted} + ", not " +
             (next_.kind == token_kind::end ? "the end of the file" : in_quotes(next_.spelling)),
         next_.where);
}

void scanner::skip_blanks() {
  for (bool is_comment = false; at_ < text_.size(); ++at_) {
    is_comment = (is_comment || peek() == '%') && peek() != '\n';
    if (!is_comment && !formats::is_space(peek())) return;
    if (peek() != '\n') continue;
    ++line_;
    line_start_ = at_ + 1;
  }
}

void scanner::scan_number() {
  const bool is_negative = peek() == '-';
  at_ += is_negative ? 1 : 0;
  const int base = peek() != '0' ? 10 : peek(1) == 'x' ? 16 : peek(1) == 'o' ? 8 : 10;
  at_ += base == 10 ? 0 : 2;
  std::uint64_t size = 0;
  const auto [end, fault] = std::from_chars(text_.data() + at_, text_.data() + text_.size(), size, base);
  if (fault == std::errc::invalid_argument) refuse("a number has no digits", next_.where);
  at_ = end - text_.data();
  if (base == 10 && ((peek() == '.' && is_digit(peek(1))) || peek() == 'e' || peek() == 'E')) {
    next_.kind = token_kind::float_number;
    at_ += peek() == '.' ? 1 : 0;
    while (is_digit(peek())) ++at_;
    if (peek() == 'e' || peek() == 'E') at_ += peek(1) == '-' || peek(1) == '+' ? 2 : 1;
    while (is_digit(peek())) ++at_;
    return;
  }
  if (fault != std::errc{} || size >= largest_integer)
    refuse("a number must stay below the limit of 10^18", next_.where);
  next_.kind = token_kind::whole_number;
  next_.number = (is_negative ? -1 : 1) * static_cast<integer>(size);
}

void scanner::scan_text() {
  next_.kind = token_kind::text;
  for (++at_; peek() != '"'; ++at_) {
    at_ += peek() == '\\' ? 1 : 0;
    if (at_ >= text_.size() || peek() == '\n') refuse("a string is not closed on its line", next_.where);
  }
  ++at_;
}

void scanner::advance() {
  skip_blanks();
  const auto first = at_;
  next_ = {token_kind::end, {}, {line_, static_cast<std::uint32_t>(at_ - line_start_ + 1)}};
  if (at_ == text_.size()) return;
  if (is_digit(peek()) || (peek() == '-' && is_digit(peek(1)))) {
    scan_number();
  } else if (is_in_word(peek())) {
    next_.kind = token_kind::word;
    while (is_in_word(peek())) ++at_;
  } else if (peek() == '"') {
    scan_text();
  } else {
    next_.kind = token_kind::sign;
    at_ += (peek() == ':' || peek() == '.') && peek(1) == peek() ? 2 : 1;
    // A message shows a whole character.
    while ((static_cast<unsigned char>(peek()) & 0xC0U) == 0x80U) ++at_;
  }
  next_.spelling = text_.substr(first, at_ - first);
}

std::string unquoted(std::string_view spelling) {
  std::string text;
  for (std::size_t at = 1; at + 1 < spelling.size(); ++at) {
    const bool is_escaped = spelling[at] == '\\';
    at += is_escaped ? 1 : 0;
    const char letter = spelling[at];
    text += is_escaped && letter == 'n' ? '\n' : is_escaped && letter == 't' ? '\t' : letter;
  }
  return text;
}

}  // namespace entente::flatzinc
