// How an agent searches its block. A protocol knows its strategy only through this interface.
#pragma once

#include <entente/detail/model/natural.hpp>
#include <entente/detail/search/block.hpp>
#include <entente/detail/search/nogood.hpp>
#include <entente/model/search_order.hpp>

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

namespace entente::search {

enum class outcome { solved, refuted, paused };

/// A guess at which values of a variable lead to solutions. Nothing may rely on it.
struct hint {
  static constexpr std::size_t most_values = 64;
  static constexpr std::uint8_t most_log_odds = 64;

  variable_id variable = 0;
  /// For each value of its domain, ascending: the log-odds against it, of which four halve its odds.
  std::vector<std::uint8_t> log_odds;
};

class strategy {
public:
  strategy() = default;
  strategy(const strategy&) = delete;
  strategy& operator=(const strategy&) = delete;
  virtual ~strategy() = default;

  /// Begins a search under `given`. Another agent's variable that it leaves out is unknown: a refutation
  /// then holds for all of its values, and a solution need not meet the constraints on it. Where there is a
  /// choice, a conflict rests on the earlier of the given variables.
  virtual void assume(const context& given) = 0;

  /// From the next `assume` on, these values of the own variables are tried first. They may be a rival's
  /// better solution, which a search for optima can work from.
  virtual void prefer(std::span<const integer> own_values) = 0;

  /// Searches on for about `effort` checks. Where `learn` or `skip` has not ruled out the solution in
  /// hand, it is found again. The first call does the costly setting up, not the constructor.
  virtual outcome resume(std::uint64_t effort) = 0;

  /// After `solved`, and until the next `resume`: a value for each of `block::variable_count` variables.
  /// Each subtree's cost is the least that the nogoods allow.
  [[nodiscard]] virtual std::span<const integer> solution() const = 0;

  /// After `solved`: for how many solutions the one in hand stands, all of which `skip` passes over. It is
  /// more than one only with `settings::only_counts`.
  [[nodiscard]] virtual natural multiplicity() const { return 1; }

  /// After `refuted`: a true nogood that the context implies, over the context's variables only.
  /// It means nothing once `skip` has been called under this context.
  [[nodiscard]] virtual const nogood& conflict() const = 0;

  /// After any `resume`: it is proved that no solution under the present context has a lower total cost.
  /// It is at most one above the context's limit on that cost.
  [[nodiscard]] virtual std::optional<integer> lower_bound() const { return {}; }

  /// Takes in a nogood over any of the block's variables, at any time. No solution in which it holds is
  /// offered before the next `assume`.
  virtual void learn(const nogood& conflict) = 0;
  /// Whether it also keeps nogoods while the other agents' values stay, and beyond that as its budget allows.
  [[nodiscard]] virtual bool keeps_nogoods() const { return false; }

  /// Nogoods that were learned since the last call, and are worth a rival's while. They are over the block's
  /// variables, among which the total cost may occur, and true in every context. Where there are rivals, the
  /// agent asks after each slice, and gives theirs to `learn`. That never happens in a count or a listing.
  virtual std::vector<nogood> take_shareable_nogoods() { return {}; }

  /// After `solved`: never offers these values of the own variables again before the next `assume`.
  /// The context must give every other agent's variable, and the block must not optimise.
  virtual void skip() = 0;

  /// After `resume` under an empty context, and before the next `assume`: takes hints on any of the block's
  /// variables, to try the likely values first. Returns its own, for the other agents' variables.
  virtual std::vector<hint> consult(std::span<const hint> /*heard*/) { return {}; }

  /// Constraint checks since construction.
  [[nodiscard]] virtual std::uint64_t checks() const = 0;
  /// Those of `checks` that went into a sample.
  [[nodiscard]] virtual std::uint64_t sample_checks() const { return 0; }
};

struct settings {
  std::uint64_t seed = 0;
  /// Once it is set, the solve is over: `resume` returns `paused` soon, even while it sets up.
  const std::atomic<bool>* halt = nullptr;
  /// Bytes for what a strategy builds up by itself: nogoods, tables, open nodes and caches.
  std::size_t memory_budget = SIZE_MAX;
  /// How many other agents race on the same block with the same strategy, and share their solutions.
  std::size_t rivals = 0;
  /// From 0 to `rivals`, and different for each of them. The first leans to proof, the second to good
  /// solutions.
  std::size_t variation = 0;
  /// The block is a whole problem whose solutions are only counted. The context is empty, and no nogood
  /// comes.
  bool only_counts = false;
  /// Optional, and over the block's variables. It outlives the strategy.
  const search_order* order = nullptr;

  [[nodiscard]] bool is_halted() const { return halt != nullptr && halt->load(std::memory_order_relaxed); }
};

struct strategy_entry {
  std::string_view name;
  std::string_view summary;
  /// Throws a `failure` that says why, if the strategy cannot serve this block. Otherwise it is cheap.
  std::unique_ptr<strategy> (*make)(std::shared_ptr<const block> local, const settings& chosen);
  /// The partition that gives blocks which it can serve.
  std::string_view partition = "metis";
};

/// Every strategy. The first is the default.
std::span<const strategy_entry> strategies();

}  // namespace entente::search
