#include "builtins.hpp"

#include "building.hpp"

#include <entente/detail/model/failure.hpp>
#include <entente/detail/model/term.hpp>

#include <algorithm>
#include <unordered_map>

namespace entente::flatzinc {
namespace {

/// The two sides of a linear constraint.
struct linear_sides {
  expression left, right;
  bool is_turned = false;
};

// Conditions stand alone on the left, with positive weights. That is the form in which `mac` knows a bin's
// load.
linear_sides sides_of(const call& x) {
  x.require_same_length(0, 1);
  const auto weights = x.constants(0);
  const auto items = x.numbers(1);
  const auto is_flag = [](const expression& item) { return is_condition(term{item}.code()); };
  const auto first_flag = std::ranges::find_if(items, is_flag);
  const bool has_flags = first_flag != items.end();
  const integer sign = has_flags && weights[first_flag - items.begin()] < 0 ? -1 : 1;
  expressions left, right{sign < 0 ? -x.number(2) : x.number(2)};
  for (std::size_t at = 0; at < items.size(); ++at) {
    const bool stays = !has_flags || is_flag(items[at]);
    const auto weight = (stays ? sign : -sign) * weights[at];
    (stays ? left : right)
        .push_back(weight == 1    ? items[at]
                   : weight == -1 ? -items[at]
                                  : weight * items[at]);
  }
  return {sum(left), sum(right), sign < 0};
}

expression linear_equal(const call& x) {
  const auto sides = sides_of(x);
  return sides.left == sides.right;
}

expression linear_unequal(const call& x) {
  const auto sides = sides_of(x);
  return sides.left != sides.right;
}

expression linear_at_most(const call& x) {
  const auto sides = sides_of(x);
  return sides.is_turned ? sides.left >= sides.right : sides.left <= sides.right;
}

/// For a base from -1 to 1, and an exponent that is not 0.
expression power_of_unit(const expression& base, const expression& exponent) {
  return if_then_else(exponent % 2 == 0, abs(base), base);
}

/// It may have no value where it would be larger than `size`. Where few bases are left, it is looked up.
expression power_up_to(const expression& base, integer exponent, integer size) {
  constexpr integer most_listed_root = 1000;
  integer root = 0;
  while (root <= most_listed_root && saturated_power(root + 1, exponent) <= size) ++root;
  if (root > most_listed_root) return pow(base, exponent);
  std::vector<integer> powers;
  for (auto each = -root; each <= root; ++each)
    powers.push_back(
        each == 0 ? 0 : (each < 0 && exponent % 2 == 1 ? -1 : 1) * saturated_power(std::abs(each), exponent));
  return element(powers, base + root);
}

/// A large power would overflow for bases that the result rules out anyway. So each exponent is a case of its
/// own.
expression is_large_power(const call& x) {
  const auto base = x.number(0), exponent = x.number(1), result = x.number(2);
  expressions ways{exponent == 0 && result == 1, exponent == 1 && result == base,
                   exponent > 1 && abs(base) <= 1 && result == power_of_unit(base, exponent)};
  for (auto next = std::max<integer>(x.bounds(1).low, 2); next <= std::min<integer>(x.bounds(1).high, 62);
       ++next) {
    ways.push_back(exponent == next && result == power_up_to(base, next, size_of(x.bounds(2))));
  }
  return any_of(ways);
}

/// With a negative exponent, it is 1 div the power.
expression is_power(const call& x) {
  const auto base = x.number(0), exponent = x.number(1), result = x.number(2);
  const bool is_signed = x.bounds(1).low < 0;
  const bool is_large = saturated_power(size_of(x.bounds(0)), x.bounds(1).high) > largest_integer;
  auto is_plain = is_large ? is_large_power(x) : result == pow(base, is_signed ? max(exponent, 0) : exponent);
  if (!is_signed) return is_plain;
  return (exponent >= 0 && is_plain) ||
         (exponent < 0 && base != 0 &&
          result == if_then_else(abs(base) == 1, power_of_unit(base, exponent), 0));
}

expression is_element(const call& x) {
  return x.items(1)->empty() ? expression{false} : x.number(2) == element(x.numbers(1), x.number(0) - 1);
}

expression is_extremum(const call& x, bool is_greatest) {
  const auto items = x.numbers(1);
  if (items.empty()) x.refuse_argument(1, "an array that is not empty");
  return x.number(0) == (is_greatest ? max(items) : min(items));
}

expression is_clause(const call& x) {
  auto literals = x.truths(0);
  for (const auto& each : x.truths(1)) literals.push_back(!each);
  return any_of(literals);
}

expression is_circuit(const call& x) {
  const auto next = x.numbers(0, x.constant(1));
  expressions parts;
  for (const auto& each : next) parts.push_back(each != parts.size());
  if (!next.empty()) parts.push_back(circuit(next));
  return all_of(parts);
}

// Ours needs a cycle. Where all nodes stay put, two more form one.
expression is_subcircuit(const call& x) {
  auto next = x.numbers(0, x.constant(1));
  const auto size = std::ssize(next);
  expressions loops, parts;
  for (const auto& each : next) {
    loops.push_back(each == loops.size());
    parts.push_back(each < size);
  }
  const auto is_empty = all_of(loops);
  next.insert(next.end(), {size + is_empty, size + 1 - is_empty});
  parts.push_back(circuit(next));
  return all_of(parts);
}

expression are_inverse(const call& x) {
  if (x.items(0)->size() != x.items(2)->size()) return false;
  return channel(x.numbers(0, x.constant(3)), x.numbers(2, x.constant(1)));
}

expression is_cumulative(const call& x) {
  for (const std::size_t other : {1, 2}) x.require_same_length(0, other);
  return cumulative(x.numbers(0), x.numbers(1), x.numbers(2), x.number(3));
}

expression has_no_overlap(const call& x) {
  x.require_same_length(0, 1);
  return no_overlap(x.numbers(0), x.numbers(1));
}

expression is_accepted(const call& x) {
  const auto cells = x.constants(1);
  if (cells.size() % 3 != 0) x.refuse_argument(1, "rows of a state, a letter and a state");
  std::vector<transition> steps(cells.size() / 3);
  for (std::size_t at = 0; at < steps.size(); ++at)
    steps[at] = {cells[3 * at], cells[(3 * at) + 1], cells[(3 * at) + 2]};
  return regular(x.numbers(0), steps, x.constant(2), x.constants(3));
}

/// The beginning of a word comes before that word.
expression comes_before(const call& x, bool may_equal) {
  auto left = x.numbers(0), right = x.numbers(1);
  may_equal = left.size() == right.size() ? may_equal : left.size() < right.size();
  left.resize(std::min(left.size(), right.size()));
  right.resize(left.size());
  if (left.empty()) return may_equal;
  return may_equal ? lex_less_equal(left, right) : lex_less(left, right);
}

struct builtin {
  /// Without the argument that reifies it.
  std::size_t arity;
  expression (*condition)(const call&);
  /// It has that argument under its plain name, or may have.
  bool gives_truth = false;
};

using builtin_table = std::unordered_map<std::string_view, builtin>;

builtin_table on_integers() {
  return {{"int_eq", {2, [](const call& x) { return x.number(0) == x.number(1); }}},
          {"int_ne", {2, [](const call& x) { return x.number(0) != x.number(1); }}},
          {"int_le", {2, [](const call& x) { return x.number(0) <= x.number(1); }}},
          {"int_lt", {2, [](const call& x) { return x.number(0) < x.number(1); }}},
          {"int_lin_eq", {3, linear_equal}},
          {"int_lin_ne", {3, linear_unequal}},
          {"int_lin_le", {3, linear_at_most}},
          {"int_abs", {2, [](const call& x) { return x.number(1) == abs(x.number(0)); }}},
          {"int_plus", {3, [](const call& x) { return x.number(2) == x.number(0) + x.number(1); }}},
          {"int_times", {3, [](const call& x) { return x.number(2) == x.number(0) * x.number(1); }}},
          {"int_div", {3, [](const call& x) { return x.number(2) == x.number(0) / x.number(1); }}},
          {"int_mod", {3, [](const call& x) { return x.number(2) == x.number(0) % x.number(1); }}},
          {"int_max", {3, [](const call& x) { return x.number(2) == max(x.number(0), x.number(1)); }}},
          {"int_min", {3, [](const call& x) { return x.number(2) == min(x.number(0), x.number(1)); }}},
          {"int_pow", {3, is_power}},
          {"int_pow_fixed", {3, is_power}},
          {"array_int_element", {3, is_element}},
          {"array_var_int_element", {3, is_element}},
          {"array_int_maximum", {2, [](const call& x) { return is_extremum(x, true); }}},
          {"array_int_minimum", {2, [](const call& x) { return is_extremum(x, false); }}},
          {"set_in", {2, [](const call& x) {
                        return formats::within(
                            x.number(0), x.set(1).intersected(range(x.bounds(0).low, x.bounds(0).high)));
                      }}}};
}

builtin_table on_booleans() {
  return {{"bool2int", {1, [](const call& x) { return x.truth(0); }, true}},
          {"bool_not", {1, [](const call& x) { return !x.truth(0); }, true}},
          {"bool_and", {2, [](const call& x) { return x.truth(0) && x.truth(1); }, true}},
          {"bool_or", {2, [](const call& x) { return x.truth(0) || x.truth(1); }, true}},
          {"bool_xor", {2, [](const call& x) { return odd_of({x.truth(0), x.truth(1)}); }, true}},
          {"array_bool_and", {1, [](const call& x) { return all_of(x.truths(0)); }, true}},
          {"array_bool_or", {1, [](const call& x) { return any_of(x.truths(0)); }, true}},
          {"array_bool_xor", {1, [](const call& x) { return odd_of(x.truths(0)); }}},
          {"bool_eq", {2, [](const call& x) { return iff(x.truth(0), x.truth(1)); }}},
          {"bool_le", {2, [](const call& x) { return implies(x.truth(0), x.truth(1)); }}},
          {"bool_lt", {2, [](const call& x) { return !x.truth(0) && x.truth(1); }}},
          {"bool_clause", {2, is_clause}},
          {"bool_lin_eq", {3, linear_equal}},
          {"bool_lin_le", {3, linear_at_most}},
          {"array_bool_element", {3, is_element}},
          {"array_var_bool_element", {3, is_element}}};
}

builtin_table from_our_library() {
  return {
      {"entente_agree", {2, [](const call& x) { return x.number(0) == x.number(1); }}},
      {"entente_all_different", {1, [](const call& x) { return all_different(x.numbers(0)); }}},
      {"entente_all_different_except",
       {2, [](const call& x) { return all_different_except(x.numbers(0), x.constants(1)); }}},
      {"entente_circuit", {2, is_circuit}},
      {"entente_subcircuit", {2, is_subcircuit}},
      {"entente_inverse", {4, are_inverse}},
      {"entente_cumulative", {4, is_cumulative}},
      {"entente_no_overlap", {2, has_no_overlap}},
      {"entente_regular", {4, is_accepted}},
      {"entente_lex_less", {2, [](const call& x) { return comes_before(x, false); }}},
      {"entente_lex_less_equal", {2, [](const call& x) { return comes_before(x, true); }}},
      {"entente_count", {3, [](const call& x) { return count(x.numbers(0), {x.number(1)}) == x.number(2); }}},
      {"entente_n_values", {2, [](const call& x) { return n_values(x.numbers(0)) == x.number(1); }}}};
}

const builtin_table& all_builtins() {
  static const auto all = [] {
    auto known = on_integers();
    known.merge(on_booleans());
    known.merge(from_our_library());
    return known;
  }();
  return all;
}

[[noreturn]] void refuse_unknown(const flat_constraint& rule) {
  std::vector<std::string_view> known;
  for (const auto& [name, entry] : all_builtins()) known.push_back(name);
  std::ranges::sort(known);
  const auto near = suggestion(rule.name, known);
  refuse("the constraint " + in_quotes(rule.name) + " is not supported" +
             (near.empty() ? "; compile the model with --solver entente" : near),
         rule.where);
}

}  // namespace

void call::refuse_argument(std::size_t place, std::string_view wanted) const {
  refuse("argument " + std::to_string(place + 1) + " of " + in_quotes(rule_.name) + " must be " +
             std::string{wanted},
         rule_.where);
}

scalar call::item(std::size_t place) const {
  const auto* given = std::get_if<scalar>(&rule_.arguments[place]);
  if (given == nullptr) refuse_argument(place, "one integer or Boolean");
  return *given;
}

const scalar_list& call::items(std::size_t place) const {
  const auto* given = std::get_if<scalar_list>(&rule_.arguments[place]);
  if (given == nullptr) refuse_argument(place, "an array of integers or Booleans");
  return *given;
}

const domain& call::set(std::size_t place) const {
  const auto* given = std::get_if<domain>(&rule_.arguments[place]);
  if (given == nullptr) refuse_argument(place, "a set of integers");
  return *given;
}

integer call::constant(std::size_t place) const {
  if (item(place).is_variable) refuse_argument(place, "a constant");
  return item(place).number;
}

std::vector<integer> call::constants(std::size_t place) const {
  const auto& given = *items(place);
  if (std::ranges::any_of(given, &scalar::is_variable)) refuse_argument(place, "an array of constants");
  std::vector<integer> all(given.size());
  std::ranges::transform(given, all.begin(), &scalar::number);
  return all;
}

expressions call::numbers(std::size_t place, integer offset) const {
  expressions all;
  for (const auto each : *items(place))
    all.push_back(offset == 0 ? expression_for_(each) : expression_for_(each) - offset);
  return all;
}

expression call::as_truth(scalar given, std::size_t place) const {
  if (const auto [low, high] = flat_.bounds_of(given); low < 0 || high > 1) refuse_argument(place, "Boolean");
  return expression_for_(given);
}

expressions call::truths(std::size_t place) const {
  expressions all;
  for (const auto each : *items(place)) all.push_back(as_truth(each, place));
  return all;
}

void call::require_same_length(std::size_t one, std::size_t other) const {
  if (items(one)->size() != items(other)->size())
    refuse_argument(other, "as long as argument " + std::to_string(one + 1));
}

meaning meaning_of(const flat_constraint& rule) {
  using enum meaning::role;
  auto name = rule.name;
  auto last = name.ends_with("_reif") ? is_reified : name.ends_with("_imp") ? is_implied : holds;
  if (last != holds) name = name.substr(0, name.rfind('_'));
  const auto found = all_builtins().find(name);
  if (found == all_builtins().end()) refuse_unknown(rule);
  const auto [arity, condition, gives_truth] = found->second;
  if (last == holds && gives_truth && (name != "bool_xor" || rule.arguments.size() != arity))
    last = is_reified;
  if (const auto wanted = arity + (last == holds ? 0 : 1); rule.arguments.size() != wanted)
    refuse(in_quotes(rule.name) + " takes " + std::to_string(wanted) + " arguments, not " +
               std::to_string(rule.arguments.size()),
           rule.where);
  return {condition, last};
}

}  // namespace entente::flatzinc
