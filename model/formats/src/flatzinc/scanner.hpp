// FlatZinc's tokens.
#pragma once

#include <entente/model/error.hpp>
#include <entente/model/value.hpp>

#include <string_view>

namespace entente::flatzinc {

enum class token_kind { word, whole_number, float_number, text, sign, end };

struct token {
  token_kind kind = token_kind::end;
  std::string_view spelling;
  position where;
  integer number = 0;
};

class scanner {
public:
  explicit scanner(std::string_view text) : text_{text} { advance(); }

  [[nodiscard]] const token& next() const { return next_; }
  token take();
  /// Takes the next token if it is this word or sign.
  bool take(std::string_view spelling);
  void expect(std::string_view spelling);
  token expect(token_kind kind, std::string_view description);
  [[noreturn]] void refuse_next(std::string_view wanted) const;

private:
  [[nodiscard]] char peek(std::size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
  }
  void advance();
  void skip_blanks();
  void scan_number();
  void scan_text();

  std::string_view text_;
  std::size_t at_ = 0, line_start_ = 0;
  std::uint32_t line_ = 1;
  token next_;
};

/// Of a token of the kind `text`.
std::string unquoted(std::string_view spelling);

}  // namespace entente::flatzinc
