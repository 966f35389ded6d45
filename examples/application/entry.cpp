#include "entry.hpp"

#include <algorithm>
#include <array>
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

/// A colon and two digits.
std::optional<int> take_sixtieths(std::string_view& text) {
  if (!take(text, ":")) return {};
  const auto before = text.size();
  const auto number = take<unsigned>(text);
  if (!number || before - text.size() != 2 || *number > 59) return {};
  return *number;
}

// These three give seconds.

std::optional<int> take_clock_time(std::string_view& text) {
  constexpr unsigned latest_hour = 9999;
  const auto hour = take<unsigned>(text);
  const auto minute = take_sixtieths(text);
  const auto second = text.starts_with(':') ? take_sixtieths(text) : 0;
  if (!hour || !minute || !second || *hour > latest_hour) return {};
  return (((*hour * 60) + *minute) * 60) + *second;
}

std::optional<int> length_in(const std::string& text) {
  constexpr double longest = 6e7;
  constexpr std::array<std::pair<std::string_view, int>, 5> units{
      {{"h", 3600}, {"min", 60}, {"m", 60}, {"sec", 1}, {"s", 1}}};
  const auto spelling = without_spaces(text);
  double total = 0;
  for (std::string_view rest = spelling; !rest.empty() && spelling != "0";) {
    const auto amount = take<double>(rest);
    const auto* unit = std::ranges::find_if(units, [&](const auto& each) { return take(rest, each.first); });
    if (!amount || unit == units.end()) return {};
    total += *amount * unit->second;
    if (!(*amount >= 0 && total <= longest) || std::abs(total - std::round(total)) > 6e-5) return {};
  }
  return static_cast<int>(std::lround(total));
}

std::optional<hours> hours_in(const std::string& text) {
  constexpr int day = minutes_a_day * 60;
  const auto spelling = without_spaces(text);
  std::string_view rest = spelling;
  const auto from = take_clock_time(rest);
  const auto to = take(rest, "-") || take(rest, "\u2013") ? take_clock_time(rest) : std::nullopt;
  if (!from || !to || !rest.empty() || *to + day <= *from) return {};
  return hours{*from, *to < *from ? *to + day : *to};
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

bool entry::truth() const {
  constexpr std::size_t spellings_of_yes = 6;
  return one_of({"true", "yes", "True", "Yes", "TRUE", "YES", "false", "no", "False", "No", "FALSE", "NO"},
                "choice") < spellings_of_yes;
}

int entry::seconds() const {
  if (const auto length = length_in(text())) return *length;
  refuse("expected a length in whole seconds, such as 1h30m, 2.5m or 45s, but found " + in_quotes(text()));
}

int entry::clock_time_in_seconds() const {
  std::string_view rest = text();
  const auto time = take_clock_time(rest);
  if (!time || !rest.empty()) refuse("expected a time such as 09:30, but found " + in_quotes(text()));
  return *time;
}

hours entry::hours_in_seconds() const {
  if (const auto found = hours_in(text())) return *found;
  refuse("expected hours such as 09:00-17:00, but found " + in_quotes(text()));
}

int entry::minutes() const {
  if (const auto length = length_in(text()); length && *length % 60 == 0) return *length / 60;
  refuse("expected whole minutes, such as 45m or 1h30m, but found " + in_quotes(text()));
}

hours entry::hours() const {
  const auto [from, to] = hours_in_seconds();
  if (from % 60 != 0 || to % 60 != 0) refuse("expected whole minutes, but found " + in_quotes(text()));
  return {from / 60, to / 60};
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
