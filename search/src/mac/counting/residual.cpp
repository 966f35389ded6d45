#include "mac/counting/residual.hpp"

#include "mac/counting/parameters.hpp"

#include <entente/detail/search/evaluate.hpp>

#include <map>

namespace entente::search::mac {
namespace {

bool is_closed(term formula, const partial_assignment& now) {
  return std::ranges::none_of(formula.nodes(), [&](const node& item) {
    return item.code == op::variable && now.is_open[term{&item}.id()] != 0;
  });
}

void put_fixed_values(term formula, const partial_assignment& now, std::string& key) {
  for (const auto& item : formula.nodes())
    if (const term leaf{&item}; item.code == op::variable && now.is_open[leaf.id()] == 0)
      put_signed(now.values[leaf.id()], key);
}

bool has_only_variables(term list) {
  return std::ranges::all_of(list.operands(), [](term item) { return item.code() == op::variable; });
}

/// Factors are not multiplied out, so no subtotal is larger than what the validator found safe.
void collect_summands(term formula, integer sign, std::vector<summand>& out) {
  const bool is_product = formula.code() == op::multiply && formula.arity() == 2;
  if (formula.code() == op::add) {
    for (const auto part : formula.operands()) collect_summands(part, sign, out);
  } else if (formula.code() == op::negate) {
    collect_summands(formula[0], -sign, out);
  } else if (is_product && formula[0].code() == op::constant) {
    out.push_back({sign * formula[0].number(), formula[1]});
  } else if (is_product && formula[1].code() == op::constant) {
    out.push_back({sign * formula[1].number(), formula[0]});
  } else {
    out.push_back({sign, formula});
  }
}

/// Whether all numbers in the interval compare so with zero.
bool all_compare(op code, interval sum) {
  switch (code) {
    case op::equal: return sum.low == 0 && sum.high == 0;
    case op::not_equal: return sum.low > 0 || sum.high < 0;
    case op::less: return sum.high < 0;
    case op::less_equal: return sum.high <= 0;
    case op::greater: return sum.low > 0;
    default: return sum.low >= 0;
  }
}

/// A comparison of variables and constants times constants, which its bounds can entail.
class linear_residual final : public residual {
public:
  linear_residual(const relation& constraint, op code, const std::vector<summand>& summands)
      : residual{constraint}, code_{code} {
    for (const auto& [weight, formula] : summands) {
      if (formula.code() == op::constant) {
        constant_ += weight * formula.number();
      } else if (weight != 0) {
        terms_.push_back({weight, formula.id()});
      }
    }
  }

  standing examine(partial_assignment& now) override {
    const auto fixed = subtotal(now);
    const weighted_variable* last = nullptr;
    std::size_t open = 0;
    interval sum{fixed, fixed};
    for (const auto& each : terms_) {
      if (now.is_open[each.id] == 0) continue;
      ++open;
      last = &each;
      if (code_ == op::equal || code_ == op::not_equal) continue;
      const auto one = each.weight * now.domains.min(each.id), other = each.weight * now.domains.max(each.id);
      sum = {sum.low + std::min(one, other), sum.high + std::max(one, other)};
    }
    if (last == nullptr) return all_compare(code_, sum) ? standing::entailed : standing::violated;
    const auto misses_zero = [&] {
      return open == 1 &&
             (fixed % last->weight != 0 || !now.domains.contains(last->id, -fixed / last->weight));
    };
    const bool is_entailed =
        code_ == op::not_equal ? misses_zero() : code_ != op::equal && all_compare(code_, sum);
    return is_entailed ? standing::entailed : standing::undecided;
  }

  void describe(const partial_assignment& now, std::string& key) override { put_signed(subtotal(now), key); }

private:
  struct weighted_variable {
    integer weight;
    variable_id id;
  };

  [[nodiscard]] integer subtotal(const partial_assignment& now) const {
    auto sum = constant_;
    for (const auto [weight, id] : terms_)
      if (now.is_open[id] == 0) sum += weight * now.values[id];
    return sum;
  }

  op code_;
  integer constant_ = 0;
  std::vector<weighted_variable> terms_;
};

/// A comparison of sums of anything, such as a count of the variables that take some value.
class sum_residual final : public residual {
public:
  sum_residual(const relation& constraint, std::vector<summand> summands)
      : residual{constraint}, summands_{std::move(summands)} {}

  void describe(const partial_assignment& now, std::string& key) override {
    integer subtotal = 0;
    bool has_value = true;
    for (const auto& [weight, formula] : summands_) {
      if (!is_closed(formula, now)) {
        put_fixed_values(formula, now, key);
      } else if (const auto amount = evaluate(formula, now.values)) {
        subtotal += weight * *amount;
      } else {
        has_value = false;
      }
    }
    put_number(has_value ? 1 : 0, key);
    put_signed(subtotal, key);
  }

private:
  std::vector<summand> summands_;
};

class disjunction_residual final : public residual {
public:
  disjunction_residual(const relation& constraint, term whole)
      : residual{constraint}, alternatives_{whole.operands()} {}

  standing examine(partial_assignment& now) override {
    const auto is_true = [&](term part) {
      return is_closed(part, now) && evaluate(part, now.values).value_or(0) != 0;
    };
    return std::ranges::any_of(alternatives_, is_true) ? standing::entailed : residual::examine(now);
  }

  /// The closed alternatives are all false.
  void describe(const partial_assignment& now, std::string& key) override {
    for (const auto part : alternatives_)
      if (!is_closed(part, now)) put_fixed_values(part, now, key);
  }

private:
  std::vector<term> alternatives_;
};

/// It does not matter which variable took which value.
class distinct_residual final : public residual {
public:
  using residual::residual;

  void describe(const partial_assignment& now, std::string& key) override {
    taken_.clear();
    for (const auto id : scope())
      if (now.is_open[id] == 0) taken_.push_back(now.values[id]);
    std::ranges::sort(taken_);
    for (const auto number : taken_) put_signed(number, key);
  }

private:
  std::vector<integer> taken_;
};

/// Of the letters before the first open one, only the state that they lead to matters.
class regular_residual final : public residual {
public:
  regular_residual(const relation& constraint, term whole)
      : residual{constraint}, letters_{whole[0].operands()} {
    const auto from = whole[1].operands(), labels = whole[2].operands(), to = whole[3].operands();
    for (std::size_t i = 0; i < from.size(); ++i)
      steps_.emplace(std::pair{from[i].number(), labels[i].number()}, to[i].number());
  }

  void describe(const partial_assignment& now, std::string& key) override {
    integer state = 0;
    bool is_alive = true;
    auto letter = letters_.begin();
    for (; letter != letters_.end() && now.is_open[letter->id()] == 0; ++letter) {
      const auto step = steps_.find({state, now.values[letter->id()]});
      is_alive = is_alive && step != steps_.end();
      if (is_alive) state = step->second;
    }
    put_number(is_alive ? 1 : 0, key);
    put_signed(state, key);
    for (; letter != letters_.end(); ++letter) put_fixed_values(*letter, now, key);
  }

private:
  std::vector<term> letters_;
  std::map<std::pair<integer, integer>, integer> steps_;
};

}  // namespace

standing residual::examine(partial_assignment& now) {
  std::optional<variable_id> last;
  for (const auto id : scope()) {
    if (now.is_open[id] == 0) continue;
    if (last) return standing::undecided;
    last = id;
  }
  if (!last) return holds(now) ? standing::entailed : standing::violated;
  if (now.domains.size(*last) > parameters::most_values_to_try) return standing::undecided;
  for (auto next = now.domains.first_from(*last, now.domains.min(*last)); next;
       next = now.domains.first_from(*last, *next + 1)) {
    now.values[*last] = *next;
    if (!holds(now)) return standing::undecided;
  }
  return standing::entailed;
}

void residual::describe(const partial_assignment& now, std::string& key) {
  for (const auto id : scope())
    if (now.is_open[id] == 0) put_signed(now.values[id], key);
}

bool residual::holds(partial_assignment& now) {
  std::uint64_t tuples = 1, place = 0;
  for (const auto id : scope()) {
    const auto [low, high] = now.domains.declared_bounds(id);
    const auto width = static_cast<std::uint64_t>(high - low) + 1;
    if (width > parameters::most_remembered_verdicts / tuples) return test(now);
    place += tuples * static_cast<std::uint64_t>(now.values[id] - low);
    tuples *= width;
  }
  if (verdicts_.empty()) {
    if (tuples > now.room_for_verdicts) return test(now);
    now.room_for_verdicts -= tuples;
    verdicts_.resize(tuples);
  }
  ++now.checks;
  if (verdicts_[place] == verdict::untested) verdicts_[place] = test(now) ? verdict::holds : verdict::fails;
  return verdicts_[place] == verdict::holds;
}

bool residual::test(partial_assignment& now) const {
  if (const auto* rows = std::get_if<tuples>(&constraint_.body)) now.checks += rows->cells->size() / 4;
  if (const auto* condition = std::get_if<expression>(&constraint_.body))
    now.checks += term{*condition}.size();
  now.checks += scope().size();
  return satisfies(constraint_, now.values);
}

std::vector<summand> summands_of(const relation& constraint) {
  std::vector<summand> summands;
  const auto* condition = std::get_if<expression>(&constraint.body);
  if (condition == nullptr || !is_comparison(term{*condition}.code())) return summands;
  collect_summands(term{*condition}[0], 1, summands);
  collect_summands(term{*condition}[1], -1, summands);
  return summands;
}

std::unique_ptr<residual> make_residual(const relation& constraint) {
  const auto* condition = std::get_if<expression>(&constraint.body);
  if (condition == nullptr) return std::make_unique<residual>(constraint);
  const term whole{*condition};
  if (auto summands = summands_of(constraint); !summands.empty()) {
    if (std::ranges::all_of(summands, &summand::is_linear))
      return std::make_unique<linear_residual>(constraint, whole.code(), summands);
    return std::make_unique<sum_residual>(constraint, std::move(summands));
  }
  if (whole.code() == op::logical_or) return std::make_unique<disjunction_residual>(constraint, whole);
  if (whole.code() == op::all_different && has_only_variables(whole) &&
      whole.arity() == constraint.scope.size())
    return std::make_unique<distinct_residual>(constraint);
  if (whole.code() == op::regular && has_only_variables(whole[0]))
    return std::make_unique<regular_residual>(constraint, whole);
  return std::make_unique<residual>(constraint);
}

}  // namespace entente::search::mac
