// Domain consistency for all-different (Régin 1994). Each item is matched to a value of its own. An item
// points to the holders of its other values, and each strong component (Tarjan 1972) from which no free value
// can be reached is a Hall set, which is also the reason (Downing, Feydy and Stuckey 2012). An item that can
// still take an exception is in no Hall set.
#include "mac/propagators/globals.hpp"
#include "mac/propagators/pacing.hpp"
#include "mac/propagators/shared_values.hpp"

namespace entente::search::mac {
namespace {

class matching final : public propagator {
public:
  matching(const store& domains, const std::vector<view>& items, const domain& exceptions)
      : shared_{domains, items},
        exceptions_{shared_.empty_set()},
        hall_values_{exceptions_},
        nodes_(items.size()),
        holders_(shared_.values().size(), none) {
    for (index position = 0; position < holders_.size(); ++position)
      if (exceptions.contains(shared_.values()[position])) shared_values::add(exceptions_, position);
  }

  bool propagate(store& domains, reason /*self*/) override {
    choose_candidates(domains);
    build_graph(domains);
    for (const auto item : candidates_) {
      if (nodes_[item].matched != none) continue;
      if (!augment(item)) return fail_by_shortage(domains);
      for (const auto seen : stack_) nodes_[seen].number = none;
      stack_.clear();
    }
    numbered_ = 0;
    return std::ranges::all_of(
        candidates_, [&](index item) { return nodes_[item].number != none || visit(domains, item); });
  }

private:
  struct item_node {
    /// The position of its value. It outlives a run, as most stay right.
    index matched = none;
    index first_edge = 0, end_edge = 0;
    /// In the order of a search.
    index number = none, lowest = none;
    bool is_on_stack = false;
    bool reaches_free_value = false;
  };

  /// An item with k values is in no Hall set of fewer items. Fixed ones are left to cheaper propagators.
  void choose_candidates(const store& domains) {
    for (const auto item : candidates_)
      if (nodes_[item].matched != none) holders_[nodes_[item].matched] = none;
    open_.clear();
    by_size_.clear();
    for (index item = 0; item < nodes_.size(); ++item) {
      const auto size = domains.size(shared_.variable_of(item));
      nodes_[item].is_on_stack = false;
      if (size == 1) continue;
      open_.push_back(item);
      if (!shared_.meets(domains, exceptions_, item)) by_size_.emplace_back(size, item);
    }
    std::ranges::sort(by_size_);
    while (!by_size_.empty() && by_size_.back().first > std::min(by_size_.size(), open_.size() - 1))
      by_size_.pop_back();
    candidates_.clear();
    for (const auto& [size, item] : by_size_) candidates_.push_back(item);
  }

  void build_graph(const store& domains) {
    edges_.clear();
    stack_.clear();
    for (const auto item : candidates_) {
      const auto earlier = nodes_[item].matched;
      auto& own = nodes_[item] = {.first_edge = static_cast<index>(edges_.size())};
      domains.for_each_place(shared_.variable_of(item), [&](index place) {
        const auto position = edges_.emplace_back(shared_.position_of(domains, item, place));
        if (position == earlier && holders_[position] == none) match(item, position);
      });
      own.end_edge = static_cast<index>(edges_.size());
    }
  }

  [[nodiscard]] std::span<const index> values_of(index item) const {
    return std::span{edges_}.subspan(nodes_[item].first_edge,
                                     nodes_[item].end_edge - nodes_[item].first_edge);
  }

  void match(index item, index position) {
    nodes_[item].matched = position;
    holders_[position] = item;
  }

  /// Finds the item another value. Those that it visits are left on the stack.
  bool augment(index item) {
    nodes_[item].number = 0;
    stack_.push_back(item);
    const auto values = values_of(item);
    auto found = std::ranges::find_if(values, [&](index position) { return holders_[position] == none; });
    if (found == values.end())
      found = std::ranges::find_if(values, [&](index position) {
        return nodes_[holders_[position]].number == none && augment(holders_[position]);
      });
    if (found != values.end()) match(item, *found);
    return found != values.end();
  }

  void take_values_of(std::span<const index> members) {
    std::ranges::fill(hall_values_, 0);
    for (const auto item : members)
      if (nodes_[item].matched != none) shared_values::add(hall_values_, nodes_[item].matched);
  }

  const lits& confinement_of(const store& domains, std::span<const index> members) {
    reason_lits_.clear();
    for (const auto item : members) shared_.say_within(domains, hall_values_, item, reason_lits_);
    return reason_lits_;
  }

  bool fail_by_shortage(store& domains) {
    take_values_of(stack_);
    return domains.fail(confinement_of(domains, stack_));
  }

  bool visit(store& domains, index item) {
    auto& own = nodes_[item];
    const auto first = stack_.size();
    own.number = own.lowest = numbered_++;
    own.is_on_stack = true;
    stack_.push_back(item);
    for (const auto position : values_of(item)) {
      if (holders_[position] == none) {
        own.reaches_free_value = true;
        continue;
      }
      const auto& next = nodes_[holders_[position]];
      if (next.number == none && !visit(domains, holders_[position])) return false;
      if (next.is_on_stack) own.lowest = std::min(own.lowest, next.lowest);
      own.reaches_free_value = own.reaches_free_value || next.reaches_free_value;
    }
    if (own.lowest < own.number) return true;
    const auto members = std::span{stack_}.subspan(first);
    if (!own.reaches_free_value && !reserve_values(domains, members)) return false;
    for (const auto member : members) {
      nodes_[member].is_on_stack = false;
      nodes_[member].reaches_free_value = own.reaches_free_value;
    }
    stack_.resize(first);
    return true;
  }

  /// The components that it points to are done, so the members have no values but each other's.
  bool reserve_values(store& domains, std::span<const index> members) {
    take_values_of(members);
    reason why;
    for (const auto item : open_) {
      if (nodes_[item].is_on_stack && nodes_[item].number >= nodes_[members[0]].number) continue;
      const auto x = shared_.variable_of(item);
      for (index which = 0; which < domains[x].words; ++which) {
        const auto lost = shared_.within(domains, hall_values_, item, which, domains.bits(x)[which]);
        if (lost == 0) continue;
        if (why.kind != cause::listed) why = domains.because(confinement_of(domains, members));
        if (!domains.keep(x, which, ~lost, why)) return false;
      }
    }
    return true;
  }

  shared_values shared_;
  shared_values::set exceptions_;
  shared_values::set hall_values_;
  std::vector<item_node> nodes_;
  /// For each value, the candidate that is matched to it.
  std::vector<index> holders_;
  std::vector<index> open_;
  std::vector<std::pair<std::size_t, index>> by_size_;
  std::vector<index> candidates_;
  std::vector<index> edges_;
  std::vector<index> stack_;
  index numbered_ = 0;
  lits reason_lits_;
};

}  // namespace

void add_matching(propagation_engine& engine, const std::vector<view>& items, const domain& exceptions) {
  engine.add(backing_off(std::make_unique<matching>(engine.domains, items, exceptions), items.size()), items);
}

}  // namespace entente::search::mac
