#include "building.hpp"

#include "words.hpp"

#include <algorithm>
#include <set>

namespace entente::formats {

variable variable_named(const problem& model, std::string_view name) {
  if (const auto found = model.find_variable(name)) return *found;
  std::vector<std::string_view> known;
  for (const auto& record : model.variables()) known.push_back(record.name);
  refuse("unknown variable " + in_quotes(name) + suggestion(name, known));
}

integer cell_of(const problem& model, variable of, const value& item) {
  if (const auto code = model.encode(of, item)) return *code;
  refuse("the variable " + in_quotes(model.variables()[of.index()].name) + " cannot take the value " +
         in_quotes(to_string(item)) +
         (item.is_symbol() ? suggestion(item.as_symbol(), {model.symbols().begin(), model.symbols().end()})
                           : ""));
}

expression within(const expression& item, const domain& values) {
  expressions choices, points;
  for (const auto [low, high] : values.intervals()) {
    if (low == high) {
      points.emplace_back(low);
    } else {
      choices.push_back(item >= low && item <= high);
    }
  }
  if (!points.empty()) choices.push_back(points.size() == 1 ? item == points[0] : member(item, points));
  return choices.size() == 1 ? choices[0] : any_of(choices);
}

price price_of(std::string_view word, direction sense) {
  const bool maximises = sense == direction::maximize;
  word = trimmed(word);
  const auto bare = word.substr(std::min(word.find_first_not_of("+-."), word.size()));
  if (bare == "inf" || bare == "Inf" || bare == "infinity" || bare == "Infinity") {
    if (word.starts_with('-') != maximises)
      refuse(in_quotes(word) + " would be an infinite reward, which is not supported");
    return {};
  }
  const auto number = decimal_of(word);
  return decimal{maximises ? -number.units : number.units, number.places};
}

void add_prices(problem& model, const std::vector<variable>& scope, const price_list& list,
                const label& about) {
  if (scope.empty()) refuse("a table needs at least one variable");
  const auto otherwise = list.otherwise.value_or(decimal{});
  std::set<std::vector<integer>> seen;
  std::vector<integer> hard;
  std::vector<priced_row> soft;
  for (std::size_t row = 0; row < list.prices.size(); ++row) {
    const auto* cells = &list.cells[row * scope.size()];
    const auto& cost = list.prices[row];
    std::vector<integer> codes(scope.size());
    for (std::size_t i = 0; i < scope.size(); ++i) codes[i] = cell_of(model, scope[i], cells[i]);
    if (!seen.insert(codes).second) {
      std::string shown;
      for (std::size_t i = 0; i < scope.size(); ++i) shown += (i == 0 ? "" : " ") + to_string(cells[i]);
      refuse("the row " + in_quotes(shown) + " is given a cost twice");
    }
    if (cost.has_value() != list.otherwise.has_value()) hard.insert(hard.end(), codes.begin(), codes.end());
    if (cost && *cost != otherwise) soft.push_back({{cells, cells + scope.size()}, *cost});
  }
  if (!list.otherwise || !hard.empty())
    model.require(
        table{scope, std::make_shared<const std::vector<integer>>(std::move(hard)), !list.otherwise}, about);
  if (!soft.empty()) {
    model.add_cost(cost_table(scope, soft, otherwise), about);
  } else if (otherwise.units != 0 || !model.optimises()) {
    model.add_cost(value{otherwise}, about);
  }
}

void optimise(problem& model, direction sense, expression amount, position where) {
  if (sense == direction::minimize) return model.minimize(std::move(amount), where);
  model.maximize(std::move(amount), where);
}

}  // namespace entente::formats
