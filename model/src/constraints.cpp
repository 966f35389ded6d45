#include <entente/detail/model/term.hpp>
#include <entente/model/constraints.hpp>

#include <algorithm>
#include <map>
#include <set>

namespace entente {
namespace {

expression unequal_lists(const std::string& name) {
  return malformed("the lists of " + name + " must have the same length");
}

expressions guards_of(const expressions& items, const expressions& more) {
  auto guards = value_guards(items);
  for (auto& guard : value_guards(more)) guards.push_back(std::move(guard));
  return guards;
}

expression between_neighbours(op comparison, const expressions& items) {
  auto links = items.size() == 1 ? value_guards(items) : expressions{};
  for (std::size_t i = 1; i < items.size(); ++i)
    links.push_back(operation(comparison, {items[i - 1], items[i]}));
  return all_of(links);
}

/// One without a pair says nothing of its variables, and so must not seem to use them.
expression on_pairs(op code, const expressions& first, const expressions& second) {
  if (first.size() < (code == op::channel ? 1 : 2)) return all_of(guards_of(first, second));
  return operation(code, {list_of(first), list_of(second)});
}

expression one_of(const expression& item, const expressions& choices) {
  return choices.size() == 1 ? item == choices[0] : member(item, choices);
}

expressions matches_of(const expressions& items, const expressions& values) {
  expressions matches;
  for (const auto& item : items) matches.push_back(one_of(item, values));
  return matches;
}

}  // namespace

expression member(const expression& item, const expressions& choices) {
  return operation(op::member, {item, list_of(choices)});
}

expression all_different(const expressions& items) { return operation(op::all_different, items); }

expression all_different_except(const expressions& items, const expressions& exceptions) {
  return on_pairs(op::all_different_except, items, exceptions);
}

expression all_equal(const expressions& items) { return between_neighbours(op::equal, items); }

expression instantiation(const expressions& items, const expressions& values) {
  if (items.size() != values.size()) return unequal_lists("instantiation");
  expressions equalities;
  for (std::size_t i = 0; i < items.size(); ++i) equalities.push_back(items[i] == values[i]);
  return all_of(equalities);
}

expression element(const expressions& items, const expression& index) {
  if (items.empty()) return malformed("element needs at least one item");
  return operation(op::element, {list_of(items), index});
}

expression count(const expressions& items, const expressions& values) {
  auto matches = matches_of(items, values);
  // It adds nothing, but has no value unless all items have.
  if (const auto guards = guards_of(items, values); !guards.empty()) matches.push_back(0 / all_of(guards));
  return sum(matches);
}

expression n_values(const expressions& items) { return operation(op::n_values, items); }

expression cardinality(const expressions& items, const expressions& values, const expressions& occurrences) {
  if (values.size() != occurrences.size()) return unequal_lists("cardinality");
  auto counts = guards_of(items, values);
  for (std::size_t i = 0; i < values.size(); ++i)
    counts.push_back(sum(matches_of(items, {values[i]})) == occurrences[i]);
  return all_of(counts);
}

expression increasing(const expressions& items) { return between_neighbours(op::less_equal, items); }
expression strictly_increasing(const expressions& items) { return between_neighbours(op::less, items); }

expression lex_less(const expressions& left, const expressions& right) {
  if (left.size() != right.size()) return unequal_lists("lex_less");
  return operation(op::lex_less, {list_of(left), list_of(right)});
}

expression lex_less_equal(const expressions& left, const expressions& right) {
  if (left.size() != right.size()) return unequal_lists("lex_less_equal");
  return operation(op::lex_less_equal, {list_of(left), list_of(right)});
}

expression channel(const expressions& forward, const expressions& backward) {
  if (forward.size() > backward.size()) return malformed("the first list of channel must not be the longer");
  return on_pairs(op::channel, forward, backward);
}

expression circuit(const expressions& successors) { return operation(op::circuit, successors); }

expression no_overlap(const expressions& starts, const expressions& lengths) {
  if (starts.size() != lengths.size()) return unequal_lists("no_overlap");
  return on_pairs(op::no_overlap, starts, lengths);
}

expression cumulative(const expressions& starts, const expressions& lengths, const expressions& heights,
                      const expression& limit) {
  if (starts.size() != lengths.size() || starts.size() != heights.size()) return unequal_lists("cumulative");
  expressions parts;
  for (const auto& height : heights) parts.push_back(height >= 0);
  parts.push_back(operation(op::cumulative, {list_of(starts), list_of(lengths), list_of(heights), limit}));
  return all_of(parts);
}

// Made deterministic by subsets of states: a word then has one run, and counts as one solution.
expression regular(const expressions& items, const std::vector<transition>& transitions, integer start,
                   const std::vector<integer>& accepting) {
  constexpr std::size_t most_states = 1'000'000;
  std::multimap<integer, const transition*> leaving;
  for (const auto& step : transitions) leaving.emplace(step.from, &step);
  const std::set<integer> finals(accepting.begin(), accepting.end());

  std::vector<std::set<integer>> states{{start}};
  std::map<std::set<integer>, std::size_t> numbers{{states[0], 0}};
  expressions from, labels, to, accepted;
  for (std::size_t state = 0; state < states.size(); ++state) {
    if (states.size() > most_states) return malformed("the automaton has over 1000000 deterministic states");
    std::map<std::string, std::pair<value, std::set<integer>>> targets;
    bool accepts = false;
    for (const auto original : states[state]) {
      accepts = accepts || finals.contains(original);
      for (auto [step, end] = leaving.equal_range(original); step != end; ++step) {
        auto& [letter, reached] = targets[to_string(step->second->label)];
        letter = step->second->label;
        reached.insert(step->second->to);
      }
    }
    if (accepts) accepted.emplace_back(state);
    for (const auto& [spelling, target] : targets) {
      const auto [entry, fresh] = numbers.emplace(target.second, states.size());
      if (fresh) states.push_back(target.second);
      from.emplace_back(state);
      labels.emplace_back(target.first);
      to.emplace_back(entry->second);
    }
  }
  return operation(op::regular,
                   {list_of(items), list_of(from), list_of(labels), list_of(to), list_of(accepted)});
}

expression mdd(const expressions& items, const std::vector<transition>& transitions) {
  std::set<integer> left, entered;
  for (const auto& step : transitions) {
    left.insert(step.from);
    entered.insert(step.to);
  }
  std::vector<integer> roots, terminals;
  std::set_difference(left.begin(), left.end(), entered.begin(), entered.end(), std::back_inserter(roots));
  std::set_difference(entered.begin(), entered.end(), left.begin(), left.end(),
                      std::back_inserter(terminals));
  if (roots.size() != 1) return malformed("an mdd needs exactly one root");
  return regular(items, transitions, roots[0], terminals);
}

expression cost_table(const expressions& items, const std::vector<priced_row>& rows, const value& otherwise) {
  expressions cells, costs;
  cells.reserve(rows.size() * items.size());
  costs.reserve(rows.size());
  for (const auto& row : rows) {
    if (row.values.size() != items.size())
      return malformed("each row of a cost table needs one value for each item");
    cells.insert(cells.end(), row.values.begin(), row.values.end());
    costs.emplace_back(row.cost);
  }
  return operation(op::cost_table, {list_of(items), list_of(cells), list_of(costs), otherwise});
}

}  // namespace entente
