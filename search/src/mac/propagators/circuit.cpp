// A circuit is kept from closing a short cycle (Caseau and Laburthe 1997), and must stay strongly connected
// (with reasons, Francis and Stuckey 2014). A node that follows itself is left out of the cycle.
#include "mac/propagators/globals.hpp"
#include "mac/propagators/pacing.hpp"
#include "mac/propagators/parameters.hpp"
#include "mac/propagators/view_bounds.hpp"

namespace entente::search::mac {
namespace {

/// A path of fixed successors may close only if every node off it can follow itself, and then they must.
class single_cycle final : public propagator {
public:
  explicit single_cycle(std::vector<view> successors) : next_{std::move(successors)} {}

  bool propagate(store& domains, reason /*self*/) override {
    const auto size = static_cast<index>(next_.size());
    entered_.assign(size, false);
    path_of_.assign(size, none);
    for (index node = 0; node < size; ++node)
      if (const auto to = successor(domains, node); to != none) entered_[to] = true;
    for (const bool on_cycles : {false, true})
      for (index node = 0; node < size; ++node)
        if (entered_[node] == on_cycles && path_of_[node] == none && successor(domains, node) != none &&
            !follow(domains, node))
          return false;
    return true;
  }

private:
  /// `none` unless it is fixed, and to another node.
  [[nodiscard]] index successor(const store& domains, index node) const {
    return domains.is_fixed(next_[node].x) && least(domains, next_[node]) != node
               ? static_cast<index>(least(domains, next_[node]))
               : none;
  }

  bool follow(store& domains, index start) {
    reason_lits_.clear();
    auto end = start;
    for (; path_of_[end] == none; end = successor(domains, end)) {
      path_of_[end] = start;
      if (successor(domains, end) == none) break;
      domains.say_domain(next_[end].x, reason_lits_);
    }
    const bool closed = end == start;
    if (!closed && (path_of_[end] != start || successor(domains, end) != none))
      return true;  // Two nodes share a successor.
    if (!closed && !domains.contains(next_[end].x, start - next_[end].offset)) return true;
    for (index node = 0; node < next_.size(); ++node) {
      if (path_of_[node] == start) continue;
      const auto [x, offset] = next_[node];
      const auto loop = domains.place_of(x, node - offset);
      if (closed && !(domains.is_fixed(x) && loop == domains.first_place(x))) {
        if (loop == none) return domains.fail(reason_lits_);
        if (!domains.deny(domains.lacks(x, loop), domains.because(reason_lits_))) return false;
      } else if (!closed && (loop == none || !domains.has_place(x, loop))) {
        if (loop != none) reason_lits_.push_back(domains.lacks(x, loop));
        return domains.remove(next_[end].x, start - next_[end].offset, domains.because(reason_lits_));
      }
    }
    return true;
  }

  std::vector<view> next_;
  std::vector<bool> entered_;
  std::vector<index> path_of_;
  lits reason_lits_;
};

/// A depth-first search from a node that must be on the cycle. The nodes that it does not reach are not on
/// it, nor are those of a subtree without a way out. If a subtree must be visited and has one way out, that
/// is taken.
class connectivity final : public propagator {
public:
  explicit connectivity(std::vector<view> successors) : next_{std::move(successors)} {}

  bool propagate(store& domains, reason /*self*/) override {
    // Each root sees other subtrees.
    for (std::size_t tried = 0; tried == 0 || !is_on_cycle(domains, root_); ++tried) {
      if (tried == next_.size()) return true;
      root_ = static_cast<index>((root_ + 1) % next_.size());
    }
    numbers_.assign(next_.size(), none);
    visited_.clear();
    subtree whole;
    if (!visit(domains, root_, whole)) return false;
    if (visited_.size() == next_.size()) return true;
    const auto why = domains.because(closure_from(domains, 0, {}));
    for (index node = 0; node < next_.size(); ++node)
      if (numbers_[node] == none && !fix(domains, {node, node}, why)) return false;
    return true;
  }

private:
  struct arc {
    index from = none, to = none;
  };
  struct subtree {
    /// The arc to the node with the lowest number, that number, and the same of the next such arc.
    arc way_out;
    index lowest = none, second_lowest = none;
    /// One of its nodes that cannot be left out.
    index needed = none;

    void add(arc way, index number) {
      second_lowest = std::min(second_lowest, std::max(lowest, number));
      if (number < lowest) way_out = way;
      lowest = std::min(lowest, number);
    }
  };

  [[nodiscard]] bool is_on_cycle(const store& domains, index node) const {
    return !domains.contains(next_[node].x, node - next_[node].offset);
  }

  void say_on_cycle(const store& domains, index node) {
    if (const auto loop = domains.place_of(next_[node].x, node - next_[node].offset); loop != none)
      reason_lits_.push_back(domains.lacks(next_[node].x, loop));
  }

  bool visit(store& domains, index node, subtree& own) {
    const auto number = numbers_[node] = static_cast<index>(visited_.size());
    visited_.push_back(node);
    if (is_on_cycle(domains, node)) own.needed = node;
    const auto item = next_[node];
    bool alive = true;
    domains.for_each_place(item.x, [&](index place) {
      const auto to = static_cast<index>(domains.value_at(item.x, place) + item.offset);
      if (numbers_[to] != none || !alive) return own.add({node, to}, numbers_[to]);
      subtree below;
      alive = visit(domains, to, below);
      own.add(below.way_out, below.lowest);
      own.second_lowest = std::min(own.second_lowest, below.second_lowest);
      own.needed = std::min(own.needed, below.needed);
    });
    return alive && (node == root_ || own.second_lowest < number || confine(domains, number, own));
  }

  /// For the subtree from that number on, which has one way out at most.
  bool confine(store& domains, index first, const subtree& own) {
    if (own.lowest >= first) {
      const auto why = domains.because(closure_from(domains, first, {}));
      return std::all_of(visited_.begin() + first, visited_.end(),
                         [&](index node) { return fix(domains, {node, node}, why); });
    }
    if (own.needed == none || domains.is_fixed(next_[own.way_out.from].x)) return true;
    closure_from(domains, first, own.way_out);
    say_on_cycle(domains, own.needed);
    return fix(domains, own.way_out, domains.because(reason_lits_));
  }

  /// Says that the root is on the cycle, and that no arc but one leaves the nodes from that number on.
  const lits& closure_from(const store& domains, index first, arc except) {
    reason_lits_.clear();
    say_on_cycle(domains, root_);
    for (const auto node : std::span{visited_}.subspan(first)) {
      const auto item = next_[node];
      for (index which = 0; which < domains[item.x].words; ++which) {
        const auto slot = domains[item.x].slot + which;
        word leaving = 0;
        for_each_bit(domains.root(slot) & ~domains.state(slot), which * word_bits, [&](index place) {
          const auto to = static_cast<index>(domains.value_at(item.x, place) + item.offset);
          const bool stays = numbers_[to] != none && numbers_[to] >= first;
          if (!stays && (node != except.from || to != except.to)) leaving |= bit_of(place);
        });
        if (leaving != 0) reason_lits_.push_back({slot, domains.kind(slot), leaving});
      }
    }
    return reason_lits_;
  }

  bool fix(store& domains, arc way, reason why) const {
    const auto [x, offset] = next_[way.from];
    const auto place = domains.place_of(x, way.to - offset);
    return place == none ? domains.impose(never, why) : domains.deny(domains.lacks(x, place), why);
  }

  std::vector<view> next_;
  index root_ = 0;
  std::vector<index> numbers_;
  std::vector<index> visited_;
  lits reason_lits_;
};

}  // namespace

void add_single_cycle(propagation_engine& engine, const std::vector<view>& successors) {
  std::unique_ptr<propagator> filter = std::make_unique<single_cycle>(successors);
  if (successors.size() <= parameters::most_searched_items)
    filter = in_turn(std::move(filter),
                     backing_off(std::make_unique<connectivity>(successors), successors.size()));
  engine.add(std::move(filter), successors);
}

}  // namespace entente::search::mac
