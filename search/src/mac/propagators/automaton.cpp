// One layer of an automaton that is unrolled over a word (Pesant 2004). The states between the letters are
// variables, so that nogoods can speak of them (Gange, Stuckey and Szymanek 2011). It takes room and time in
// proportion to the transitions, where a table's bitsets take that times the states.
#include "mac/propagators/globals.hpp"

#include <numeric>

namespace entente::search::mac {
namespace {

class automaton_layer final : public propagator {
public:
  automaton_layer(const store& domains, std::array<var, 3> scope, std::vector<layer_edge> edges)
      : scope_{scope}, edges_{std::move(edges)}, first_edge_(domains[scope[0]].count + 1) {
    std::ranges::sort(edges_);
    for (const auto& edge : edges_) ++first_edge_[edge[0] + 1];
    std::partial_sum(first_edge_.begin(), first_edge_.end(), first_edge_.begin());
    for (std::size_t column = 0; column < 3; ++column) marks_[column].resize(domains[scope[column]].words);
  }

  bool propagate(store& domains, reason self) override {
    clear_marks();
    const auto letters = domains.bits(scope_[1]), targets = domains.bits(scope_[2]);
    domains.for_each_place(scope_[0], [&](index state) {
      further_checks += 1 + ((first_edge_[state + 1] - first_edge_[state]) / 4);
      for (auto at = first_edge_[state]; at < first_edge_[state + 1]; ++at) {
        const auto& edge = edges_[at];
        if (!has(letters, edge[1]) || !has(targets, edge[2])) continue;
        for (std::size_t column = 0; column < 3; ++column) mark(column, edge[column]);
      }
    });
    for (self.detail = 0; self.detail < 3; ++self.detail)
      for (index which = 0; which < marks_[self.detail].size(); ++which)
        if (!domains.keep(scope_[self.detail], which, marks_[self.detail][which], self)) return false;
    return true;
  }

  // Each edge with a lost value has lost one of its other two. One that is blamed already is blamed again.
  void explain(const store& domains, index detail, lit gone, lits& out) override {
    clear_marks();
    const auto own_word = gone.slot - domains[scope_[detail]].slot;
    const std::size_t one = detail == 0 ? 2 : 0, other = detail == 1 ? 2 : 1;
    further_checks += edges_.size() / 8;
    for (const auto& edge : edges_) {
      if (edge[detail] / word_bits != own_word || (gone.data & bit_of(edge[detail])) == 0 ||
          has(marks_[one], edge[one]) || has(marks_[other], edge[other]))
        continue;
      const auto blamed = domains.has_place(scope_[one], edge[one]) ? other : one;
      mark(blamed, edge[blamed]);
    }
    for (const auto column : {one, other})
      for (auto slot = domains[scope_[column]].slot; const auto part : marks_[column])
        if (const auto own = slot++; part != 0) out.push_back({own, domains.kind(own), part});
  }

private:
  static bool has(std::span<const word> set, index place) {
    return (set[place / word_bits] & bit_of(place)) != 0;
  }
  void mark(std::size_t column, index place) { marks_[column][place / word_bits] |= bit_of(place); }
  void clear_marks() {
    for (auto& set : marks_) std::ranges::fill(set, 0);
  }

  std::array<var, 3> scope_;
  std::vector<layer_edge> edges_;
  /// For each state, and one more.
  std::vector<index> first_edge_;
  std::array<std::vector<word>, 3> marks_;
};

}  // namespace

void add_automaton_layer(propagation_engine& engine, std::array<var, 3> scope,
                         std::vector<layer_edge> edges) {
  engine.add(std::make_unique<automaton_layer>(engine.domains, scope, std::move(edges)),
             std::vector<view>{{scope[0]}, {scope[1]}, {scope[2]}});
}

}  // namespace entente::search::mac
