#include "lifted_tables.hpp"

#include "words.hpp"

#include <algorithm>
#include <charconv>

namespace entente::formats {

lifted_tables::lifted_tables(std::string_view text) {
  std::size_t copied = 0;
  std::uint32_t number = 1;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1, ++number) {
    end = std::min(text.find('\n', start), text.size());
    const auto line = text.substr(start, end - start);
    const auto opening = line.find("[[");
    if (opening == std::string_view::npos) continue;
    const auto before = line.substr(0, opening);
    if (!before.ends_with("allowed: ") && !before.ends_with("forbidden: ")) continue;
    // libyaml counts columns in characters.
    const auto column = std::ranges::count_if(before, [](char letter) { return (letter & 0xC0) != 0x80; });
    lifted found{{number, static_cast<std::uint32_t>(column + 1)}, {}};
    const auto length = scan(line.substr(opening), found);
    if (length == 0 || line.find_first_not_of("} ", opening + length) != std::string_view::npos) continue;
    // Neighbouring constraints often have the same rows.
    const bool repeats = !tables_.empty() && *tables_.back().cells == cells_;
    found.cells = repeats ? tables_.back().cells : std::make_shared<std::vector<integer>>(cells_);
    tables_.push_back(std::move(found));
    rest_.append(text.substr(copied, start + opening - copied)).append("[]");
    copied = start + opening + length;
  }
  if (tables_.empty()) return;
  rest_.append(text.substr(copied));
  // libyaml ends a line at these too, so its numbers would not be ours.
  for (const auto* line_end : {"\u0085", "\u2028", "\u2029"})
    if (rest_.find(line_end) != std::string::npos) tables_.clear();
}

std::size_t lifted_tables::scan(std::string_view text, lifted& found) {
  const char *at = text.data() + 1, *end = text.data() + text.size();
  const auto take = [&](char sign) {
    if (at == end || *at != sign) return false;
    for (++at; at != end && *at == ' ';) ++at;
    return true;
  };
  cells_.clear();
  do {
    const auto row_start = cells_.size();
    if (!take('[')) return 0;
    do {
      auto& cell = cells_.emplace_back();
      const auto read = std::from_chars(at, end, cell);
      if (read.ec != std::errc{} || cell < -largest_integer || cell > largest_integer) return 0;
      at = read.ptr;
    } while (take(','));
    if (row_start == 0) found.width = cells_.size();
    if (!take(']') || cells_.size() - row_start != found.width) return 0;
  } while (take(','));
  return take(']') ? at - text.data() : 0;
}

void lifted_tables::hand_over(yaml_node& sequence) {
  if (is_spent() || tables_[next_].where.line != sequence.where.line ||
      tables_[next_].where.column != sequence.where.column)
    return;
  sequence.packed_rows = tables_[next_].cells;
  sequence.packed_width = tables_[next_++].width;
}

}  // namespace entente::formats
