// What FlatZinc's annotations mean for a model. One that is not followed gets a warning, once.
#pragma once

#include "flat_model.hpp"

#include <map>
#include <set>

namespace entente::flatzinc {

/// An annotation, or one of its arguments.
struct annotation {
  /// Empty for a value, a string or a list.
  std::string_view name = {};
  /// A call's arguments, or a list's items.
  std::vector<annotation> parts = {};
  argument content = {};
  std::optional<std::string> text = {};
  /// Of a range, which keeps its ends even if it is empty.
  std::optional<interval> ends = {};
  position where = {};
};

using annotation_list = std::vector<annotation>;

class annotator {
public:
  annotator(flat_model& flat, formats::warnings& notes) : flat_{flat}, notes_{notes} {}

  /// `declared` is a variable or an array of them, without its index sets.
  void annotate_variables(flat_output declared, bool is_array, const annotation_list& all);
  void annotate_constraint(flat_constraint& rule, const annotation_list& all);
  void annotate_goal(const annotation_list& all);

private:
  void pass_over(const annotation& unknown);
  void give_owner(const std::vector<scalar>& items, const annotation& owner);
  void show(flat_output declared, const annotation* shape);
  void name_elements(const flat_output& array);
  void add_phase(const annotation& search);

  flat_model& flat_;
  formats::warnings& notes_;
  std::set<std::string_view> passed_over_;
  std::map<std::string, std::size_t> agents_;
};

}  // namespace entente::flatzinc
