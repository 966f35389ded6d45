// The grammar of the FlatZinc specification, by recursive descent. Items may come in any order, as long as
// each name is declared before its use and the solve item is the last.
#include "annotations.hpp"
#include "building.hpp"
#include "scanner.hpp"
#include "words.hpp"

#include <algorithm>
#include <unordered_map>

namespace entente::flatzinc {
namespace {

class flat_parser {
public:
  flat_parser(std::string_view text, formats::warnings& notes) : input_{text}, annotator_{flat_, notes} {}

  flat_model parse() && {
    while (!input_.take("solve")) {
      if (input_.next().kind != token_kind::word)
        input_.refuse_next("a declaration, a constraint or 'solve'");
      if (input_.take("predicate")) {
        // Only its use is checked.
        while (input_.next().kind != token_kind::end && input_.next().spelling != ";") input_.take();
      } else if (input_.take("constraint")) {
        read_constraint();
      } else {
        read_declaration();
      }
      input_.expect(";");
    }
    read_goal();
    // The specification's own examples leave it out.
    input_.take(";");
    input_.expect(token_kind::end, "the end of the file");
    return std::move(flat_);
  }

private:
  /// Against a short file that uses a long array again and again.
  static constexpr std::size_t most_items = 100'000'000;
  static constexpr int deepest_nesting = 50;

  struct declared_type {
    std::optional<integer> length;
    bool is_variable = false, is_boolean = false;
    /// Nothing for floats and sets.
    std::optional<domain> values;
  };

  integer read_integer() { return input_.expect(token_kind::whole_number, "an integer").number; }

  template <class ReadItem>
  void read_list(std::string_view closing, ReadItem read_item) {
    while (!input_.take(closing)) {
      read_item();
      if (!input_.take(",") && input_.next().spelling != closing)
        input_.refuse_next("',' or " + in_quotes(closing));
    }
  }

  void count_items(std::size_t count, position where) {
    items_ += count;
    if (items_ > most_items) refuse("the uses of arrays pass the limit of 100000000 items", where);
  }

  argument read_named() {
    const auto name = input_.take();
    if (name.spelling == "true" || name.spelling == "false") return scalar{name.spelling == "true" ? 1 : 0};
    const auto found = names_.find(name.spelling);
    if (found == names_.end()) refuse("unknown name " + in_quotes(name.spelling), name.where);
    const auto* items = std::get_if<scalar_list>(&found->second);
    if (!input_.take("[")) {
      if (const auto* set = std::get_if<domain>(&found->second))
        count_items(set->intervals().size(), name.where);
      return found->second;
    }
    const auto place = read_integer();
    input_.expect("]");
    if (items == nullptr || place < 1 || place > std::ssize(**items))
      refuse(in_quotes(name.spelling) + " has no item " + std::to_string(place), name.where);
    return (**items)[place - 1];
  }

  argument read_set() {
    std::vector<integer> members;
    bool has_floats = false;
    read_list("}", [&] {
      has_floats = has_floats || input_.next().kind == token_kind::float_number;
      members.push_back(has_floats ? input_.expect(token_kind::float_number, "a float").number
                                   : read_integer());
    });
    return has_floats ? argument{} : domain::of(members);
  }

  /// MiniZinc writes `infinity` for an open end, though the grammar does not have it.
  argument read_range_from(integer low) {
    input_.expect("..");
    last_range_ = {low, input_.take("infinity") ? no_bound : read_integer()};
    return range(low, last_range_.high);
  }

  /// All but an array's literal.
  argument read_basic() {
    if (input_.take("-")) {
      input_.expect("infinity");
      return read_range_from(-no_bound);
    }
    if (input_.next().kind == token_kind::word) return read_named();
    if (input_.take("{")) return read_set();
    if (input_.next().kind == token_kind::float_number) {
      input_.take();
      if (input_.take("..")) input_.expect(token_kind::float_number, "a float");
      return {};
    }
    const auto low = input_.expect(token_kind::whole_number, "a value or a name").number;
    if (input_.next().spelling != "..") return scalar{low};
    return read_range_from(low);
  }

  argument read_value() {
    if (!input_.take("[")) return read_basic();
    std::vector<scalar> items;
    bool has_others = false;
    read_list("]", [&] {
      const auto item = read_basic();
      has_others = has_others || !std::holds_alternative<scalar>(item);
      if (!has_others) items.push_back(std::get<scalar>(item));
    });
    return has_others ? argument{} : std::make_shared<const std::vector<scalar>>(std::move(items));
  }

  void read_annotation_list(annotation& list, int depth) {
    std::vector<scalar> items;
    bool has_others = false;
    read_list("]", [&] {
      auto item = read_annotation(depth + 1);
      has_others = has_others || !std::holds_alternative<scalar>(item.content);
      if (has_others) {
        list.parts.push_back(std::move(item));
      } else {
        items.push_back(std::get<scalar>(item.content));
      }
    });
    if (!has_others) list.content = std::make_shared<const std::vector<scalar>>(std::move(items));
  }

  annotation read_annotation(int depth) {
    const auto first = input_.next();
    annotation made{.where = first.where};
    if (depth > deepest_nesting) refuse("an annotation passes the limit of 50 levels", first.where);
    const bool is_value =
        first.spelling == "true" || first.spelling == "false" || names_.contains(first.spelling);
    if (first.kind == token_kind::text) {
      made.text = unquoted(input_.take().spelling);
    } else if (input_.take("[")) {
      read_annotation_list(made, depth);
    } else if (first.kind == token_kind::word && (depth == 0 || !is_value)) {
      made.name = input_.take().spelling;
      if (input_.take("(")) read_list(")", [&] { made.parts.push_back(read_annotation(depth + 1)); });
    } else {
      made.content = read_basic();
      if (first.kind == token_kind::whole_number && std::holds_alternative<domain>(made.content))
        made.ends = last_range_;
      if (const auto* items = std::get_if<scalar_list>(&made.content))
        count_items((*items)->size(), first.where);
    }
    return made;
  }

  annotation_list read_annotations() {
    annotation_list all;
    while (input_.take("::")) {
      if (input_.next().kind != token_kind::word) input_.refuse_next("an annotation");
      all.push_back(read_annotation(0));
    }
    return all;
  }

  std::optional<domain> read_values_of_type() {
    if (input_.take("int")) return range(-no_bound, no_bound);
    if (input_.take("float")) return {};
    const auto first = input_.next();
    auto values =
        first.kind == token_kind::word && !names_.contains(first.spelling) ? scalar{} : read_basic();
    if (std::holds_alternative<other_value>(values)) return {};
    if (!std::holds_alternative<domain>(values))
      refuse("expected a type, not " + in_quotes(first.spelling), first.where);
    return std::get<domain>(std::move(values));
  }

  void read_declaration() {
    declared_type type;
    if (input_.take("array")) {
      for (const auto* part : {"[", "1", ".."}) input_.expect(part);
      type.length = std::max<integer>(read_integer(), 0);
      for (const auto* part : {"]", "of"}) input_.expect(part);
    }
    type.is_variable = input_.take("var");
    const bool is_set = input_.take("set");
    if (is_set) input_.expect("of");
    type.is_boolean = input_.take("bool");
    type.values = type.is_boolean ? range(0, 1) : read_values_of_type();
    input_.expect(":");
    const auto name = input_.expect(token_kind::word, "a name");
    if (type.is_variable && (is_set || !type.values))
      refuse(in_quotes(name.spelling) +
                 (is_set ? " is a set variable, which is not supported; MiniZinc decomposes those "
                           "when it compiles with --solver entente"
                         : " is a float variable, which is not supported; scale it to an integer"),
             name.where);
    if (is_set) type.values.reset();
    declare(type, name);
  }

  scalar add_variable(std::string name, position where) {
    flat_.variables.push_back({std::move(name), range(-no_bound, no_bound), where});
    return {std::ssize(flat_.variables) - 1, true};
  }

  argument new_variables(const declared_type& type, const token& name) {
    if (!type.is_variable) input_.refuse_next("'='");
    if (type.length.value_or(1) > formats::most_variables - std::ssize(flat_.variables))
      refuse("there are more than the limit of 10000000 variables", name.where);
    if (!type.length) return add_variable(std::string{name.spelling}, name.where);
    std::vector<scalar> items(*type.length);
    for (std::size_t at = 0; at < items.size(); ++at)
      items[at] = add_variable(std::string{name.spelling} + "[" + std::to_string(at + 1) + "]", name.where);
    return std::make_shared<const std::vector<scalar>>(std::move(items));
  }

  void declare(const declared_type& type, const token& name) {
    const auto annotations = read_annotations();
    auto content = input_.take("=") ? read_value() : new_variables(type, name);
    if (type.values) {
      const auto* one = std::get_if<scalar>(&content);
      const auto* many = std::get_if<scalar_list>(&content);
      if (type.length ? many == nullptr || std::ssize(**many) != *type.length : one == nullptr)
        refuse("the value of " + in_quotes(name.spelling) + " does not fit its type", name.where);
      flat_output declared{name.spelling, type.is_boolean, {}, type.length ? **many : std::vector{*one}};
      count_items(declared.items.size() * type.values->intervals().size(), name.where);
      if (*type.values != range(-no_bound, no_bound))
        for (const auto item : declared.items) flat_.restrict(item, *type.values);
      annotator_.annotate_variables(std::move(declared), type.length.has_value(), annotations);
    }
    if (!names_.try_emplace(name.spelling, std::move(content)).second)
      refuse(in_quotes(name.spelling) + " is declared twice", name.where);
  }

  void read_constraint() {
    const auto name = input_.expect(token_kind::word, "a constraint's name");
    flat_constraint rule{name.spelling, {}, name.where};
    input_.expect("(");
    read_list(")", [&] {
      const auto* items = std::get_if<scalar_list>(&rule.arguments.emplace_back(read_value()));
      if (items != nullptr && !rule.is_table()) count_items((*items)->size(), name.where);
    });
    if (const auto* scope = rule.is_table() ? std::get_if<scalar_list>(&rule.arguments.front()) : nullptr)
      for (const auto item : **scope) flat_.keep(item);
    annotator_.annotate_constraint(rule, read_annotations());
    flat_.constraints.push_back(std::move(rule));
  }

  void read_goal() {
    annotator_.annotate_goal(read_annotations());
    flat_.goal_where = input_.next().where;
    if (input_.take("satisfy")) return;
    if (input_.take("minimize")) {
      flat_.sense = direction::minimize;
    } else if (input_.take("maximize")) {
      flat_.sense = direction::maximize;
    } else {
      input_.refuse_next("'satisfy', 'minimize' or 'maximize'");
    }
    const auto amount = read_basic();
    if (!std::holds_alternative<scalar>(amount)) refuse("the objective must be an integer", flat_.goal_where);
    flat_.objective = std::get<scalar>(amount);
    flat_.keep(flat_.objective);
  }

  scanner input_;
  flat_model flat_;
  annotator annotator_;
  std::unordered_map<std::string_view, argument> names_;
  interval last_range_;
  std::size_t items_ = 0;
};

}  // namespace

flat_model parse(std::string_view text, formats::warnings& notes) { return flat_parser{text, notes}.parse(); }

}  // namespace entente::flatzinc
