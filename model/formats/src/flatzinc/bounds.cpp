// FlatZinc lets an integer go without bounds, and a problem does not. Most follow from the constraints, by
// interval propagation. The rest are assumed, and the answer then claims only what holds without them.
#include "flat_model.hpp"

#include <entente/detail/model/saturation.hpp>

#include <cmath>
#include <deque>
#include <map>

namespace entente::flatzinc {
namespace {

/// The product of two such numbers is still in range.
constexpr integer usual_bound = 999'999'999;
constexpr integer widest_bound = 1'000'000'000'000'000;

class bound_finder {
public:
  explicit bound_finder(flat_model& flat)
      : flat_{flat}, uses_(flat.variables.size()), is_waiting_(flat.constraints.size()) {
    for (std::size_t id = 0; id < flat.constraints.size(); ++id) {
      const auto note = [&](scalar item) {
        if (!is_open(item)) return;
        if (uses_[item.number].empty() || uses_[item.number].back() != id) uses_[item.number].push_back(id);
        wake(id);
      };
      for (const auto& each : flat.constraints[id].arguments) {
        if (const auto* many = std::get_if<scalar_list>(&each)) std::ranges::for_each(**many, note);
        const auto* one = std::get_if<scalar>(&each);
        if (one == nullptr) continue;
        note(*one);
        if (!is_open(*one)) largest_number_ = std::max(largest_number_, size_of(*one));
      }
    }
  }

  [[nodiscard]] bool is_open(scalar item) const { return size_of(item) == no_bound; }

  /// Each end moves once, from none to some, so this ends soon.
  void propagate() {
    while (!waiting_.empty()) {
      const auto id = waiting_.front();
      waiting_.pop_front();
      is_waiting_[id] = false;
      revise(flat_.constraints[id]);
    }
  }

  /// Of `sign * item`, if that has no upper bound. Returns whether it had none.
  bool assume_most(scalar item, integer sign) {
    const auto [low, high] = product_bounds(flat_.bounds_of(item), {sign, sign});
    if (high < no_bound) return false;
    const auto wanted =
        is_product(item) ? widest_bound : std::max(4 * std::max(largest_number_, low), usual_bound);
    limit(item, sign, std::max(std::min(wanted, widest_safe_bound(item)), low));
    return true;
  }

private:
  void wake(std::size_t id) {
    if (!is_waiting_[id]) waiting_.push_back(id);
    is_waiting_[id] = true;
  }

  /// Of two bounded factors, so that it is open only because it can be vast.
  [[nodiscard]] bool is_product(scalar item) const {
    return std::ranges::any_of(uses_[item.number], [&](std::size_t id) {
      const auto& rule = flat_.constraints[id];
      const auto* last = rule.name == "int_times" ? std::get_if<scalar>(&rule.arguments.back()) : nullptr;
      const auto is_open_item = [&](const argument& each) {
        return std::holds_alternative<scalar>(each) && is_open(std::get<scalar>(each));
      };
      return last != nullptr && last->is_variable && last->number == item.number &&
             std::ranges::count_if(rule.arguments, is_open_item) == 1;
    });
  }

  /// Beyond it, a product or a sum that it stands in could overflow.
  integer widest_safe_bound(scalar item) {
    auto widest = widest_bound;
    for (const auto id : uses_[item.number]) {
      const auto& rule = flat_.constraints[id];
      for (std::size_t side = 0; side < 2 && rule.name == "int_times" && rule.arguments.size() == 3; ++side) {
        const auto *own = std::get_if<scalar>(&rule.arguments[side]),
                   *other = std::get_if<scalar>(&rule.arguments[1 - side]);
        if (own != nullptr && other != nullptr && own->is_variable && own->number == item.number)
          widest = std::min(
              widest, is_open(*other) ? usual_bound : (no_bound - 1) / std::max<integer>(size_of(*other), 1));
      }
      const auto* weights = rule.name.starts_with("int_lin_") && !rule.arguments.empty()
                                ? std::get_if<scalar_list>(&rule.arguments.front())
                                : nullptr;
      if (weights == nullptr) continue;
      const auto [total, is_new] = total_weights_.try_emplace(id, 1);
      for (std::size_t at = 0; is_new && at < (*weights)->size(); ++at)
        total->second = std::min(total->second + std::abs((**weights)[at].number), no_bound);
      widest = std::min(widest, no_bound / 2 / total->second);
    }
    return widest;
  }

  [[nodiscard]] integer size_of(scalar item) const { return flatzinc::size_of(flat_.bounds_of(item)); }

  /// Gives `sign * item` this upper bound, if it has none.
  void limit(scalar item, integer sign, integer most) {
    if (std::abs(most) >= no_bound || product_bounds(flat_.bounds_of(item), {sign, sign}).high < no_bound)
      return;
    flat_.restrict(item, sign > 0 ? range(-no_bound, most) : range(-most, no_bound));
    for (const auto id : uses_[item.number]) wake(id);
  }

  void limit(scalar item, interval within) {
    limit(item, 1, within.high);
    limit(item, -1, -within.low);
  }

  void limit_size(scalar item, integer size) { limit(item, {-size, size}); }

  /// `sign` times the sum is at most `sign * bound`.
  void revise_sum(const std::vector<scalar>& weights, const std::vector<scalar>& items, integer bound,
                  integer sign) {
    std::optional<std::size_t> open;
    auto room = sign * bound;
    const auto least_of = [&](std::size_t at) {
      const auto weight = sign * weights[at].number;
      const auto end = weight > 0 ? flat_.bounds_of(items[at]).low : flat_.bounds_of(items[at]).high;
      return weight != 0 && std::abs(end) == no_bound ? -saturation : saturated_product(weight, end);
    };
    for (std::size_t at = 0; at < items.size(); ++at) {
      if (least_of(at) != -saturation) {
        room -= least_of(at);
      } else if (std::exchange(open, at)) {
        return;
      }
      if (std::abs(room) >= no_bound) return;
    }
    for (std::size_t at = 0; at < items.size(); ++at) {
      const auto weight = sign * weights[at].number;
      if (weight == 0 || open.value_or(at) != at) continue;
      const auto own_room = room + (open ? 0 : least_of(at));
      limit(items[at], weight > 0 ? 1 : -1, (own_room / std::abs(weight)) - (own_room % weight < 0 ? 1 : 0));
    }
  }

  void revise_linear(const std::vector<scalar>& weights, const std::vector<scalar>& items, integer bound,
                     bool is_equal) {
    if (weights.size() != items.size() || std::ranges::any_of(weights, &scalar::is_variable)) return;
    revise_sum(weights, items, bound, 1);
    if (is_equal) revise_sum(weights, items, bound, -1);
  }

  [[nodiscard]] interval hull_of(const std::vector<scalar>& items) const {
    interval hull{no_bound, -no_bound};
    for (const auto item : items)
      hull = {std::min(hull.low, flat_.bounds_of(item).low), std::max(hull.high, flat_.bounds_of(item).high)};
    return hull;
  }

  void revise_extremum(scalar result, const std::vector<scalar>& items, integer sign) {
    limit(result, hull_of(items));
    for (const auto item : items) {
      limit(item, sign, product_bounds(flat_.bounds_of(result), {sign, sign}).high);
      limit(result, -sign, -product_bounds(flat_.bounds_of(item), {sign, sign}).low);
    }
  }

  void revise_table(const std::vector<scalar>& scope, const std::vector<scalar>& cells) {
    for (std::size_t place = 0; place < scope.size(); ++place) {
      std::vector<scalar> column;
      for (auto at = place; at < cells.size(); at += scope.size()) column.push_back(cells[at]);
      limit(scope[place], hull_of(column));
    }
  }

  void revise_product(scalar left, scalar right, scalar result) {
    if (!is_open(left) && !is_open(right))
      limit(result, product_bounds(flat_.bounds_of(left), flat_.bounds_of(right)));
    const auto is_never_zero = [&](scalar item) {
      return flat_.bounds_of(item).low > 0 || flat_.bounds_of(item).high < 0;
    };
    const bool is_square = left.is_variable && right.is_variable && left.number == right.number;
    if (is_square || (flat_.bounds_of(left).low >= 0 && flat_.bounds_of(right).low >= 0))
      limit(result, -1, 0);
    if (is_square && !is_open(result)) limit_size(left, std::llround(std::sqrt(size_of(result))));
    if (is_never_zero(result) || is_never_zero(right)) limit_size(left, size_of(result));
    if (is_never_zero(result) || is_never_zero(left)) limit_size(right, size_of(result));
  }

  void revise_on_scalars(std::string_view name, const std::vector<scalar>& x) {
    if (x.size() == 2) {
      if (name == "int_eq" || name == "int_le" || name == "int_lt" || name == "bool2int" ||
          name == "entente_agree")
        revise_linear({{1}, {-1}}, x, name == "int_lt" ? -1 : 0, name != "int_le" && name != "int_lt");
      if (name != "int_abs") return;
      limit(x[1], {0, size_of(x[0])});
      return limit_size(x[0], size_of(x[1]));
    }
    if (x.size() != 3) return;
    if (name == "int_plus") revise_linear({{1}, {1}, {-1}}, x, 0, true);
    if (name == "int_times") revise_product(x[0], x[1], x[2]);
    if (name == "int_div" || name == "int_mod") limit_size(x[2], size_of(x[0]));
    if (name == "int_mod") limit_size(x[2], size_of(x[1]));
    if (name == "int_max" || name == "int_min")
      revise_extremum(x[2], {x[0], x[1]}, name == "int_max" ? 1 : -1);
    if (!name.starts_with("int_pow") || name.ends_with("_reif") || name.ends_with("_imp")) return;
    limit_size(x[2], saturated_power(size_of(x[0]), flat_.bounds_of(x[1]).high));
  }

  /// Arguments that do not fit are left for the translation to refuse.
  void revise(const flat_constraint& rule) {
    std::vector<scalar> x;
    std::vector<scalar_list> lists;
    for (const auto& each : rule.arguments) {
      if (const auto* one = std::get_if<scalar>(&each)) x.push_back(*one);
      if (const auto* many = std::get_if<scalar_list>(&each)) lists.push_back(*many);
      if (const auto* set = std::get_if<domain>(&each);
          set != nullptr && rule.name == "set_in" && x.size() == 1)
        limit(x[0], {set->min(), set->max()});
    }
    const auto name = rule.name;
    if (lists.empty()) return revise_on_scalars(name, x);
    if (name == "entente_table" && lists.size() == 2) revise_table(*lists[0], *lists[1]);
    if (x.empty()) return;
    if (lists.size() == 2 && (name == "int_lin_eq" || name == "int_lin_le" || name == "bool_lin_eq")) {
      auto weights = *lists[0], items = *lists[1];
      weights.push_back({-1});
      items.push_back(x[0]);
      revise_linear(weights, items, 0, name != "int_lin_le");
    } else if (name.ends_with("_element") && x.size() == 2) {
      limit(x[0], {1, std::ssize(*lists[0])});
      limit(x[1], hull_of(*lists[0]));
    } else if (name == "array_int_maximum" || name == "array_int_minimum") {
      revise_extremum(x[0], *lists[0], name == "array_int_maximum" ? 1 : -1);
    } else if (name == "entente_count" || name == "entente_n_values") {
      limit(x.back(), {0, std::ssize(*lists[0])});
    }
  }

  flat_model& flat_;
  /// Only of the variables that were open at first.
  std::vector<std::vector<std::size_t>> uses_;
  std::deque<std::size_t> waiting_;
  std::vector<bool> is_waiting_;
  std::map<std::size_t, integer> total_weights_;
  /// That any constraint has as an argument of its own.
  integer largest_number_ = 0;
};

}  // namespace

assumptions bound_variables(flat_model& flat, formats::warnings& notes) {
  const auto lacks_bound = [](const flat_variable& own) {
    return size_of({own.values.min(), own.values.max()}) == no_bound;
  };
  if (std::ranges::none_of(flat.variables, lacks_bound)) return {};
  bound_finder finder{flat};
  finder.propagate();
  // If the file alone is contradictory, so is any model with more bounds.
  const bool is_decided = flat.is_contradictory;
  assumptions made;
  const auto [lowest, highest] = flat.bounds_of(flat.objective);
  if (const auto ideal = flat.sense == direction::minimize ? lowest : highest; std::abs(ideal) != no_bound)
    made.ideal = ideal;
  std::size_t count = 0;
  // Better solutions lie on the other side, so an optimum within this bound is one without it.
  made.were_made =
      flat.sense && finder.assume_most(flat.objective, flat.sense == direction::minimize ? 1 : -1);
  finder.propagate();
  for (std::size_t id = 0; id < flat.variables.size(); ++id) {
    const scalar item{static_cast<integer>(id), true};
    if (!finder.is_open(item)) continue;
    for (const integer sign : {1, -1}) finder.assume_most(item, sign);
    made.were_made = true;
    made.doubtful = made.doubtful.value_or(id);
    ++count;
  }
  if (made.doubtful) {
    const auto& first = flat.variables[*made.doubtful];
    const auto others =
        count == 1 ? "" : ", and so are " + std::to_string(count - 1) + " more in such ranges";
    notes.add_first(in_quotes(first.name) + " lacks a bound, and is searched in " + to_string(first.values) +
                        others + "; nothing is proved beyond that",
                    first.where);
  }
  return is_decided ? assumptions{} : made;
}

}  // namespace entente::flatzinc
