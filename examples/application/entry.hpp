// A place in a YAML file, read as one kind of thing or refused with its line.
#pragma once

#include "application.hpp"

#include <entente/formats.hpp>

namespace application {

/// In minutes after midnight, unless it says seconds. The end is not included.
struct hours {
  int from = 0;
  int to = 0;
};

inline constexpr int minutes_a_day = 24 * 60;

class entry {
public:
  /// The whole file.
  explicit entry(const std::string& file);

  [[noreturn]] void refuse(const std::string& message) const;

  /// For a map. The first refuses a key that is not listed, and returns the map.
  const entry& with_keys(const std::vector<std::string_view>& known) const;
  [[nodiscard]] std::optional<entry> find(std::string_view key) const;
  [[nodiscard]] entry at(std::string_view key) const;
  /// Keys and values.
  [[nodiscard]] std::vector<std::pair<entry, entry>> members() const;
  [[nodiscard]] std::vector<std::pair<entry, entry>> members_of(std::string_view key) const;
  /// A list's items, or anything else by itself.
  [[nodiscard]] std::vector<entry> items() const;
  [[nodiscard]] std::vector<entry> items(std::size_t count) const;
  [[nodiscard]] std::vector<entry> items_of(std::string_view key) const;

  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] double number(double least, double most) const;
  [[nodiscard]] int whole_number(int least, int most) const;
  [[nodiscard]] bool truth() const;
  /// "90m", "1h", "1h30m" or "1.5h".
  [[nodiscard]] int minutes() const;
  /// "09:00-17:00". An end before the start is on the next day.
  [[nodiscard]] application::hours hours() const;
  /// The same two in seconds. They also take "90s", "2m30s", "2.5m" and "09:30:15-10:00".
  [[nodiscard]] int seconds() const;
  [[nodiscard]] application::hours hours_in_seconds() const;
  /// "09:30" or "09:30:15". The hour may pass 24.
  [[nodiscard]] int clock_time_in_seconds() const;
  /// The text's place among `known`, which are names of `kind`.
  [[nodiscard]] std::size_t one_of(const std::vector<std::string_view>& known, const std::string& kind) const;
  /// Relative to the file's folder.
  [[nodiscard]] std::filesystem::path path() const;

private:
  struct source {
    std::string file;
    entente::document root;
  };

  entry(std::shared_ptr<const source> whole, const entente::document* here)
      : source_{std::move(whole)}, here_{here} {}

  std::shared_ptr<const source> source_;
  const entente::document* here_;
};

/// The names of a list of things, for `entry::one_of`.
template <class Things>
std::vector<std::string_view> names_of(const Things& things) {
  std::vector<std::string_view> names;
  names.reserve(things.size());
  for (const auto& thing : things) names.push_back(thing.name);
  return names;
}

/// "09:30"
std::string clock_text(entente::integer minutes);

}  // namespace application
