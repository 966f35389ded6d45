#include "mac/search/assumptions.hpp"

namespace entente::search::mac {

namespace {

domain all_values(const block& local, variable_id id) {
  return id < local.domains.size() ? local.domains[id] : range(-unbounded, unbounded);
}

}  // namespace

bool same_foreign_values(const block& local, const context& one, const context& other) {
  const auto is_foreign = [&](const literal& part) {
    return part.variable >= local.own_count && part.variable < local.domains.size();
  };
  const auto foreign_end = [&](const context& all) { return std::ranges::find_if_not(all, is_foreign); };
  return std::equal(one.begin(), foreign_end(one), other.begin(), foreign_end(other));
}

bool impose_assumptions(const context& given, std::span<const view> views, store& domains) {
  domains.open_level();
  lits assumed;
  for (index i = 0; i < given.size(); ++i) {
    const auto [x, offset] = views[given[i].variable];
    const auto& values = given[i].values;
    assumed.clear();
    domains.say_at_least(x, values.min() - offset, assumed);
    domains.say_at_most(x, values.max() - offset, assumed);
    // One change on the trail instead of two.
    if (assumed.size() == 2 && assumed[0].slot == assumed[1].slot) assumed[0].data |= assumed[1].data;
    for (const auto known : assumed)
      if (!domains.impose(known, {cause::decision, i})) return false;
  }
  return true;
}

nogood nogood_of_core(std::span<const used_assumption> core, const context& given, const block& local,
                      std::span<const view> views, const store& domains) {
  std::vector<domain> ruled_out(given.size());
  std::vector<bool> is_used(given.size());
  for (const auto& [i, used] : core) {
    is_used[i] = true;
    ruled_out[i] = ruled_out[i].united(domains.values_gone(used).shifted(views[given[i].variable].offset));
  }
  nogood conflict;
  for (index i = 0; i < given.size(); ++i) {
    if (!is_used[i]) continue;
    const auto id = given[i].variable;
    conflict.push_back({id, all_values(local, id).without(ruled_out[i])});
  }
  return conflict;
}

std::optional<lits> literals_of(const nogood& conflict, std::span<const view> views, const store& domains) {
  lits together;
  for (const auto& [id, values] : conflict) {
    if (domains.is_bounds_var(views[id].x) && values.intervals().size() > 1) return {};
    domains.say_within(views[id].x, values.shifted(-views[id].offset), together);
  }
  return together;
}

nogood_exporter::nogood_exporter(const block& local, std::span<const view> views, const store& domains)
    : local_{local}, views_{views}, domains_{domains}, ids_(domains.variable_count(), none) {
  for (variable_id id = 0; id < views.size(); ++id) ids_[views[id].x] = id;
}

std::optional<nogood> nogood_exporter::nogood_of(const lits& together) const {
  nogood conflict;
  for (const auto known : together) {
    const auto x = domains_.owner(known.slot);
    if (x == 0 || x >= ids_.size() || ids_[x] == none) return {};
    auto part = std::ranges::find(conflict, ids_[x], &literal::variable);
    // A set with gaps could not be said of a bounds variable.
    const auto all = all_values(local_, ids_[x]);
    if (part == conflict.end())
      part = conflict.insert(part, {ids_[x], domains_.is_bounds_var(x) ? range(all.min(), all.max()) : all});
    part->values = part->values.without(domains_.values_gone(known).shifted(views_[ids_[x]].offset));
  }
  return conflict;
}

nogood part_around(nogood conflict, std::span<const integer> values) {
  for (auto& [id, set] : conflict)
    for (const auto part : std::vector{set.intervals()})
      if (part.low <= values[id] && values[id] <= part.high) set = range(part.low, part.high);
  return conflict;
}

}  // namespace entente::search::mac
