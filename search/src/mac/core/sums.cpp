#include "mac/core/sums.hpp"

#include "mac/parameters.hpp"

#include <tuple>

namespace entente::search::mac {
namespace {

constexpr var variable_of(index item) { return item / 2; }
constexpr integer sign_of(index item) { return item % 2 == 0 ? 1 : -1; }

void say_reaches(const store& domains, index item, integer bound, lits& out) {
  if (sign_of(item) > 0) {
    domains.say_at_least(variable_of(item), bound, out);
  } else {
    domains.say_at_most(variable_of(item), -bound, out);
  }
}

/// The least of the signed variable's values that are gone.
integer least_gone(const store& domains, index item, lit gone) {
  if (gone.kind == slot_kind::bound) return 1 - static_cast<integer>(gone.data);
  const auto x = variable_of(item);
  const auto bit = sign_of(item) > 0 ? std::countr_zero(gone.data) : 63 - std::countl_zero(gone.data);
  return sign_of(item) * domains.value_at(x, ((gone.slot - domains[x].slot) * word_bits) + bit);
}

}  // namespace

sums::use& sums::track(var x, const store& domains) {
  if (x >= uses_.size()) {
    uses_.resize(domains.variable_count());
    least_.resize(2 * uses_.size());
  }
  if (!std::exchange(uses_[x].is_used, true)) {
    least_[2 * std::size_t{x}] = domains.min(x);
    least_[(2 * std::size_t{x}) + 1] = -domains.max(x);
  }
  return uses_[x];
}

void sums::add(const inequality& given, const store& domains) {
  const auto id = count(), first = static_cast<index>(terms_.size());
  auto slack = given.bound;
  for (const auto [weight, x] : given.terms) {
    const signed_var item = (2 * x) + (weight < 0 ? 1 : 0);
    track(x, domains).as_term[item % 2].push_back({std::abs(weight), id});
    terms_.push_back({std::abs(weight), 0, 0, item});
    slack -= std::abs(weight) * least_[item];
  }
  if (!domains.holds(given.condition))
    track(domains.owner(given.condition.slot), domains).as_condition.push_back(id);
  const auto end = static_cast<index>(terms_.size());
  sort_terms(rows_.emplace_back(row{.slack = slack,
                                    .widest = 0,
                                    .condition = given.condition,
                                    .first = first,
                                    .open_end = end,
                                    .end = end,
                                    .bound = given.bound,
                                    .root_slack = slack}),
             false);
  if (end - first > parameters::short_sum) long_rows_.push_back(id);
  schedule_if_tight(id, domains);
}

inequality sums::operator[](index id) const {
  const auto& sum = rows_[id];
  inequality result{{}, sum.bound, sum.condition};
  result.terms.reserve(sum.end - sum.first);
  for (auto at = sum.first; at < sum.end; ++at)
    result.terms.push_back({sign_of(terms_[at].item) * terms_[at].weight, variable_of(terms_[at].item)});
  return result;
}

std::size_t sums::degree(var x) const {
  if (x >= uses_.size()) return 0;
  return uses_[x].as_term[0].size() + uses_[x].as_term[1].size() + uses_[x].as_condition.size();
}

void sums::sort_terms(row& sum, bool keeps_front) {
  const auto open = std::span{terms_}.subspan(sum.first, sum.open_end - sum.first);
  for (auto& part : open) {
    part.floor = least_[part.item];
    part.range = part.weight * (-least_[part.item ^ 1U] - part.floor);
  }
  // The term that was widest at first is the sum's result, if it has one. It stays in front.
  const auto front = open.empty() ? none : open.front().item;
  const auto fixed = std::ranges::partition(open, [](const term& part) { return part.range > 0; });
  const auto key = [&](const term& part) {
    return std::tuple{!keeps_front || part.item != front, -part.range, part.item};
  };
  std::sort(open.begin(), fixed.begin(),
            [&](const term& one, const term& other) { return key(one) < key(other); });
  if (fixed.begin() - open.begin() > 1) open[0].range = std::max(open[0].range, open[1].range);
  sum.root_slack = sum.slack;
  sum.open_end -= static_cast<index>(fixed.size());
  sum.widest = open.empty() ? 0 : open.front().range;
}

void sums::schedule_if_tight(index id, const store& domains) {
  auto& sum = rows_[id];
  if (sum.slack >= sum.widest || sum.queued) return;
  if (sum.slack < 0 ? domains.is_denied(sum.condition) : !domains.holds(sum.condition)) return;
  sum.queued = true;
  queues_[sum.slack >= 0 && sum.open_end - sum.first > parameters::short_sum ? 1 : 0].push_back(id);
}

void sums::update(var x, std::size_t position, const store& domains, std::uint64_t& checks) {
  const auto& used = uses_[x];
  for (const index side : {0U, 1U}) {
    const signed_var item = (2 * x) + side;
    const auto now = side == 0 ? domains.min(x) : -domains.max(x), rise = now - least_[item];
    if (rise == 0) continue;
    if (domains.level() > 0) history_.push_back({least_[item], item, static_cast<index>(position)});
    least_[item] = now;
    checks += used.as_term[side].size();
    for (const auto [weight, id] : used.as_term[side]) {
      rows_[id].slack -= weight * rise;
      schedule_if_tight(id, domains);
    }
  }
  for (const auto id : used.as_condition) schedule_if_tight(id, domains);
}

bool sums::propagate_next(length of, store& domains, std::uint64_t& checks) {
  auto& queue = queues_[static_cast<std::size_t>(of)];
  const auto id = queue.front();
  queue.pop_front();
  auto& sum = rows_[id];
  sum.queued = false;
  const auto slack = sum.slack;
  if (slack < 0) return domains.deny(sum.condition, {cause::sum, id, none});
  // Moving each of many wide bounds at each step would be quadratic. So after such a run, only the first term
  // follows until the slack has halved.
  const auto end = slack < sum.flooded_at && slack > sum.flooded_at / 2 ? sum.first + 1 : sum.open_end;
  std::size_t moved_bounds = 0;
  auto at = sum.first;
  for (; at < end && terms_[at].range > slack; ++at) {
    const auto [weight, range, floor, item] = terms_[at];
    if (weight * (-least_[item ^ 1U] - least_[item]) <= slack) continue;
    const auto most = least_[item] + (weight == 1 ? slack : slack / weight);
    moved_bounds += domains.is_bounds_var(variable_of(item)) ? 1 : 0;
    const reason why{cause::sum, id, at};
    if (!(sign_of(item) > 0 ? domains.lower_max(variable_of(item), most, why)
                            : domains.raise_min(variable_of(item), -most, why)))
      return false;
  }
  if (moved_bounds >= parameters::long_run) sum.flooded_at = slack;
  checks += 2 + ((at - sum.first) / 4);
  return true;
}

void sums::after_undo(const store& domains) {
  for (; !history_.empty() && history_.back().position >= domains.trail().size(); history_.pop_back()) {
    const auto [least, item, position] = history_.back();
    const auto fall = std::exchange(least_[item], least) - least;
    for (const auto [weight, id] : uses_[variable_of(item)].as_term[item % 2])
      rows_[id].slack += weight * fall;
  }
  for (auto& queue : queues_) {
    for (const auto id : queue) rows_[id].queued = false;
    queue.clear();
  }
  if (domains.level() < saved_.level) unfocus();
}

void sums::focus(const store& domains, std::uint64_t& checks) {
  const bool is_undone_later = domains.level() > 0 && saved_.level == 0;
  saved_.level = domains.level();
  for (const auto id : long_rows_) {
    auto& sum = rows_[id];
    if (is_undone_later) {
      saved_.rows.push_back(sum);
      saved_.terms.insert(saved_.terms.end(), terms_.begin() + sum.first, terms_.begin() + sum.open_end);
    }
    checks += size_of(id) / 2;
    sort_terms(sum, true);
  }
}

void sums::unfocus() {
  auto from = saved_.terms.begin();
  for (std::size_t i = 0; i < saved_.rows.size(); ++i) {
    auto& sum = rows_[long_rows_[i]];
    saved_.rows[i].slack = sum.slack;
    sum = saved_.rows[i];
    std::copy_n(from, sum.open_end - sum.first, terms_.begin() + sum.first);
    from += sum.open_end - sum.first;
  }
  saved_.rows.clear();
  saved_.terms.clear();
  saved_.level = 0;
}

// What the sum exceeds its bound by is spent on leaving out terms, the narrow ones first, and what is then
// left on weakening the bounds of the others.
void sums::explain(const store& domains, reason why, lit gone, std::size_t position, lits& out) {
  const auto& sum = rows_[why.id];
  auto excess = -sum.root_slack - 1;
  risen_.clear();
  for (auto at = sum.open_end; at-- > sum.first;) {
    const auto& part = terms_[at];
    if (at == why.detail) {
      excess += part.weight * (least_gone(domains, part.item, gone) - part.floor);
      out.push_back(sum.condition);
    } else if (least_[part.item] > part.floor) {
      const auto then = domains.least_at(variable_of(part.item), sign_of(part.item), position);
      excess += part.weight * (then - part.floor);
      risen_.emplace_back(&part, then);
    }
  }
  std::erase_if(risen_, [&](auto& entry) {
    const auto& [part, then] = entry;
    const auto rise = then - domains.least_at_root(variable_of(part->item), sign_of(part->item));
    if (part->weight * rise > excess) return false;
    excess -= part->weight * rise;
    return true;
  });
  for (const auto& [part, then] : risen_) {
    const auto given_up = excess < part->weight ? 0 : excess / part->weight;
    excess -= given_up * part->weight;
    say_reaches(domains, part->item, then - given_up, out);
  }
}

void sums::explain_run(const store& domains, index id, lits& out) const {
  const auto& sum = rows_[id];
  out.push_back(sum.condition);
  for (auto at = sum.first; at < sum.open_end; ++at)
    if (const auto item = terms_[at].item; least_[item] > terms_[at].floor)
      say_reaches(domains, item, domains.least_at(variable_of(item), sign_of(item), domains.trail().size()),
                  out);
}

slot_id sums::driving_bound(const store& domains, const change& moved, lits& out) const {
  if (moved.why.detail == none || domains.kind(moved.slot) != slot_kind::bound) return none;
  const auto& sum = rows_[moved.why.id];
  const change* driver = nullptr;
  for (auto at = sum.first; at < sum.open_end; ++at) {
    const auto [weight, range, floor, item] = terms_[at];
    const auto x = variable_of(item);
    if (at == moved.why.detail || weight != terms_[moved.why.detail].weight || !domains.is_bounds_var(x))
      continue;
    const auto* last = domains.last_change(domains[x].slot + (item % 2));
    if (last != nullptr && (driver == nullptr || last > driver)) driver = last;
  }
  if (driver == nullptr) return none;
  out.push_back(sum.condition);
  for (auto at = sum.first; at < sum.open_end; ++at) {
    const auto item = terms_[at].item, x = variable_of(item);
    if (at != moved.why.detail && x != domains.owner(driver->slot))
      say_reaches(domains, item, domains.least_at(x, sign_of(item), domains.trail().size()), out);
  }
  return driver->slot;
}

}  // namespace entente::search::mac
