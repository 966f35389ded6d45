#include "changing_problem.hpp"

#include <entente/detail/model/failure.hpp>
#include <entente/detail/search/evaluate.hpp>

#include <algorithm>

namespace entente::actors {
namespace {

/// Grows with the distance from zero, and with a sign, as only 0 and 1 may stand for a condition.
integer extent_of(const domain& codes) {
  return (2 * std::max(-codes.min(), codes.max())) + (codes.min() < 0 ? 1 : 0);
}

}  // namespace

void changing_problem::note_misuse(std::string message) {
  if (!misuse_) misuse_ = {.message = std::move(message)};
}

bool changing_problem::is_own(variable item) {
  if (!model_.owns(item)) note_misuse("a variable does not belong to this problem");
  return model_.owns(item);
}

void changing_problem::set_domain(variable of, domain values) {
  constexpr std::uint64_t most_points = 10'000'000;
  if (!is_own(of)) return;
  const auto& record = model_.variables()[of.index()];
  if (record.kind == value_kind::symbols)
    return note_misuse(in_quotes(record.name) + " takes symbols; change it with set_values");
  if (record.places == 0) return set_codes(of, std::move(values));
  if (values.min() < -largest_integer || values.max() > largest_integer || values.size() > most_points)
    return note_misuse("the domain of " + in_quotes(record.name) +
                       " has more than the limit of 10000000 points");
  const auto numbers = values.values();
  set_values(of, {numbers.begin(), numbers.end()});
}

void changing_problem::set_codes(variable of, domain codes) {
  if (!is_own(of)) return;
  const auto& record = model_.variables()[of.index()];
  if (record.kind == value_kind::symbols && (codes.min() < 0 || codes.max() >= std::ssize(model_.symbols())))
    return note_misuse("a code of " + in_quotes(record.name) + " stands for no symbol");
  model_.set_codes(of, std::move(codes));
  changed_domains_.insert(of.index());
}

void changing_problem::set_values(variable of, const std::vector<value>& values) {
  if (!is_own(of)) return;
  std::vector<integer> codes;
  for (const auto& item : values) {
    const auto code = model_.encode(of, item);
    if (!code)
      return note_misuse(in_quotes(model_.variables()[of.index()].name) + " was given the value " +
                         in_quotes(to_string(item)) + ", which it cannot take");
    codes.push_back(*code);
  }
  set_codes(of, domain::of(codes));
}

constraint changing_problem::add(constraint_record record) {
  const auto added =
      retracted_.empty() ? model_.require(1) : constraint{retracted_.extract(retracted_.begin()).value()};
  model_.replace(added, std::move(record));
  changed_constraints_.insert(added.index());
  return added;
}

void changing_problem::retract(constraint old) {
  if (!model_.owns(old)) return note_misuse("a constraint does not belong to this problem");
  model_.replace(old, {expression{1}, {}});
  retracted_.insert(old.index());
  changed_constraints_.insert(old.index());
}

void changing_problem::begin() {
  validate_declarations(model_);
  for (const auto& record : model_.variables()) lowered_.domains.push_back(record.codes);
  costs_are_due_ = true;
  parts_on_.resize(lowered_.domains.size());
  for (const auto& codes : lowered_.domains) extents_.push_back(extent_of(codes));
  for (variable_id id = 0; id < lowered_.domains.size(); ++id)
    changed_domains_.insert(changed_domains_.end(), id);
  for (std::uint32_t index = 0; index < model_.constraints().size(); ++index)
    changed_constraints_.insert(changed_constraints_.end(), index);
  has_begun_ = true;
}

std::vector<variable_id> changing_problem::take_changes(const interruption& stop) {
  if (misuse_) throw failure{*std::exchange(misuse_, {})};
  if (model_.misuse()) throw failure{*model_.misuse()};
  if (!has_begun_) begin();
  for (const auto id : changed_domains_) lower_domain(id);
  changed_domains_.clear();
  parts_of_.resize(model_.constraints().size());
  for (const auto index : changed_constraints_) remove_parts(index);
  while (!changed_constraints_.empty()) {
    const auto index = *changed_constraints_.begin();
    if (!retracted_.contains(index)) add_parts(index);
    changed_constraints_.erase(index);
    stop.after(work_of_lowering(model_.constraints()[index]));
  }
  if (costs_are_due_) {
    // It cannot be taken up halfway, so an interruption here would come again in every solve.
    lower_costs(model_, lowered_);
    for (const auto& cost : lowered_.costs) limit_extents(cost.scope);
    costs_are_due_ = false;
  }
  std::ranges::sort(reached_);
  reached_.erase(std::ranges::unique(reached_).begin(), reached_.end());
  return std::exchange(reached_, {});
}

void changing_problem::lower_domain(variable_id id) {
  validate_variable(model_, variable{id});
  const auto& codes = lowered_.domains[id] = model_.variables()[id].codes;
  reached_.push_back(id);
  if (extent_of(codes) <= extents_[id]) return;
  // Larger values could overflow. What is marked here stays so until it has passed.
  extents_[id] = extent_of(codes);
  costs_are_due_ = true;
  for (const auto part : parts_on_[id]) changed_constraints_.insert(origins_[part]);
}

void changing_problem::limit_extents(std::span<const variable_id> scope) {
  for (const auto id : scope) extents_[id] = extent_of(lowered_.domains[id]);
}

void changing_problem::remove_parts(std::uint32_t index) {
  for (const auto part : std::exchange(parts_of_[index], {})) {
    for (const auto id : std::exchange(lowered_.constraints[part], relation_of(1)).scope) {
      std::erase(parts_on_[id], part);
      reached_.push_back(id);
    }
    constant_parts_.erase(part);
    vacant_parts_.push_back(part);
  }
}

void changing_problem::add_parts(std::uint32_t index) {
  std::vector<relation> parts;
  lower_constraint(model_, constraint{index}, parts);
  for (auto& next : parts) {
    if (vacant_parts_.empty()) {
      vacant_parts_.push_back(origins_.size());
      origins_.emplace_back();
      lowered_.constraints.emplace_back();
    }
    const auto part = parts_of_[index].emplace_back(vacant_parts_.back());
    vacant_parts_.pop_back();
    origins_[part] = index;
    limit_extents(next.scope);
    for (const auto id : next.scope) parts_on_[id].push_back(part);
    reached_.insert(reached_.end(), next.scope.begin(), next.scope.end());
    if (next.scope.empty()) constant_parts_.insert(part);
    lowered_.constraints[part] = std::move(next);
  }
}

bool changing_problem::has_false_constant() const {
  return std::ranges::any_of(
      constant_parts_, [&](std::size_t part) { return !search::satisfies(lowered_.constraints[part], {}); });
}

}  // namespace entente::actors
