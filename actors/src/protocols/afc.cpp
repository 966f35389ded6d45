// The protocols that pass a current partial assignment (CPA) down an order of the agents.
//
// SBT sends it to the next agent only, and goes back one agent at a time. AFC sends it to all later agents,
// which check it ahead of their turn; one that finds a dead end warns the others, and whoever holds the CPA
// goes back. In AFC-ng the finder itself sends a nogood to the culprit, so several backtracks run at once.
// AFC-tree is AFC-ng on each branch of a tree, with solutions accepted upwards.
//
// Invariant: an agent's counter rises with each assignment, so of two CPAs the newer is the greater in the
// dictionary order of their counters. Every nogood is true, however late it arrives.
//
// Unlike in the papers, an agent has many variables. To check ahead is to solve its block under the values
// known so far, and the nogoods are stored, and chosen, by its strategy.
#include "afc.hpp"

#include "dts.hpp"

#include <entente/model/failure.hpp>

#include <map>

namespace entente::actors {
namespace {

enum class flavour { sbt, afc, afc_ng, afc_tree };

bool is_newer(const partial_assignment& left, const partial_assignment& right) {
  return std::ranges::lexicographical_compare(right, left, {}, &stamped::counter, &stamped::counter);
}

bool starts_with(const partial_assignment& whole, const partial_assignment& prefix) {
  return std::ranges::mismatch(prefix, whole, {}, &stamped::counter, &stamped::counter).in1 == prefix.end();
}

class afc_agent final : public protocol {
public:
  afc_agent(agent_setup setup, flavour kind)
      : me_{std::move(setup)},
        nodes_{me_.members->forest().nodes},
        depth_{nodes_[me_.self].depth},
        kind_{kind} {
    locate_separator();
    for (const auto id : subtree_of(me_.self))
      if (id != me_.self && hears_from_me(id)) listeners_.push_back(id);
  }

  void receive(agent_id from, message content, outbox& out) override {
    if (!ended_) std::visit([&](auto& body) { on(from, std::move(body), out); }, content);
  }

  [[nodiscard]] bool has_work() const override { return searching_ && !ended_; }
  [[nodiscard]] const search::strategy& strategy() const override { return *me_.search; }

  void work(std::uint64_t effort, outbox& out) override {
    if (!has_work()) return;
    searching_ = false;
    if (is_known_dead_end()) {
      if (kind_ == flavour::afc && is_my_turn()) go_back(out);
      return;
    }
    switch (me_.search->resume(effort)) {
      case search::outcome::paused: searching_ = true; return;
      case search::outcome::refuted: return backtrack(out);
      case search::outcome::solved:
        if (is_my_turn()) assign(out);
    }
  }

private:
  /// Where a CPA holds a variable of the separator.
  struct place {
    std::size_t depth = 0;
    std::size_t offset = 0;
  };

  void locate_separator() {
    const auto& separator = nodes_[me_.self].separator;
    places_.resize(separator.size());
    for (root_ = me_.self; nodes_[root_].parent;) {
      const auto& above = nodes_[root_ = *nodes_[root_].parent];
      for (std::size_t offset = 0; offset < above.variables.size(); ++offset) {
        const auto found = std::ranges::lower_bound(separator, above.variables[offset]);
        if (found != separator.end() && *found == above.variables[offset])
          places_[found - separator.begin()] = {above.depth, offset};
      }
    }
  }

  [[nodiscard]] std::vector<agent_id> subtree_of(agent_id top) const {
    std::vector members{top};
    for (std::size_t i = 0; i < members.size(); ++i)
      for (const auto child : nodes_[members[i]].children) members.push_back(child);
    return members;
  }

  [[nodiscard]] bool hears_from_me(agent_id descendant) const {
    if (nodes_[descendant].parent == me_.self) return true;
    if (kind_ != flavour::afc_tree) return kind_ != flavour::sbt;
    return me_.members->constrains(me_.self, descendant);
  }

  [[nodiscard]] bool is_my_turn() const { return view_.size() == depth_; }
  [[nodiscard]] bool is_known_dead_end() const { return dead_end_ && starts_with(view_, dead_end_->prefix); }

  /// The top starts a root.
  void on(agent_id /*top*/, const state& start, outbox& /*out*/) {
    tag_ = start.tag;
    adopt({});
  }

  /// Another tree has no solution.
  void on(agent_id /*top*/, stop /*unused*/, outbox& out) { end_all(nullptr, out); }

  void on(agent_id /*ancestor*/, cpa news, outbox& /*out*/) {
    if (is_newer(news.assigned, view_)) adopt(std::move(news.assigned));
  }

  void on(agent_id /*finder*/, not_ok warning, outbox& /*out*/) {
    if (starts_with(view_, warning.prefix) || is_newer(warning.prefix, view_)) dead_end_ = std::move(warning);
  }

  void on(agent_id /*descendant*/, ngd refusal, outbox& /*out*/) {
    for (auto& part : refusal.conflict) part.variable = me_.local_index(part.variable);
    me_.search->learn(refusal.conflict);
    if (!mine_ || !search::holds_in(refusal.conflict, values_)) return;
    mine_ = nullptr;
    searching_ = true;
  }

  void on(agent_id child, accept answer, outbox& out) {
    if (!mine_ || answer.counter != counter_) return;
    accepted_[child] = std::move(answer.found);
    if (accepted_.size() == me_.children.size()) accept_subtree(out);
  }

  void on(agent_id /*finder*/, terminate verdict, outbox& out) { end(std::move(verdict.found), out); }

  template <class Other>
  void on(agent_id /*from*/, const Other& /*unused*/, outbox& /*out*/) {
    fail_internally("an AFC agent got the message " + in_quotes(Other::name));
  }

  [[nodiscard]] search::context known_values(std::size_t agents) const {
    search::context given;
    for (std::size_t i = 0; i < places_.size(); ++i)
      if (const auto [depth, offset] = places_[i]; depth < agents)
        given.push_back(search::equals(static_cast<variable_id>(me_.block->own_count + i),
                                       view_[depth].choice->values[offset]));
    return given;
  }

  void adopt(partial_assignment newer) {
    view_ = std::move(newer);
    mine_ = nullptr;
    me_.search->assume(known_values(view_.size()));
    searching_ = true;
  }

  void assign(outbox& out) {
    values_.assign(me_.search->solution().begin(), me_.search->solution().end());
    mine_ = my_witness();
    accepted_.clear();
    auto extended = view_;
    extended.push_back({++counter_, mine_});
    for (const auto id : listeners_) out.push_back({id, cpa{extended}});
    if (!me_.children.empty()) return;
    if (kind_ == flavour::afc_tree) return accept_subtree(out);
    auto whole = my_witness();
    for (const auto& part : view_) whole->children.push_back(part.choice);
    end_all(whole, out);
  }

  [[nodiscard]] std::shared_ptr<witness> my_witness() const {
    auto found = std::make_shared<witness>();
    found->agent = me_.self;
    found->values.assign(values_.begin(),
                         values_.begin() + static_cast<std::ptrdiff_t>(me_.block->own_count));
    return found;
  }

  void accept_subtree(outbox& out) {
    auto whole = my_witness();
    for (const auto& [child, part] : accepted_) whole->children.push_back(part);
    if (depth_ == 0) return end_all(whole, out);
    out.push_back({me_.parent, accept{view_.back().counter, std::move(whole)}});
  }

  void backtrack(outbox& out) {
    auto conflict = me_.search->conflict();
    if (conflict.empty()) return end_all(nullptr, out);
    std::size_t length = kind_ == flavour::sbt ? depth_ : 0;
    for (const auto& part : conflict)
      length = std::max(length, places_[part.variable - me_.block->own_count].depth + 1);
    // The two baselines reject a whole prefix, and give no finer reason.
    if (kind_ == flavour::sbt || kind_ == flavour::afc) conflict = known_values(length);
    for (auto& part : conflict) part.variable = me_.variables[part.variable];
    dead_end_ = {{view_.begin(), view_.begin() + static_cast<std::ptrdiff_t>(length)}, std::move(conflict)};
    if (kind_ != flavour::afc || is_my_turn()) return go_back(out);
    for (const auto id : subtree_of(view_.back().choice->agent))
      if (id != me_.self && nodes_[id].depth >= view_.size()) out.push_back({id, *dead_end_});
  }

  void go_back(outbox& out) {
    out.push_back({dead_end_->prefix.back().choice->agent, ngd{dead_end_->conflict}});
  }

  void end_all(const std::shared_ptr<witness>& found, outbox& out) {
    for (const auto id : subtree_of(root_))
      if (id != me_.self) out.push_back({id, terminate{found}});
    end(found, out);
  }

  void end(std::shared_ptr<witness> found, outbox& out) {
    ended_ = true;
    if (depth_ > 0) return;
    if (found) return out.push_back({me_.parent, ok{tag_, std::move(found)}});
    out.push_back({me_.parent, nogood{tag_, {}}});
  }

  agent_setup me_;
  const std::vector<partition::meta_node>& nodes_;
  std::size_t depth_;
  flavour kind_;
  agent_id root_ = 0;
  std::vector<place> places_;
  std::vector<agent_id> listeners_;

  partial_assignment view_;
  std::optional<not_ok> dead_end_;
  /// Null while the agent has no assignment. `values_` has the same, and then the separator's.
  std::shared_ptr<witness> mine_;
  std::vector<integer> values_;
  std::uint64_t counter_ = 0;
  std::map<agent_id, std::shared_ptr<witness>> accepted_;
  std::uint64_t tag_ = 0;
  bool searching_ = false;
  bool ended_ = false;
};

std::unique_ptr<protocol> make(agent_setup setup, flavour kind) {
  // The top only joins the answers of the trees.
  if (setup.parent == caller) return make_dts(std::move(setup));
  return std::make_unique<afc_agent>(std::move(setup), kind);
}

}  // namespace

std::unique_ptr<protocol> make_sbt(agent_setup setup) { return make(std::move(setup), flavour::sbt); }
std::unique_ptr<protocol> make_afc(agent_setup setup) { return make(std::move(setup), flavour::afc); }
std::unique_ptr<protocol> make_afc_ng(agent_setup setup) { return make(std::move(setup), flavour::afc_ng); }
std::unique_ptr<protocol> make_afc_tree(agent_setup setup) {
  return make(std::move(setup), flavour::afc_tree);
}

}  // namespace entente::actors
