// pyDCOP's YAML. Every constraint is a cost. An expression is evaluated for each assignment of its
// variables and becomes a table, since Python's floats have no counterpart in the model's exact numbers.
#include "building.hpp"
#include "python_expression.hpp"
#include "readers.hpp"
#include "words.hpp"
#include "yaml_tree.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <map>

namespace entente::formats {
namespace {

constexpr std::size_t most_rows = 1'000'000;

/// One value of a domain.
struct choice {
  std::string spelling;
  python_value meaning;
  value stored;
};

using choices = std::vector<choice>;

/// pyDCOP reads YAML 1.1, in which these words are booleans.
std::optional<double> boolean_of(std::string_view word) {
  for (const auto* yes : {"true", "True", "TRUE", "yes", "Yes", "YES", "on", "On", "ON"})
    if (word == yes) return 1;
  for (const auto* no : {"false", "False", "FALSE", "no", "No", "NO", "off", "Off", "OFF"})
    if (word == no) return 0;
  return {};
}

double double_of(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  double number = 0;
  std::from_chars(word.data(), word.data() + word.size(), number);
  return number;
}

choices choices_of(const yaml_node& values) {
  choices all;
  const auto items = values.one_or_more();
  if (items.size() == 1 && items[0]->text().find("..") != std::string::npos) {
    const auto [low, high] = interval_of(items[0]->text());
    if (std::cmp_greater_equal(high - low, most_rows))
      refuse("the domain has more than the limit of 1000000 values");
    for (auto i = low; i <= high; ++i) all.push_back({std::to_string(i), static_cast<double>(i), i});
  } else {
    for (const auto* item : items) {
      choice next{item->text(), item->text(), item->to_value()};
      if (!next.stored.is_symbol()) next.meaning = double_of(next.spelling);
      if (const auto flag = boolean_of(next.spelling); flag && item->plain) next.meaning = *flag;
      all.push_back(std::move(next));
    }
  }
  if (all.empty()) refuse("the domain is empty");
  if (std::any_of(all.begin(), all.end(), [](const choice& c) { return c.stored.is_symbol(); }))
    for (auto& item : all) item.stored = item.spelling;
  return all;
}

const choice& choice_spelled(const choices& all, std::string_view word) {
  const auto number = is_number(word) ? std::optional{double_of(word)} : boolean_of(word);
  auto found = std::find_if(all.begin(), all.end(), [&](const choice& c) { return c.spelling == word; });
  if (found == all.end() && number)
    found = std::find_if(all.begin(), all.end(),
                         [&](const choice& c) { return c.meaning == python_value{*number}; });
  if (found == all.end()) refuse("the value " + in_quotes(word) + " is not in its variable's domain");
  return *found;
}

class pydcop_reader {
public:
  pydcop_reader(const yaml_node& root, problem& model) : root_{root}, model_{model} {}

  void read() {
    // Routes and hosting costs are about placing computations, and change no solution.
    root_.allow_only({"name", "description", "objective", "domains", "variables", "external_variables",
                      "constraints", "agents", "routes", "hosting_costs", "distribution_hints"});
    const auto& objective = root_.at("objective");
    require_known("unknown objective", objective.text(), {"min", "max"}, objective.where);
    sense_ = objective.text() == "min" ? direction::minimize : direction::maximize;
    optimise(model_, sense_, 0, objective.where);
    each("domains", [&](const yaml_node& name, const yaml_node& body) {
      domains_[name.text()] = choices_of(body.at("values"));
    });
    read_hosts();
    each("variables", [&](const yaml_node& name, const yaml_node& body) {
      if (const auto* noise = body.find("noise_level"); noise != nullptr && noise->to_value() != value{0})
        refuse("'noise_level' makes costs random, which is not supported");
      add_variable(name, domain_named(body.at("domain")));
    });
    each("external_variables", [&](const yaml_node& name, const yaml_node& body) {
      const auto& all = domain_named(body.at("domain"));
      add_variable(name, all);
      model_.require(
          variable_named(model_, name.text()) == choice_spelled(all, body.at("initial_value").text()).stored,
          {{}, {}, name.where});
    });
    each("variables", [&](const yaml_node& name, const yaml_node& body) {
      for (const auto& [key, content] : body.entries())
        if (key.spelling == "cost_function") {
          read_function(content, {"cost of " + name.text(), {}, content.where});
        } else if (const auto hint = suggestion(key.spelling, {"cost_function"}); !hint.empty()) {
          // Other keys are the user's own notes, so only a near miss is refused.
          refuse("unknown key " + in_quotes(key.spelling) + hint, key.where);
        }
    });
    each("constraints", [&](const yaml_node& name, const yaml_node& body) { read_constraint(name, body); });
  }

private:
  template <class Reading>
  void each(std::string_view section, Reading read_one) {
    for (const auto& [name, body] : root_.entries_of(section)) {
      try {
        read_one(name, body);
      } catch (const failure& fault) {
        const auto& cause = fault.cause();
        refuse("in " + in_quotes(name.spelling) + ": " + cause.message,
               cause.where.line != 0 ? cause.where : name.where);
      }
    }
  }

  [[nodiscard]] const choices& domain_named(const yaml_node& name) const {
    std::vector<std::string_view> known;
    known.reserve(domains_.size());
    for (const auto& entry : domains_) known.push_back(entry.first);
    require_known("unknown domain", name.text(), known, name.where);
    return domains_.at(name.text());
  }

  void read_hosts() {
    const auto* hints = root_.find("distribution_hints");
    if (hints == nullptr) return;
    for (const auto& [name, hosted] : hints->entries_of("must_host")) {
      const auto host = model_.add_agent(name.text(), {}, name.where);
      for (const auto* item : hosted.one_or_more())
        if (!hosts_.emplace(item->text(), host).second)
          refuse(in_quotes(item->text()) + " has two hosts", item->where);
    }
  }

  void add_variable(const yaml_node& name, const choices& all) {
    std::vector<value> values;
    values.reserve(all.size());
    for (const auto& item : all) values.push_back(item.stored);
    const auto host = hosts_.find(name.text());
    model_.add_variable(name.text(), values,
                        host == hosts_.end() ? std::nullopt : std::optional{host->second}, name.where);
    choices_.push_back(&all);
  }

  void read_constraint(const yaml_node& name, const yaml_node& body) {
    const label about{name.text(), {}, name.where};
    if (body.find("source") != nullptr) refuse("'source' names Python code, which is never run");
    const auto& type = body.at("type");
    require_known("unknown type", type.text(), {"intention", "extensional"}, type.where);
    if (type.text() == "intention") {
      body.allow_only({"type", "function", "description"});
      return read_function(body.at("function"), about);
    }
    body.allow_only({"type", "variables", "values", "default", "description"});
    std::vector<variable> scope;
    for (const auto* item : body.at("variables").one_or_more())
      scope.push_back(variable_named(model_, item->text()));
    price_list list;
    for (const auto& entry : body.at("values").entries())
      located(entry.key.where, [&] { read_rows(scope, entry, list); });
    if (const auto* otherwise = body.find("default")) {
      list.otherwise = price_of(otherwise->text(), sense_);
    } else if (list.prices.size() < row_count(scope)) {
      refuse("some assignments have no cost, and there is no 'default'");
    }
    add_prices(model_, scope, list, about);
  }

  void read_rows(const std::vector<variable>& scope, const yaml_entry& entry, price_list& list) const {
    for (const auto row : fields_of(entry.content.text(), '|')) {
      const auto words = scope.size() == 1 ? std::vector{row} : words_of(row);
      if (words.size() != scope.size())
        refuse("expected " + std::to_string(scope.size()) + " values, but found " + in_quotes(row));
      for (std::size_t i = 0; i < scope.size(); ++i)
        list.cells.push_back(choice_spelled(*choices_[scope[i].index()], words[i]).stored);
      list.prices.push_back(price_of(entry.key.text(), sense_));
    }
  }

  /// Stops counting just above the limit.
  [[nodiscard]] std::size_t row_count(const std::vector<variable>& scope) const {
    std::size_t rows = 1;
    for (const auto item : scope) rows = std::min(rows * choices_[item.index()]->size(), most_rows + 1);
    return rows;
  }

  void read_function(const yaml_node& text, const label& about) {
    auto formula = python_expression::parse(text.text());
    tabulate(formula, 1, about);
  }

  /// Nine places drop the noise of floats: 0.7 * 3 costs 2.1.
  [[nodiscard]] price price_from(double amount) const {
    constexpr int places = 9;
    std::array<char, 64> text{};
    const auto* end =
        std::to_chars(text.data(), text.data() + text.size(), amount, std::chars_format::fixed, places).ptr;
    return price_of({text.data(), end}, sense_);
  }

  void tabulate(python_expression& formula, double sign, const label& about) {
    // The terms of a sum are costs of their own, which keeps tables small and agents apart.
    if (formula.kind == python_expression::form::operation && (formula.word == "+" || formula.word == "-")) {
      tabulate(formula.operands[0], sign, about);
      return tabulate(formula.operands[1], formula.word == "+" ? sign : -sign, about);
    }
    std::vector<python_expression*> uses;
    formula.find_names(uses);
    std::vector<variable> scope;
    std::map<std::string, std::size_t> columns;
    for (const auto* use : uses)
      if (columns.emplace(use->word, scope.size()).second) scope.push_back(variable_named(model_, use->word));
    if (scope.empty()) {
      const auto cost = price_from(sign * formula.to_number());
      if (cost) return model_.add_cost(value{*cost}, about);
      model_.require(0, about);
      return;
    }
    const auto rows = row_count(scope);
    if (rows > most_rows) refuse("the expression has more than the limit of 1000000 assignments");
    price_list list;
    std::vector<const choice*> picked(scope.size());
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t i = 0, rest = row; i < scope.size(); ++i) {
        const auto& all = *choices_[scope[i].index()];
        picked[i] = &all[rest % all.size()];
        rest /= all.size();
        list.cells.push_back(picked[i]->stored);
      }
      for (auto* use : uses) use->content = picked[columns[use->word]]->meaning;
      list.prices.push_back(price_from(sign * formula.to_number()));
    }
    add_prices(model_, scope, list, about);
  }

  const yaml_node& root_;
  problem& model_;
  direction sense_ = direction::minimize;
  std::map<std::string, choices> domains_;
  std::map<std::string, agent> hosts_;
  /// For each variable.
  std::vector<const choices*> choices_;
};

}  // namespace

void read_pydcop(const yaml_node& root, problem& model) { pydcop_reader{root, model}.read(); }

}  // namespace entente::formats
