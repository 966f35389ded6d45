#include "mac/optimisation/task_orders.hpp"

#include "mac/compile/tabulator.hpp"
#include "mac/optimisation/parameters.hpp"

namespace entente::search::mac {
namespace {

std::optional<view> as_plain_view(term item, const translation& made) {
  const auto sum = linear_form(item, [&](variable_id id) { return made.views[id]; });
  if (!sum || sum->terms.size() > 1 || (!sum->terms.empty() && sum->terms[0].weight != 1)) return {};
  return view{sum->terms.empty() ? 0 : sum->terms[0].x, sum->constant};
}

}  // namespace

task_orders::task_orders(const block& local, const learning_search& search)
    : is_time_(search.made.preferred.size()) {
  const auto& domains = search.domains();
  for (const auto& link : search.engine.links.all()) {
    if (domains.holds(link.condition) || link.one % 2 == link.other % 2) continue;
    const choice pair{domains.owner(link.one), domains.owner(link.other), link.condition};
    choices_.push_back(pair);
    is_time_[pair.one] = is_time_[pair.other] = true;
  }
  for (const auto& constraint : local.constraints)
    if (const auto* condition = std::get_if<expression>(&constraint.body))
      if (const term rule{*condition}; rule.code() == op::cumulative || rule.code() == op::no_overlap)
        add_resource(rule[0], rule[1], search);
}

void task_orders::add_resource(term starts, term lengths, const learning_search& search) {
  std::vector<task> tasks;
  const auto all_lengths = lengths.operands();
  for (auto length = all_lengths.begin(); const auto item : starts.operands()) {
    const auto start = as_plain_view(item, search.made), span = as_plain_view(*length++, search.made);
    if (!start || !span || !search.domains().is_bounds_var(start->x)) continue;
    tasks.push_back({*start, *span});
    is_time_[start->x] = true;
  }
  if (tasks.size() > 1) resources_.push_back(std::move(tasks));
}

void task_orders::keep(const neighbourhoods& chosen, std::span<const integer> values,
                       learning_search& search) {
  const auto& domains = search.domains();
  for (const auto& [one, other, condition] : choices_)
    if (!chosen.is_free(one) && !chosen.is_free(other) &&
        domains.holds_for(condition, values[domains.owner(condition.slot)]))
      search.assume(condition);
  search.engine.checks += choices_.size();
  for (const auto& tasks : resources_) chain(tasks, chosen, values, search);
}

/// Each task waits for the few that ended last before it began.
void task_orders::chain(const std::vector<task>& tasks, const neighbourhoods& chosen,
                        std::span<const integer> values, learning_search& search) {
  const auto& domains = search.domains();
  const auto value_of = [&](view item) { return values[item.x] + item.offset; };
  const auto end_of = [&](const task& job) { return value_of(job.start) + value_of(job.length); };
  std::vector<task> kept;
  std::ranges::copy_if(tasks, std::back_inserter(kept),
                       [&](const task& job) { return !chosen.is_free(job.start.x); });
  std::ranges::sort(kept, {}, end_of);
  for (const auto& later : kept) {
    const auto ended = std::ranges::upper_bound(kept, value_of(later.start), {}, end_of);
    const auto count = std::min(ended - kept.begin(), parameters::kept_predecessors);
    for (const auto& earlier : std::span{ended - count, ended})
      if (earlier.start.x != later.start.x)
        search.engine.links.add({domains[earlier.start.x].slot, domains[later.start.x].slot + 1,
                                 later.start.offset - earlier.start.offset - value_of(earlier.length)},
                                domains);
  }
  search.engine.checks += 8 * kept.size();
}

void task_orders::say_same(std::span<const integer> values, const store& domains, lits& out) const {
  for (const auto& [one, other, condition] : choices_)
    if (!domains.holds(condition) && domains.holds_for(condition, values[domains.owner(condition.slot)]))
      out.push_back(condition);
}

}  // namespace entente::search::mac
