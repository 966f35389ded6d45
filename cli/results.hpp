// A solve's result, in each of the forms that the command prints.
#pragma once

#include "output.hpp"

namespace entente::cli {

/// The variables that a result shows: all of a problem's, or a party's own.
class results {
public:
  results() = default;
  results(const problem& model, const std::optional<std::string>& party_name);

  [[nodiscard]] std::string solution_json(const assignment& values) const;
  [[nodiscard]] std::string solution_text(const assignment& values, std::string_view between) const;
  [[nodiscard]] std::string json(const result& known) const;
  [[nodiscard]] std::string text(const result& known) const;
  [[nodiscard]] std::string for_competition(const result& known) const;

private:
  std::vector<std::pair<std::string_view, variable>> shown_;
};

std::string stats_text(const statistics& stats);

}  // namespace entente::cli
