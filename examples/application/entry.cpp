#include "entry.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace application {
namespace {

using entente::document;
using entente::in_quotes;

std::string without_spaces(std::string text) {
  std::erase(text, ' ');
  return text;
}

/// Takes a number off the front of the text.
template <class Number>
std::optional<Number> take(std::string_view& text) {
  Number number{};
  const auto read = std::from_chars(text.data(), text.data() + text.size(), number);
  if (read.ec != std::errc{}) return {};
  text.remove_prefix(read.ptr - text.data());
  return number;
}

bool take(std::string_view& text, std::string_view sign) {
  if (!text.starts_with(sign)) return false;
  text.remove_prefix(sign.size());
  return true;
}

std::optional<int> take_clock_time(std::string_view& text) {
  constexpr unsigned latest_hour = 9999;
  const auto hour = take<unsigned>(text);
  if (!hour || !take(text, ":")) return {};
  const auto before = text.size();
  const auto minute = take<unsigned>(text);
  if (!minute || before - text.size() != 2 || *minute > 59 || *hour > latest_hour) return {};
  return (*hour * 60) + *minute;
}

}  // namespace

entry::entry(const std::string& file)
    : source_{std::make_shared<const source>(source{file, require(entente::read_document(file))})},
      here_{&source_->root} {}

void entry::refuse(const std::string& message) const {
  throw stopped{{.message = message, .file = source_->file, .where = here_->where}};
}

std::vector<std::pair<entry, entry>> entry::members() const {
  if (here_->shape != document::kind::map && here_->shape != document::kind::nothing)
    refuse("expected 'key: value' pairs");
  std::vector<std::pair<entry, entry>> all;
  all.reserve(here_->keys.size());
  for (std::size_t i = 0; i < here_->keys.size(); ++i)
    all.emplace_back(entry{source_, &here_->keys[i]}, entry{source_, &here_->items[i]});
  return all;
}

std::vector<std::pair<entry, entry>> entry::members_of(std::string_view key) const {
  const auto found = find(key);
  return found ? found->members() : std::vector<std::pair<entry, entry>>{};
}

const entry& entry::with_keys(const std::vector<std::string_view>& known) const {
  for (const auto& [key, content] : members()) std::ignore = key.one_of(known, "key");
  return *this;
}

std::optional<entry> entry::find(std::string_view key) const {
  for (const auto& [name, content] : members())
    if (name.text() == key) return content;
  return {};
}

entry entry::at(std::string_view key) const {
  if (auto found = find(key)) return *found;
  refuse("the key " + in_quotes(key) + " is missing");
}

std::vector<entry> entry::items() const {
  if (here_->shape == document::kind::nothing) return {};
  if (here_->shape != document::kind::list) return {*this};
  std::vector<entry> all;
  all.reserve(here_->items.size());
  for (const auto& item : here_->items) all.push_back({source_, &item});
  return all;
}

std::vector<entry> entry::items(std::size_t count) const {
  auto all = items();
  if (all.size() != count) refuse("expected a list of " + std::to_string(count) + " values");
  return all;
}

std::vector<entry> entry::items_of(std::string_view key) const {
  const auto found = find(key);
  return found ? found->items() : std::vector<entry>{};
}

const std::string& entry::text() const {
  if (here_->shape == document::kind::list || here_->shape == document::kind::map || here_->text.empty())
    refuse("expected a single value");
  return here_->text;
}

double entry::number(double least, double most) const {
  std::string_view rest = text();
  const auto found = take<double>(rest);
  if (!found || !rest.empty() || !(*found >= least && *found <= most))
    refuse("expected a number from " + to_string(entente::value{least}) + " to " +
           to_string(entente::value{most}) + ", but found " + in_quotes(text()));
  return *found;
}

int entry::whole_number(int least, int most) const {
  const auto found = number(least, most);
  if (found != std::floor(found)) refuse("expected a whole number, but found " + in_quotes(text()));
  return static_cast<int>(found);
}

bool entry::truth() const { return one_of({"true", "yes", "false", "no"}, "choice") < 2; }

int entry::minutes() const {
  constexpr double longest = 1e6;
  const auto spelling = without_spaces(text());
  double total = 0;
  for (std::string_view rest = spelling; !rest.empty() && spelling != "0";) {
    const auto amount = take<double>(rest);
    const auto unit = take(rest, "h") ? 60 : take(rest, "min") || take(rest, "m") ? 1 : 0;
    total += amount.value_or(-1) * unit;
    if (!amount || unit == 0 || !(*amount >= 0 && total <= longest) ||
        std::abs(total - std::round(total)) > 1e-6)
      refuse("expected whole minutes, such as 45m or 1h30m, but found " + in_quotes(text()));
  }
  return static_cast<int>(std::lround(total));
}

int entry::clock_time() const {
  std::string_view rest = text();
  const auto time = take_clock_time(rest);
  if (!time || !rest.empty()) refuse("expected a time such as 09:30, but found " + in_quotes(text()));
  return *time;
}

hours entry::hours() const {
  const auto spelling = without_spaces(text());
  std::string_view rest = spelling;
  const auto from = take_clock_time(rest);
  const auto to = take(rest, "-") || take(rest, "\u2013") ? take_clock_time(rest) : std::nullopt;
  if (!from || !to || !rest.empty() || *to + minutes_a_day <= *from)
    refuse("expected hours such as 09:00-17:00, but found " + in_quotes(text()));
  return {*from, *to < *from ? *to + minutes_a_day : *to};
}

std::size_t entry::one_of(const std::vector<std::string_view>& known, const std::string& kind) const {
  const auto found = std::ranges::find(known, text());
  if (found == known.end())
    refuse("unknown " + kind + " " + in_quotes(text()) + entente::suggestion(text(), known));
  return found - known.begin();
}

std::filesystem::path entry::path() const {
  return std::filesystem::path{source_->file}.parent_path() / text();
}

std::string clock_text(entente::integer minutes) {
  const auto two_digits = [](entente::integer number) {
    return (number < 10 ? "0" : "") + std::to_string(number);
  };
  return two_digits(minutes / 60) + ":" + two_digits(minutes % 60);
}

}  // namespace application
