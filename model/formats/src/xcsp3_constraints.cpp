// The constraints of XCSP3-core in terms of the model's own. One function and one row for each.
#include <entente/detail/model/term.hpp>

#include "building.hpp"
#include "functional.hpp"
#include "words.hpp"
#include "xcsp3_notation.hpp"

#include <algorithm>
#include <array>

namespace entente::formats {
namespace {

/// One constraint's element, with its parts at hand.
struct source {
  const xcsp3_notation& notation;
  xml_node element;

  [[nodiscard]] bool has(const char* part) const { return formats::has(element, part); }
  [[nodiscard]] std::string text(const char* part) const { return notation.text(child_of(element, part)); }
  [[nodiscard]] expressions list(const char* part) const { return notation.list(child_of(element, part)); }
  [[nodiscard]] expression single(const char* part) const { return notation.operand(text(part)); }
  [[nodiscard]] xcsp3_matrix matrix(const char* part) const {
    return notation.matrix(child_of(element, part));
  }
  [[nodiscard]] expression meets(const expression& subject) const {
    return notation.meets(subject, child_of(element, "condition"));
  }

  /// A <list> that is the only part may go without its tags.
  [[nodiscard]] expressions items() const { return has("list") ? list("list") : notation.list(element); }

  /// The same, with nothing at the place of an array's missing cell.
  [[nodiscard]] std::vector<std::optional<expression>> items_with_gaps() const {
    std::vector<std::optional<expression>> all;
    for (const auto& word : notation.words_with_gaps(has("list") ? element.child("list") : element))
      all.push_back(notation.is_gap(word) ? std::nullopt : std::optional{notation.operand(word)});
    return all;
  }

  /// For the constraints that have no meaning if an index names no variable.
  void refuse_gaps() const {
    for (auto list = has("list") ? element.child("list") : element; !list.empty();
         list = has("list") ? list.next_sibling("list") : xml_node{})
      for (const auto& word : notation.words_with_gaps(list))
        if (notation.is_gap(word))
          refuse(tag_of(element) + " counts the places of its list, but " + in_quotes(word) +
                 " is no variable");
  }

  [[nodiscard]] xcsp3_matrix lists() const {
    xcsp3_matrix all;
    for (const auto part : element.children("list")) all.push_back(notation.list(part));
    if (all.empty()) all.push_back(items());
    return all;
  }

  [[nodiscard]] std::string order() const {
    std::string name{trimmed(text("operator"))};
    require_known("unsupported operator", name, {"lt", "le", "gt", "ge"});
    return name;
  }
};

void require_length(std::size_t found, std::size_t wanted, const std::string& what) {
  if (found != wanted)
    refuse(what + " has " + std::to_string(found) + " items, but needs " + std::to_string(wanted));
}

/// A list beside an array with missing cells may have an item for each cell, or for each variable.
template <class Item>
void drop_beside_gaps(const source& from, std::vector<Item>& items, std::size_t length) {
  if (items.size() == length || !from.has("list")) return;
  const auto cells = from.items_with_gaps();
  if (cells.size() != items.size()) return;
  std::vector<Item> kept;
  for (std::size_t i = 0; i < cells.size(); ++i)
    if (cells[i]) kept.push_back(items[i]);
  items = std::move(kept);
}

expressions list_beside(const source& from, const char* part, std::size_t length) {
  auto items = from.list(part);
  if (!counts_places(from.element)) drop_beside_gaps(from, items, length);
  require_length(items.size(), length, "<" + std::string{part} + ">");
  return items;
}

expressions products(const expressions& weights, expressions terms) {
  for (std::size_t i = 0; i < terms.size(); ++i)
    if (const term weight{weights[i]}; weight.code() != op::constant || weight.number() != 1)
      terms[i] = weights[i] * terms[i];
  return terms;
}

integer start_of(xml_node element, const char* attribute = "startIndex") {
  return integer_of(element.attribute(attribute).as_string("0"));
}

expression from_zero(const expression& index, integer start) { return start == 0 ? index : index - start; }

expressions all_from_zero(expressions indices, integer start) {
  for (auto& index : indices) index = from_zero(index, start);
  return indices;
}

expression is_index(const expression& index, std::size_t size) { return index >= 0 && index < size; }

xcsp3_matrix transposed(const xcsp3_matrix& rows) {
  xcsp3_matrix columns(rows[0].size());
  for (const auto& row : rows)
    for (std::size_t i = 0; i < row.size(); ++i) columns[i].push_back(row[i]);
  return columns;
}

/// For the constraints that are written out value by value.
expressions listed(const domain& values) {
  constexpr std::uint64_t most_values = 100'000;
  if (values.size() > most_values) refuse("this constraint ranges over more than the limit of 100000 values");
  return values.values();
}

expression read_intension(const source& from) {
  return from.has("function") ? from.single("function")
                              : from.notation.operand(from.notation.text(from.element));
}

expression read_all_different(const source& from) {
  const auto distinct = [&](const expressions& items) {
    return from.has("except") ? all_different_except(items, from.list("except")) : all_different(items);
  };
  expressions parts;
  if (from.has("matrix")) {
    const auto rows = from.matrix("matrix");
    for (const auto& lines : {rows, transposed(rows)})
      for (const auto& line : lines) parts.push_back(distinct(line));
    return all_of(parts);
  }
  const auto lists = from.lists();
  if (lists.size() == 1) return distinct(lists[0]);
  const auto exceptions = from.has("except") ? from.matrix("except") : xcsp3_matrix{};
  for (std::size_t i = 0; i < lists.size(); ++i) {
    require_length(lists[i].size(), lists[0].size(), "a <list>");
    for (std::size_t j = 0; j < i; ++j) {
      expressions ways;
      for (std::size_t k = 0; k < lists[i].size(); ++k) ways.push_back(lists[j][k] != lists[i][k]);
      for (const auto& exception : exceptions) ways.push_back(instantiation(lists[j], exception));
      parts.push_back(any_of(ways));
    }
  }
  return all_of(parts);
}

expression read_all_equal(const source& from) {
  const auto items = from.items();
  if (!from.has("except")) return all_equal(items);
  const auto exceptions = from.list("except");
  expressions parts;
  for (std::size_t i = 0; i < items.size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      parts.push_back(
          any_of({items[j] == items[i], member(items[j], exceptions), member(items[i], exceptions)}));
  return all_of(parts);
}

expression read_ordered(const source& from) {
  const auto items = from.items();
  const auto order = from.order();
  if (items.empty()) return 1;
  const auto gaps = from.has("lengths") ? list_beside(from, "lengths", items.size() - 1) : expressions{};
  expressions links;
  for (std::size_t i = 0; i + 1 < items.size(); ++i)
    links.push_back(compare(order, gaps.empty() ? items[i] : items[i] + gaps[i], items[i + 1]));
  return all_of(links);
}

expression read_lex(const source& from) {
  const auto order = from.order();
  expressions links;
  const auto chain = [&](xcsp3_matrix lists) {
    if (order[0] == 'g') std::reverse(lists.begin(), lists.end());
    for (std::size_t i = 1; i < lists.size(); ++i)
      links.push_back((order[1] == 't' ? lex_less : lex_less_equal)(lists[i - 1], lists[i]));
  };
  chain(from.has("matrix") ? from.matrix("matrix") : from.lists());
  if (from.has("matrix")) chain(transposed(from.matrix("matrix")));
  return all_of(links);
}

expression read_n_values(const source& from) {
  const auto items = from.items();
  auto different = n_values(items);
  if (from.has("except"))
    for (const auto& exception : listed(domain_of(from.text("except"))))
      different -= member(exception, items);
  return from.meets(different);
}

expression read_cardinality(const source& from) {
  const auto items = from.items(), values = from.list("values");
  const auto occurs = from.notation.words(child_of(from.element, "occurs"));
  require_length(occurs.size(), values.size(), "<occurs>");
  expressions parts;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto taken = count(items, {values[i]});
    const bool is_range = occurs[i].find("..") != std::string::npos;
    parts.push_back(is_range ? within(taken, domain_of(occurs[i]))
                             : taken == from.notation.operand(occurs[i]));
  }
  if (flag_of(from.element.child("values"), "closed", false))
    for (const auto& item : items) parts.push_back(member(item, values));
  return all_of(parts);
}

/// That the index names an item that fits, and with the rank `first` or `last`, that none before or after it
/// does.
template <class Fits, class Names>
expression at_ranked_place(const source& from, std::string_view rank, Fits fits, Names is_named) {
  require_known("unsupported rank", rank, {"any", "first", "last"});
  const auto items = from.items_with_gaps();
  const auto start = start_of(from.element.child("list"));
  expressions ways, passed;
  for (std::size_t step = 0; step < items.size(); ++step) {
    const auto place = rank == "last" ? items.size() - 1 - step : step;
    if (!items[place]) continue;
    const auto found = fits(*items[place]);
    const auto way = found && is_named(start + static_cast<integer>(place));
    ways.push_back(passed.empty() ? way : way && !any_of(passed));
    if (rank != "any") passed.push_back(found);
  }
  return any_of(ways);
}

expression read_extreme_place(const source& from) {
  const auto items = from.items();
  const auto extreme = name_of(from.element) == "maximumArg" ? max(items) : min(items);
  const auto* rank =
      from.element.attribute("rank").as_string(from.element.child("list").attribute("rank").as_string("any"));
  return at_ranked_place(
      from, rank, [&](const expression& item) { return item == extreme; },
      [&](integer place) { return from.meets(place); });
}

expression read_element(const source& from) {
  const auto matches = [&](const expression& found) {
    return from.has("value") ? found == from.single("value") : from.meets(found);
  };
  const std::string_view rank = from.element.child("index").attribute("rank").as_string("any");
  if (from.has("matrix")) {
    require_known("unsupported rank", rank, {"any"});
    const auto rows = from.matrix("matrix");
    const auto indices = list_beside(from, "index", 2);
    const auto row = from_zero(indices[0], start_of(from.element.child("matrix"), "startRowIndex"));
    const auto column = from_zero(indices[1], start_of(from.element.child("matrix"), "startColIndex"));
    expressions cells;
    for (const auto& line : rows) cells.insert(cells.end(), line.begin(), line.end());
    return is_index(row, rows.size()) && is_index(column, rows[0].size()) &&
           matches(element(cells, row * rows[0].size() + column));
  }
  const auto cells = from.items_with_gaps();
  expressions items;
  for (const auto& cell : cells)
    if (cell) items.push_back(*cell);
  if (!from.has("index")) {
    expressions ways;
    for (const auto& item : items) ways.push_back(matches(item));
    return any_of(ways);
  }
  if (rank != "any" || items.size() < cells.size())
    return at_ranked_place(from, rank, matches, [&](integer place) { return from.single("index") == place; });
  const auto index = from_zero(from.single("index"), start_of(from.element.child("list")));
  const auto found = matches(element(items, index));
  // A negated condition would hold for an index outside the list.
  return term{found}.code() == op::logical_not ? is_index(index, items.size()) && found : found;
}

expression read_channel(const source& from) {
  from.refuse_gaps();
  const auto lists = from.lists();
  const auto first = from.element.child("list");
  if (lists.size() > (from.has("value") ? 1U : 2U)) refuse("<channel> has too many lists");
  if (from.has("value")) {
    const auto chosen = from_zero(from.single("value"), start_of(first));
    expressions links{is_index(chosen, lists[0].size())};
    for (std::size_t i = 0; i < lists[0].size(); ++i) links.push_back(iff(lists[0][i] == 1, chosen == i));
    return all_of(links);
  }
  const auto second = lists.size() == 2 ? first.next_sibling("list") : first;
  return channel(all_from_zero(lists.front(), start_of(second)),
                 all_from_zero(lists.back(), start_of(first)));
}

expression read_circuit(const source& from) {
  from.refuse_gaps();
  const bool has_own_start = !from.element.attribute("startIndex").empty();
  const auto next =
      all_from_zero(from.items(), start_of(has_own_start ? from.element : from.element.child("list")));
  if (!from.has("size")) return circuit(next);
  expressions visited;
  for (std::size_t i = 0; i < next.size(); ++i) visited.push_back(next[i] != i);
  return circuit(next) && sum(visited) == from.single("size");
}

bool can_be_zero(const problem& model, term length) {
  if (length.code() == op::constant) return length.number() == 0;
  return length.code() != op::variable || model.variables()[length.id()].codes.contains(0);
}

bool can_be_negative(const problem& model, term length) {
  if (length.code() == op::constant) return length.number() < 0;
  return length.code() != op::variable || model.variables()[length.id()].codes.min() < 0;
}

/// Nothing where only pairs can say it.
std::optional<expression> on_one_machine(const source& from, bool zero_ignored) {
  const auto origins = from.list("origins"), lengths = from.list("lengths");
  const auto any_length = [&](auto test) {
    return std::ranges::any_of(lengths, [&](term length) { return test(from.notation.model, length); });
  };
  if (!zero_ignored || !any_length(can_be_zero)) return no_overlap(origins, lengths);
  // A few pairs tie fewer variables together.
  constexpr std::size_t few = 16;
  if (origins.size() <= few || any_length(can_be_negative)) return {};
  return cumulative(origins, lengths, std::vector<integer>(origins.size(), 1), 1);
}

expression read_no_overlap(const source& from) {
  const bool has_boxes = from.text("origins").find(',') != std::string::npos;
  const auto boxes = [&](const char* part) {
    return has_boxes ? from.matrix(part) : transposed({from.list(part)});
  };
  const auto origins = boxes("origins"), lengths = boxes("lengths");
  require_length(lengths.size(), origins.size(), "<lengths>");
  const bool zero_ignored = flag_of(from.element, "zeroIgnored", true);
  if (!has_boxes)
    if (auto whole = on_one_machine(from, zero_ignored)) return std::move(*whole);
  expressions pairs;
  for (std::size_t i = 0; i < origins.size(); ++i) {
    require_length(lengths[i].size(), origins[i].size(), "a tuple of <lengths>");
    for (std::size_t j = 0; j < i; ++j) {
      expressions ways;
      for (std::size_t axis = 0; axis < origins[i].size(); ++axis)
        for (const auto& [one, other] : {std::pair{j, i}, std::pair{i, j}}) {
          const auto& length = lengths[one][axis];
          ways.push_back(origins[one][axis] + length <= origins[other][axis]);
          if (zero_ignored && can_be_zero(from.notation.model, length)) ways.push_back(length == 0);
        }
      pairs.push_back(any_of(ways));
    }
  }
  return all_of(pairs);
}

expression read_cumulative(const source& from) {
  const auto origins = from.list("origins"), lengths = list_beside(from, "lengths", origins.size());
  const auto text = from.text("condition");
  const auto condition = tuples_of(text);
  if (condition.size() != 1 || condition[0].size() != 2 ||
      (condition[0][0] != "le" && condition[0][0] != "lt"))
    refuse("<cumulative> supports only the conditions le and lt, not " + in_quotes(trimmed(text)));
  auto limit = from.notation.operand(condition[0][1]);
  if (condition[0][0] == "lt") limit -= 1;
  expressions parts{cumulative(origins, lengths, list_beside(from, "heights", origins.size()), limit)};
  const auto ends = from.has("ends") ? list_beside(from, "ends", origins.size()) : expressions{};
  for (std::size_t i = 0; i < ends.size(); ++i) parts.push_back(origins[i] + lengths[i] == ends[i]);
  return all_of(parts);
}

expression read_automaton(const source& from) {
  std::map<std::string, integer, std::less<>> states;
  const auto state = [&](std::string_view name) { return states.emplace(name, states.size()).first->second; };
  const auto text = from.text("transitions");
  std::vector<transition> steps;
  for (const auto& step : tuples_of(text)) {
    require_length(step.size(), 3, "a transition");
    steps.push_back({state(step[0]),
                     is_number(step[1]) ? value{integer_of(step[1])} : value{std::string{step[1]}},
                     state(step[2])});
  }
  if (name_of(from.element) == "mdd") return mdd(from.items(), steps);
  const auto start = from.text("start"), finals = from.text("final");
  require_length(words_of(start).size(), 1, "<start>");
  std::vector<integer> accepting;
  for (const auto name : words_of(finals)) accepting.push_back(state(name));
  return regular(from.items(), steps, state(trimmed(start)), accepting);
}

expression read_instantiation(const source& from) {
  const auto items = from.items();
  auto values = from.notation.words(child_of(from.element, "values"));
  drop_beside_gaps(from, values, items.size());
  require_length(values.size(), items.size(), "<values>");
  expressions parts;
  for (std::size_t i = 0; i < items.size(); ++i)
    if (values[i] != "*") parts.push_back(items[i] == from.notation.operand(values[i]));
  return all_of(parts);
}

expressions values_taken(const problem& model, const expressions& items) {
  domain all;
  for (const term item : items) {
    if (item.code() != op::variable) refuse("this constraint needs a list of variables");
    all = all.united(model.variables()[item.id()].codes);
  }
  return listed(all);
}

/// `later` is taken only after `first`. Clauses propagate faster, but take quadratic room.
expression appears_first(const expressions& items, const expression& first, const expression& later) {
  constexpr std::size_t most_for_clauses = 100;
  if (items.size() > most_for_clauses) {
    const auto first_place = [&](const expression& wanted, std::size_t otherwise) {
      expressions places;
      for (const auto& item : items) places.push_back(if_then_else(item == wanted, places.size(), otherwise));
      return min(places);
    };
    return first_place(first, items.size()) < first_place(later, items.size() + 1);
  }
  expressions clauses, earlier;
  for (const auto& item : items) {
    clauses.push_back(implies(item == later, any_of(earlier)));
    earlier.push_back(item == first);
  }
  return all_of(clauses);
}

expression read_precedence(const source& from) {
  const auto items = from.items();
  const auto values = from.has("values") ? from.list("values") : values_taken(from.notation.model, items);
  expressions parts;
  for (std::size_t k = 1; k < values.size(); ++k) {
    parts.push_back(appears_first(items, values[k - 1], values[k]));
  }
  if (!values.empty() && flag_of(from.element.child("values"), "covered", false))
    parts.push_back(member(values.back(), items));
  return all_of(parts);
}

expression read_bin_packing(const source& from) {
  const auto items = from.items(), sizes = list_beside(from, "sizes", items.size());
  const auto load = [&](const expression& bin) {
    expressions inside;
    for (const auto& item : items) inside.push_back(item == bin);
    return sum(products(sizes, inside));
  };
  expressions parts;
  if (from.has("condition")) {
    // The condition is not asked of a bin without items.
    const auto of_nothing = from.meets(0);
    const term test{of_nothing};
    const bool suits_empty_bin =
        test.code() == op::less_equal && !can_be_negative(from.notation.model, test[1]);
    for (const auto& bin : values_taken(from.notation.model, items))
      parts.push_back(suits_empty_bin ? from.meets(load(bin)) : from.meets(load(bin)) || !member(bin, items));
    return all_of(parts);
  }
  if (from.has("conditions")) {
    const auto text = from.text("conditions");
    const auto conditions = tuples_of(text);
    const auto start = start_of(from.element.child("conditions"));
    for (const auto& item : items) parts.push_back(is_index(from_zero(item, start), conditions.size()));
    for (integer bin = 0; bin < std::ssize(conditions); ++bin)
      parts.push_back(from.notation.meets(load(start + bin), conditions[bin]));
    return all_of(parts);
  }
  const auto bins = from.list(from.has("loads") ? "loads" : "limits");
  for (const auto& item : items) parts.push_back(is_index(item, bins.size()));
  for (std::size_t bin = 0; bin < bins.size(); ++bin)
    parts.push_back(compare(from.has("loads") ? "eq" : "le", load(bin), bins[bin]));
  return all_of(parts);
}

expression read_knapsack(const source& from) {
  const auto items = from.items();
  const auto total = [&](const char* part) {
    return sum(products(list_beside(from, part, items.size()), items));
  };
  const auto second = child_of(from.element, "condition").next_sibling("condition");
  if (from.has("limit") && second.empty()) {
    const auto limit = from.element.child("limit");
    const bool is_condition = trimmed(from.text("limit")).starts_with('(');
    return (is_condition ? from.notation.meets(total("weights"), limit)
                         : total("weights") <= from.single("limit")) &&
           from.meets(total("profits"));
  }
  if (second.empty() || from.has("limit"))
    refuse("<knapsack> needs one condition on weights and one on profits");
  return from.meets(total("weights")) && from.notation.meets(total("profits"), second);
}

/// At each node, what leaves less what arrives is its balance.
expression read_flow(const source& from) {
  const auto flows = from.items(), balances = from.list("balance");
  const auto text = from.text("arcs");
  std::vector<integer> ends;
  for (const auto& arc : tuples_of(text)) {
    require_length(arc.size(), 2, "an arc");
    ends.insert(ends.end(), {integer_of(arc[0]), integer_of(arc[1])});
  }
  require_length(ends.size() / 2, flows.size(), "<arcs>");
  if (ends.empty()) refuse("<flow> has no arcs");
  // Nodes count from 0, unless there are too few balances for that.
  const auto [lowest, highest] = std::ranges::minmax(ends);
  const auto first = highest < std::ssize(balances) ? std::min<integer>(lowest, 0) : lowest;
  if (highest - first >= std::ssize(balances))
    refuse("<balance> has no item for the node " + std::to_string(highest));
  xcsp3_matrix terms(balances.size());
  for (std::size_t i = 0; i < ends.size(); ++i)
    terms[ends[i] - first].push_back(i % 2 == 0 ? flows[i / 2] : -flows[i / 2]);
  expressions parts;
  for (std::size_t i = 0; i < balances.size(); ++i) parts.push_back(sum(terms[i]) == balances[i]);
  if (from.has("weights") || from.has("condition"))
    parts.push_back(from.meets(sum(products(list_beside(from, "weights", flows.size()), flows))));
  return all_of(parts);
}

expression read_extension(const source& from) {
  require_known("unsupported type of table", from.element.attribute("type").as_string("hybrid-1"),
                {"hybrid-1", "hybrid-2", "hybrid", "smart"});
  return xcsp3_hybrid_table(from.notation, from.element);
}

struct constraint_kind {
  std::string_view name;
  /// The elements it may hold. '+' marks one that may repeat, and '|' those that exclude each other.
  std::string_view parts;
  expression (*read)(const source&);
  /// Those of the constraint's own element.
  std::string_view attributes = {};
};

constexpr std::array kinds{
    constraint_kind{"intension", "function", read_intension},
    constraint_kind{"extension", "list supports|conflicts", read_extension, "type"},
    constraint_kind{"allDifferent", "list+|matrix except", read_all_different},
    constraint_kind{"allEqual", "list except", read_all_equal},
    constraint_kind{"ordered", "list lengths operator", read_ordered},
    constraint_kind{"lex", "list+|matrix operator", read_lex},
    constraint_kind{"precedence", "list values", read_precedence},
    constraint_kind{"sum", "list coeffs condition",
                    [](const source& s) { return s.meets(sum(weighted_terms(s.notation, s.element))); }},
    constraint_kind{"count", "list values condition",
                    [](const source& s) { return s.meets(count(s.items(), s.list("values"))); }},
    constraint_kind{"nValues", "list except condition", read_n_values},
    constraint_kind{"cardinality", "list values occurs", read_cardinality},
    constraint_kind{"minimum", "list condition", [](const source& s) { return s.meets(min(s.items())); }},
    constraint_kind{"maximum", "list condition", [](const source& s) { return s.meets(max(s.items())); }},
    constraint_kind{"minimumArg", "list condition", read_extreme_place, "rank"},
    constraint_kind{"maximumArg", "list condition", read_extreme_place, "rank"},
    constraint_kind{"element", "list|matrix index value|condition", read_element},
    constraint_kind{"channel", "list+ value", read_channel},
    constraint_kind{"circuit", "list size", read_circuit, "startIndex"},
    constraint_kind{"noOverlap", "origins lengths", read_no_overlap},
    constraint_kind{"cumulative", "origins lengths ends heights condition", read_cumulative},
    constraint_kind{"binPacking", "list sizes condition|conditions|limits|loads", read_bin_packing},
    constraint_kind{"knapsack", "list weights profits limit condition+", read_knapsack},
    constraint_kind{"flow", "list balance arcs weights condition", read_flow},
    constraint_kind{"regular", "list transitions start final", read_automaton},
    constraint_kind{"mdd", "list transitions", read_automaton},
    constraint_kind{"instantiation", "list values", read_instantiation, "type cost"},
    constraint_kind{"clause", "list", [](const source& s) { return any_of(s.items()); }},
};

/// A part or an attribute that no function above looks at could change the meaning, so it is refused.
void require_known_parts(const xml_document& document, xml_node element, const constraint_kind& kind) {
  auto attributes = words_of(kind.attributes);
  attributes.insert(attributes.end(), {"reifiedBy", "hreifiedFrom", "hreifiedTo", "zeroIgnored"});
  document.allow_attributes(element, attributes);
  if (element.first_child() == element.last_child() && element.first_child().type() != pugi::node_element)
    return;
  std::vector<std::string_view> names;
  for (const auto choice : words_of(kind.parts)) {
    bool taken = false;
    for (const auto part : fields_of(choice, '|')) {
      const std::string name{names.emplace_back(part.substr(0, part.find('+')))};
      const auto first = element.child(name.c_str());
      if (first.empty()) continue;
      if (taken || (!part.ends_with('+') && !first.next_sibling(name.c_str()).empty()))
        refuse(tag_of(element) + " does not support this further <" + name + ">");
      taken = true;
    }
  }
  document.allow_children(element, names);
  if (element.find_child([](xml_node child) { return child.type() == pugi::node_element; }).empty()) return;
  for (const auto part : document.elements_in(element)) {
    document.allow_children(part, {});
    document.allow_attributes(part,
                              {"startIndex", "startRowIndex", "startColIndex", "rank", "closed", "covered"});
  }
}

/// The constraints that combine others, and how many they take. Zero stands for any number.
constexpr std::array<std::pair<std::string_view, std::size_t>, 7> connectives{
    {{"and", 0}, {"or", 0}, {"xor", 0}, {"iff", 0}, {"not", 1}, {"ifThen", 2}, {"ifThenElse", 3}}};

expression read_connective(const source& from, std::size_t arity, std::size_t depth) {
  if (depth > deepest_nesting)
    refuse("constraints nest deeper than the limit of " + std::to_string(deepest_nesting));
  const auto& document = from.notation.document;
  document.allow_attributes(from.element, {"reifiedBy", "hreifiedFrom", "hreifiedTo"});
  expressions parts;
  for (const auto part : document.elements_in(from.element))
    parts.push_back(
        located(document.place(part), [&] { return xcsp3_constraint(from.notation, part, depth + 1); }));
  if (arity != 0) require_length(parts.size(), arity, tag_of(from.element));
  const auto name = name_of(from.element);
  if (name == "ifThen") return implies(parts[0], parts[1]);
  if (name == "ifThenElse") return implies(parts[0], parts[1]) && (parts[0] || parts[2]);
  return apply_function(name, parts);
}

expression read_any(const source& from, std::size_t depth) {
  for (const auto& kind : kinds) {
    if (kind.name != name_of(from.element)) continue;
    require_known_parts(from.notation.document, from.element, kind);
    return kind.read(from);
  }
  for (const auto& [name, arity] : connectives)
    if (name == name_of(from.element)) return read_connective(from, arity, depth);
  std::vector<std::string_view> names{"group", "slide", "block"};
  for (const auto& kind : kinds) names.push_back(kind.name);
  refuse("the constraint " + tag_of(from.element) + " is not supported" +
         suggestion(name_of(from.element), names));
}

}  // namespace

bool counts_places(xml_node constraint) {
  const auto name = name_of(constraint);
  return name == "element" || name == "channel" || name == "circuit" || name.ends_with("Arg");
}

expressions weighted_terms(const xcsp3_notation& notation, xml_node element) {
  const source from{notation, element};
  const auto terms = from.items();
  return from.has("coeffs") ? products(list_beside(from, "coeffs", terms.size()), terms) : terms;
}

expression xcsp3_constraint(const xcsp3_notation& notation, xml_node element, std::size_t depth) {
  auto condition = read_any({notation, element}, depth);
  expressions links;
  for (const auto attribute : element.attributes()) {
    const std::string_view name = attribute.name();
    if (name == "reifiedBy") links.push_back(iff(notation.operand(attribute.value()), condition));
    if (name == "hreifiedFrom") links.push_back(implies(notation.operand(attribute.value()), condition));
    if (name == "hreifiedTo") links.push_back(implies(condition, notation.operand(attribute.value())));
  }
  return links.empty() ? std::move(condition) : all_of(links);
}

}  // namespace entente::formats
