// Taking part in one solve, or in one after another.
#include <entente/actors/network.hpp>

#include "api/callbacks.hpp"
#include "incremental/changing_problem.hpp"
#include "member.hpp"

#include <entente/model/check.hpp>
#include <entente/model/constraints.hpp>

namespace entente {
namespace {

expected<result> with_source(expected<result> outcome, const problem& model) {
  if (!outcome && outcome.error().where.line != 0) outcome.error().file = model.source();
  return outcome;
}

/// Peers know a shared variable's domain, so a narrower one becomes a private constraint on the declared one.
void hide_narrowing(problem& model, variable of, const domain& declared) {
  const auto codes = model.variables()[of.index()].codes;
  if (codes == declared || codes.empty() || !codes.without(declared).empty()) return;
  model.set_codes(of, declared);
  if (model.variables()[of.index()].kind != value_kind::integers) {
    model.require(table{{of}, std::make_shared<const std::vector<integer>>(codes.values())});
    return;
  }
  expressions ranges;
  for (const auto [low, high] : codes.intervals()) ranges.push_back(of >= low && of <= high);
  model.require(any_of(ranges));
}

}  // namespace

expected<result> join(const party& me, const options& chosen, std::chrono::duration<double> patience) {
  return with_source(
      guarded([&] {
        or_throw(validate(me.model));
        actors::codes_of_start(me.model, chosen);
        const auto blaming = actors::with_blamed_callbacks(chosen);
        return or_throw(actors::parties::member{me, blaming, false}.solve(me, blaming, patience.count()));
      }),
      me.model);
}

struct party_solver::state {
  state(party me, options given, double seconds)
      : declared{std::move(me)}, changing{declared.model}, chosen{std::move(given)}, wait{seconds} {}

  [[nodiscard]] party present() const {
    party now{declared.name, declared.addresses, changing.model()};
    for (std::size_t id = 0; id < now.model.variables().size(); ++id)
      if (const auto owner = now.model.variables()[id].owner;
          !owner || now.model.agents().at(owner->index()).name == now.name)
        hide_narrowing(now.model, variable{id}, declared.model.variables()[id].codes);
    return now;
  }

  /// The last solution, as far as the domains still allow it.
  [[nodiscard]] std::optional<assignment> start_in(const problem& model) const {
    if (!last) return chosen.start;
    auto values = last->values();
    for (std::size_t id = 0; id < values.size(); ++id) {
      const auto& codes = model.variables()[id].codes;
      if (!codes.contains(*model.encode(variable{id}, values[id])))
        values[id] = model.decode(variable{id}, codes.min());
    }
    return assignment{std::move(values)};
  }

  result solve() {
    if (const auto changed = guarded([&] { changing.take_changes(); }); !changed) {
      if (linked) std::ignore = linked->solve(declared, chosen, wait, changed.error());
      throw failure{changed.error()};
    }
    const auto now = present();
    auto asked = actors::with_blamed_callbacks(chosen);
    asked.start = start_in(now.model);
    if (!linked) linked.emplace(now, asked, true);
    auto outcome = or_throw(linked->solve(now, asked, wait));
    if (outcome.solution) last = outcome.solution;
    return outcome;
  }

  party declared;
  actors::changing_problem changing;
  options chosen;
  double wait;
  std::optional<assignment> last;
  std::optional<actors::parties::member> linked;
};

party_solver::party_solver(party me, options chosen, std::chrono::duration<double> patience)
    : state_{std::make_unique<state>(std::move(me), std::move(chosen), patience.count())} {}
party_solver::~party_solver() = default;

const problem& party_solver::model() const { return state_->changing.model(); }
std::vector<std::string> party_solver::lost_peers() const {
  return state_->linked ? state_->linked->lost_peers() : std::vector<std::string>{};
}
void party_solver::set_domain(variable of, domain values) {
  state_->changing.set_domain(of, std::move(values));
}
void party_solver::set_values(variable of, const std::vector<value>& values) {
  state_->changing.set_values(of, values);
}
constraint party_solver::require(expression condition, label about) {
  return state_->changing.add({std::move(condition), std::move(about)});
}
constraint party_solver::require(table rows, label about) {
  return state_->changing.add({std::move(rows), std::move(about)});
}
void party_solver::retract(constraint old) { state_->changing.retract(old); }

expected<result> party_solver::solve() {
  return with_source(guarded([&] { return state_->solve(); }), model());
}

}  // namespace entente
