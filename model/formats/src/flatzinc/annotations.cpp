#include "annotations.hpp"

#include <entente/detail/model/failure.hpp>
#include <entente/detail/model/saturation.hpp>

#include <array>

namespace entente::flatzinc {
namespace {

/// These only describe the model, or ask for a strength of propagation.
bool is_description(std::string_view name) {
  constexpr std::array known{"var_is_introduced",
                             "is_defined_var",
                             "defines_var",
                             "is_reverse_map",
                             "domain",
                             "bounds",
                             "boundsZ",
                             "boundsR",
                             "boundsD",
                             "value_propagation",
                             "domain_propagation",
                             "bounds_propagation",
                             "priority",
                             "add_to_output",
                             "output",
                             "no_output",
                             "promise_total",
                             "maybe_partial",
                             "doc_comment",
                             "empty_annotation",
                             "domain_change_constraint",
                             "no_cse",
                             "restart_none"};
  return name.starts_with("mzn_") || name.starts_with("ctx_") || name.starts_with("promise_ctx_") ||
         std::ranges::count(known, name) != 0;
}

const std::map<std::string_view, variable_choice>& variable_choices() {
  using enum variable_choice;
  static const std::map<std::string_view, variable_choice> known{{"input_order", first},
                                                                 {"first_fail", fewest_values},
                                                                 {"anti_first_fail", most_values},
                                                                 {"smallest", least_value},
                                                                 {"largest", greatest_value},
                                                                 {"occurrence", most_constraints},
                                                                 {"most_constrained", most_constrained},
                                                                 {"max_regret", greatest_regret},
                                                                 {"dom_w_deg", most_conflicts}};
  return known;
}

/// To rule out one end first reaches the values in the order that begins at the other.
const std::map<std::string_view, value_choice>& value_choices() {
  using enum value_choice;
  static const std::map<std::string_view, value_choice> known{{"indomain", least},
                                                              {"indomain_min", least},
                                                              {"indomain_max", greatest},
                                                              {"indomain_median", median},
                                                              {"indomain_middle", middle},
                                                              {"indomain_random", random},
                                                              {"indomain_split", lower_half},
                                                              {"indomain_interval", lower_half},
                                                              {"indomain_reverse_split", upper_half},
                                                              {"outdomain_min", greatest},
                                                              {"outdomain_max", least}};
  return known;
}

}  // namespace

void annotator::pass_over(const annotation& unknown) {
  if (!is_description(unknown.name) && passed_over_.insert(unknown.name).second)
    notes_.add("the annotation " + in_quotes(unknown.name) + " is not followed", unknown.where);
}

void annotator::give_owner(const std::vector<scalar>& items, const annotation& owner) {
  if (owner.parts.size() != 1 || owner.parts[0].text.value_or("").empty())
    refuse("'agent' takes a name, as in agent(\"ann\")", owner.where);
  const auto& name = *owner.parts[0].text;
  for (const auto item : items) {
    if (!item.is_variable) continue;
    auto& owned = flat_.variables[item.number];
    if (!owned.owner) {
      const auto [entry, is_new] = agents_.try_emplace(name, flat_.agents.size());
      if (is_new) flat_.agents.push_back(name);
      owned.owner = entry->second;
      flat_.keep(item);
    } else if (flat_.agents[*owned.owner] != name) {
      notes_.add(in_quotes(owned.name) + " stays with " + in_quotes(flat_.agents[*owned.owner]) +
                     ", though " + in_quotes(name) + " has it too",
                 owner.where);
    }
  }
}

// MiniZinc numbers an array's variables like those that it has introduced.
void annotator::name_elements(const flat_output& array) {
  for (integer place = 0; place < std::ssize(array.items); ++place) {
    const auto item = array.items[place];
    if (!item.is_variable || !flat_.variables[item.number].name.starts_with("X_INTRODUCED_")) continue;
    std::string name{array.name};
    for (auto stride = std::ssize(array.items); const auto [low, high] : array.index_sets) {
      stride /= high - low + 1;
      name.append("[").append(std::to_string(low + (place / stride % (high - low + 1)))).append("]");
    }
    flat_.variables[item.number].name = std::move(name);
  }
}

void annotator::show(flat_output declared, const annotation* shape) {
  if (shape != nullptr) {
    const auto refuse_shape = [&] {
      refuse("the ranges of 'output_array' do not fit " + in_quotes(declared.name), shape->where);
    };
    if (shape->parts.size() != 1 || shape->parts[0].parts.empty()) refuse_shape();
    integer size = 1;
    for (const auto& set : shape->parts[0].parts) {
      const auto* values = std::get_if<domain>(&set.content);
      if (values == nullptr || values->intervals().size() > 1) refuse_shape();
      declared.index_sets.push_back(set.ends.value_or(interval{values->min(), values->max()}));
      size = saturated_product(size, static_cast<integer>(values->size()));
    }
    if (size != std::ssize(declared.items)) refuse_shape();
    name_elements(declared);
  }
  for (const auto item : declared.items) flat_.keep(item);
  flat_.outputs.push_back(std::move(declared));
}

void annotator::annotate_variables(flat_output declared, bool is_array, const annotation_list& all) {
  const annotation* shown = nullptr;
  for (const auto& each : all) {
    if (each.name == "agent") {
      give_owner(declared.items, each);
    } else if (each.name == (is_array ? "output_array" : "output_var")) {
      shown = &each;
    } else {
      pass_over(each);
    }
  }
  if (shown != nullptr) show(std::move(declared), is_array ? shown : nullptr);
}

void annotator::annotate_constraint(flat_constraint& rule, const annotation_list& all) {
  for (const auto& each : all) {
    if (each.name.ends_with("constraint_name") && each.parts.size() == 1)
      rule.title = each.parts[0].text.value_or("");
    // MiniZinc copies a variable's annotations to the constraint that defines it.
    if (each.name != "agent") pass_over(each);
  }
}

void annotator::add_phase(const annotation& search) {
  const auto* items = search.parts.size() >= 3 ? std::get_if<scalar_list>(&search.parts[0].content) : nullptr;
  if (items == nullptr)
    refuse(in_quotes(search.name) + " takes an array, a choice of variable and a choice of value",
           search.where);
  const auto choice_of = [&](const auto& known, const annotation& asked, auto otherwise) {
    const auto found = known.find(asked.name);
    if (found == known.end()) pass_over(asked);
    return found == known.end() ? otherwise : found->second;
  };
  search_phase phase{{},
                     choice_of(variable_choices(), search.parts[1], variable_choice::most_conflicts),
                     choice_of(value_choices(), search.parts[2], value_choice::least)};
  if (search.parts.size() > 3 && search.parts[3].name != "complete") pass_over(search.parts[3]);
  for (const auto item : **items) {
    if (!item.is_variable) continue;
    phase.variables.emplace_back(item.number);
    flat_.keep(item);
  }
  if (!phase.variables.empty()) flat_.phases.push_back(std::move(phase));
}

void annotator::annotate_goal(const annotation_list& all) {
  for (const auto& each : all) {
    if (each.name == "seq_search" && each.parts.size() == 1) {
      annotate_goal(each.parts[0].parts);
    } else if (each.name == "int_search" || each.name == "bool_search") {
      add_phase(each);
    } else {
      pass_over(each);
    }
  }
}

}  // namespace entente::flatzinc
