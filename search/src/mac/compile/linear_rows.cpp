#include "mac/compile/linear_rows.hpp"

#include <cmath>
#include <unordered_map>

namespace entente::search::mac {
namespace {

form excess_of(std::vector<weighted> terms, integer bound) {
  form sum{-bound};
  sum.terms = std::move(terms);
  return sum;
}

double range_of(weighted part, const store& domains) {
  return std::abs(static_cast<double>(part.weight)) *
         static_cast<double>(domains.max(part.x) - domains.min(part.x));
}

/// The variable with a unit weight that is wider than all other terms.
std::optional<weighted> widest_unit(const form& sum, const store& domains) {
  const auto range = [&](weighted part) { return range_of(part, domains); };
  const auto widest = std::ranges::max(sum.terms, {}, range);
  const auto ties = std::ranges::count(sum.terms, range(widest), range);
  return ties == 1 && std::abs(widest.weight) == 1 ? std::optional{widest} : std::nullopt;
}

}  // namespace

void append_row(std::vector<linear_row>& rows, form sum) {
  sum.merge();
  const auto are_opposite = [](weighted one, weighted other) {
    return one.x == other.x && one.weight == -other.weight;
  };
  if (!rows.empty() && rows.back().sum.constant == -sum.constant &&
      std::ranges::equal(rows.back().sum.terms, sum.terms, are_opposite)) {
    rows.back().is_equality = true;
  } else {
    rows.push_back({std::move(sum)});
  }
}

// The builder posts the two halves of an equality one after the other.
std::vector<linear_row> linear_rows(const propagation_engine& engine) {
  const auto& domains = engine.domains;
  std::vector<linear_row> rows;
  for (index id = 0; id < engine.rows.count(); ++id)
    if (auto row = engine.rows[id]; domains.holds(row.condition))
      append_row(rows, excess_of(std::move(row.terms), row.bound));
  const auto term_of = [&](slot_id slot) { return weighted{slot % 2 == 0 ? 1 : -1, domains.owner(slot)}; };
  for (const auto& link : engine.links.all())
    if (domains.holds(link.condition))
      append_row(rows, excess_of({term_of(link.one), term_of(link.other)}, link.bound));
  return rows;
}

form expanded(form sum, const propagation_engine& engine) {
  const auto& domains = engine.domains;
  if (magnitude_of(sum, domains) > parameters::largest_rewritten_sum) return sum;
  std::unordered_map<var, form> definitions;
  for (auto& [row, is_equality] : linear_rows(engine)) {
    if (!is_equality || row.terms.empty()) continue;
    auto defined = widest_unit(row, domains);
    // A lone objective variable may have been given tight bounds.
    if (sum.terms.size() == 1)
      for (const auto part : row.terms)
        if (part.x == sum.terms[0].x && std::abs(part.weight) == 1 && row.terms.size() > 2) defined = part;
    if (defined) definitions.try_emplace(defined->x, form{}.add(row, -defined->weight));
  }
  auto room = parameters::largest_rewritten_sum - magnitude_of(sum, domains);
  // The terms of a definition are appended, and so are expanded in their turn. Each is used once.
  for (std::size_t at = 0; at < sum.terms.size(); ++at) {
    const auto [weight, x] = sum.terms[at];
    const auto definition = definitions.extract(x);
    if (!definition) continue;
    room -= std::abs(static_cast<double>(weight)) * magnitude_of(definition.mapped(), domains);
    if (room < 0) break;
    sum.add(definition.mapped(), weight);
  }
  sum.merge();
  return sum;
}

double magnitude_of(const form& sum, const store& domains) {
  auto total = std::abs(static_cast<double>(sum.constant));
  for (const auto [weight, x] : sum.terms)
    total += std::abs(static_cast<double>(weight)) *
             static_cast<double>(std::max({-domains.min(x), domains.max(x), integer{1}}));
  return total;
}

}  // namespace entente::search::mac
