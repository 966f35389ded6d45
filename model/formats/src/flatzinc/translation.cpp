// From a flat model to a problem. Flattening has given each condition a Boolean variable. Putting the
// conditions back in their places lets the search see tasks, bins and clauses again, and leaves agents
// nothing to share but the modeller's own variables.
#include "building.hpp"
#include "builtins.hpp"
#include "input.hpp"
#include "readers.hpp"

#include <entente/detail/flatzinc.hpp>
#include <entente/detail/model/term.hpp>

#include <map>

namespace entente::flatzinc {
namespace {

/// A condition up to the first size is repeated for each use. None grows beyond the others, so that
/// expressions stay within the nesting that is allowed.
constexpr std::size_t largest_repeated_condition = 3, largest_inlined_condition = 2000;
constexpr int deepest_inlining = 30;

class translator {
public:
  translator(const flat_model& flat, problem& model)
      : flat_{flat}, model_{model}, slots_(flat.variables.size()) {
    for (const auto& name : flat.agents) owners_.push_back(model.add_agent(name));
    for (const auto& rule : flat.constraints) count_uses(rule);
    for (const auto& rule : flat.constraints) find_definition(rule);
    for (std::size_t id = 0; id < slots_.size(); ++id)
      if (slots_[id].definition == nullptr) variable_for(id);
  }

  void add_constraints() {
    if (flat_.is_contradictory) model_.require(false, "a variable has no value in its domain");
    for (const auto& rule : flat_.constraints)
      if (!is_definition(rule)) require(rule);
    require_postponed();
    // One that nothing uses still has its arguments checked.
    for (auto id = std::ssize(slots_); id-- > 0;)
      if (slots_[id].definition != nullptr && !slots_[id].was_reached) expression_for({id, true}, 0);
    require_postponed();
    if (flat_.sense)
      formats::optimise(model_, *flat_.sense, expression_for(flat_.objective, 0), flat_.goal_where);
  }

  variable variable_for(std::size_t id) {
    auto& made = slots_[id].made;
    const auto& own = flat_.variables[id];
    if (!made)
      made = model_.add_variable(own.name, own.values,
                                 own.owner ? std::optional{owners_[*own.owner]} : std::nullopt, own.where);
    return *made;
  }

private:
  struct slot {
    const flat_constraint* definition = nullptr;
    std::optional<variable> made;
    /// Where it is small enough to repeat.
    std::unique_ptr<expression> condition;
    std::uint32_t uses = 0;
    bool was_reached = false;
  };

  void count_uses(const flat_constraint& rule) {
    if (rule.is_table()) return;
    const auto count = [&](scalar item) {
      if (item.is_variable) ++slots_[item.number].uses;
    };
    for (const auto& each : rule.arguments) {
      if (const auto* one = std::get_if<scalar>(&each)) count(*one);
      if (const auto* many = std::get_if<scalar_list>(&each)) std::ranges::for_each(**many, count);
    }
  }

  [[nodiscard]] static std::optional<std::size_t> last_variable_of(const flat_constraint& rule) {
    const auto* last = rule.arguments.empty() ? nullptr : std::get_if<scalar>(&rule.arguments.back());
    return last != nullptr && last->is_variable ? std::optional<std::size_t>{last->number} : std::nullopt;
  }

  /// A truth is always there, so a variable that can take both adds nothing to its condition.
  void find_definition(const flat_constraint& rule) {
    if (rule.is_table() || meaning_of(rule).last != meaning::role::is_reified) return;
    const auto id = last_variable_of(rule);
    if (!id || slots_[*id].definition != nullptr) return;
    const auto& own = flat_.variables[*id];
    if (own.must_stay || own.values != range(0, 1)) return;
    slots_[*id].definition = &rule;
    --slots_[*id].uses;
  }

  [[nodiscard]] bool is_definition(const flat_constraint& rule) const {
    const auto id = last_variable_of(rule);
    return id && slots_[*id].definition == &rule;
  }

  call call_of(const flat_constraint& rule, int depth) {
    return {flat_, rule, [this, depth](scalar item) { return expression_for(item, depth); }};
  }

  static label label_of(const flat_constraint& rule) { return {rule.title, {}, rule.where}; }

  expression expression_for(scalar item, int depth) {
    if (!item.is_variable) return item.number;
    auto& own = slots_[item.number];
    if (own.made) return *own.made;
    if (own.condition) return *own.condition;
    // Its definition leads back to it, or its one use has asked twice.
    const bool is_again = std::exchange(own.was_reached, true);
    if (is_again || depth > deepest_inlining) {
      postponed_.push_back(own.definition);
      return variable_for(item.number);
    }
    auto condition = meaning_of(*own.definition).condition(call_of(*own.definition, depth + 1));
    if (own.made) return *own.made;
    const auto size = condition.content().nodes.size();
    if (size <= largest_repeated_condition) own.condition = std::make_unique<expression>(condition);
    if (own.condition || (own.uses <= 1 && size <= largest_inlined_condition)) return condition;
    model_.require(iff(variable_for(item.number), condition), label_of(*own.definition));
    return *own.made;
  }

  void require(const flat_constraint& rule) {
    const auto given = call_of(rule, 0);
    if (rule.is_table()) return require_table(given, label_of(rule));
    const auto [condition_of, role] = meaning_of(rule);
    auto condition = condition_of(given);
    if (role != meaning::role::holds) {
      const auto last = rule.arguments.size() - 1;
      const auto [low, high] = given.bounds(last);
      if (rule.name == "bool2int") {
        condition = given.number(last) == condition;
      } else if (const auto truth = given.truth(last); role == meaning::role::is_implied) {
        condition = implies(truth, condition);
      } else if (low != high) {
        condition = iff(truth, condition);
      } else if (low == 0) {
        condition = !condition;
      }
    }
    model_.require(std::move(condition), label_of(rule));
  }

  void require_postponed() {
    while (!postponed_.empty())
      for (const auto* rule : std::exchange(postponed_, {})) require(*rule);
  }

  void require_table(const call& given, const label& about) {
    const auto& items = *given.items(0);
    if (items.empty() || given.items(1)->size() % items.size() != 0)
      given.refuse_argument(1, "whole rows for argument 1");
    auto& cells = tables_[given.items(1)];
    if (!cells) cells = std::make_shared<const std::vector<integer>>(given.constants(1));
    std::vector<variable> scope(items.size());
    std::ranges::transform(items, scope.begin(), [&](scalar item) {
      if (item.is_variable) return variable_for(item.number);
      // No name in FlatZinc has a space.
      const auto name = "the constant " + std::to_string(item.number);
      const auto known = model_.find_variable(name);
      return known ? *known : model_.add_variable(name, range(item.number, item.number));
    });
    model_.require(table{std::move(scope), cells}, about);
  }

  const flat_model& flat_;
  problem& model_;
  std::vector<agent> owners_;
  std::vector<slot> slots_;
  /// The definitions of variables that had to be made before their conditions were.
  std::vector<const flat_constraint*> postponed_;
  std::map<scalar_list, std::shared_ptr<const std::vector<integer>>> tables_;
};

void translate(std::string_view text, program& made, formats::warnings& notes) {
  auto flat = parse(text, notes);
  const auto assumed = bound_variables(flat, notes);
  translator building{flat, made.model};
  building.add_constraints();
  // That says the same of an answer: solutions hold, and a refutation or a count may not.
  if (assumed.were_made) made.model.mark_forbidden_penalties();
  if (assumed.doubtful && flat.sense) made.unbounded = building.variable_for(*assumed.doubtful);
  made.ideal = assumed.ideal;
  for (const auto& shown : flat.outputs) {
    auto& added =
        made.outputs.emplace_back(output{std::string{shown.name}, shown.is_boolean, shown.index_sets, {}});
    for (const auto item : shown.items)
      added.items.push_back(item.is_variable
                                ? decltype(added.items)::value_type{building.variable_for(item.number)}
                                : item.number);
  }
  made.phases = std::move(flat.phases);
  for (auto& phase : made.phases)
    for (auto& item : phase.variables) item = building.variable_for(item.index());
}

}  // namespace

expected<program> read_program(const std::filesystem::path& file) {
  const auto name = formats::source_name(file);
  return formats::about_file(name, [&] {
    program made;
    made.model.set_source(name);
    formats::warnings notes{name};
    translate(formats::text_of(formats::bytes_of(file)), made, notes);
    notes.append_to(made.warnings);
    return made;
  });
}

}  // namespace entente::flatzinc

void entente::formats::read_flatzinc(std::string_view text, problem& model, warnings& notes) {
  flatzinc::program made;
  made.model = std::move(model);
  flatzinc::translate(text, made, notes);
  if (made.unbounded) {
    const auto& record = made.model.variables()[made.unbounded->index()];
    refuse(in_quotes(record.name) + " lacks a bound, so no optimum could be proved; give it a domain",
           record.where);
  }
  if (!made.phases.empty())
    notes.add("the search annotations are followed only by fzn-entente",
              made.model.objective() ? made.model.objective()->where : position{});
  model = std::move(made.model);
}
