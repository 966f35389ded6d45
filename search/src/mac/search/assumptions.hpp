// Solving under assumptions (Eén and Sörensson 2003). Other agents' variables are ordinary variables, and the
// context is the first level of decisions. So what is learned under one context holds under all, and a
// conflict on that level, traced back to the context, is the nogood to report.
//
// Contexts and nogoods are over the block's variables. `views` gives each of those in the engine's terms.
#pragma once

#include "mac/core/analysis.hpp"

#include <entente/detail/search/strategy.hpp>

#include <optional>

namespace entente::search::mac {

/// Whether two contexts begin with the same values for other agents' variables.
bool same_foreign_values(const block& local, const context& one, const context& other);

/// Opens a level for the context. Returns false on a conflict.
bool impose_assumptions(const context& given, std::span<const view> views, store& domains);

/// The nogood that a core stands for. Each variable has all values that would have failed alike.
nogood nogood_of_core(std::span<const used_assumption> core, const context& given, const block& local,
                      std::span<const view> views, const store& domains);

/// Empty if it puts a bounds variable in a set with gaps, which literals cannot say.
std::optional<lits> literals_of(const nogood& conflict, std::span<const view> views, const store& domains);

/// Says nogoods of the engine in the block's variables, for other agents.
class nogood_exporter {
public:
  nogood_exporter(const block& local, std::span<const view> views, const store& domains);

  /// Empty if it has a variable that only the engine knows.
  [[nodiscard]] std::optional<nogood> nogood_of(const lits& together) const;

private:
  const block& local_;
  std::span<const view> views_;
  const store& domains_;
  /// For each of the engine's variables, one of the block's that it stands for, or none.
  std::vector<variable_id> ids_;
};

/// The part without gaps of a nogood that holds in `values`, which still holds there.
nogood part_around(nogood conflict, std::span<const integer> values);

}  // namespace entente::search::mac
