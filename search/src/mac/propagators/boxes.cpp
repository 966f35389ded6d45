// Arc consistency on a table of a few boxes (Katsirelos and Walsh 2007). A box is alive while each of its
// sets meets its variable's domain, and a value stays while a box that is alive has it.
#include "mac/propagators/propagators.hpp"

namespace entente::search::mac {
namespace {

class box_table final : public propagator {
public:
  box_table(const store& domains, std::vector<var> scope, std::vector<word> boxes)
      : scope_{std::move(scope)}, boxes_{std::move(boxes)} {
    for (const auto x : scope_) first_word_.push_back(first_word_.back() + domains[x].words);
    gathered_.resize(first_word_.back());
  }

  bool propagate(store& domains, reason self) override {
    std::ranges::fill(gathered_, 0);
    for (std::size_t box = 0; box < boxes_.size(); box += gathered_.size()) {
      if (missed_column(domains, box) != none) continue;
      for (std::size_t at = 0; at < gathered_.size(); ++at) gathered_[at] |= boxes_[box + at];
    }
    further_checks += boxes_.size() / 8;
    for (self.detail = 0; self.detail < scope_.size(); ++self.detail) {
      const auto x = scope_[self.detail];
      for (index which = 0; which < domains[x].words; ++which)
        if (!domains.keep(x, which, gathered_[first_word_[self.detail] + which], self)) return false;
    }
    return true;
  }

  void explain(const store& domains, index detail, lit gone, lits& out) override {
    const auto own_word = first_word_[detail] + gone.slot - domains[scope_[detail]].slot;
    for (std::size_t box = 0; box < boxes_.size(); box += gathered_.size()) {
      if ((boxes_[box + own_word] & gone.data) == 0) continue;
      const auto column = missed_column(domains, box, detail);
      const auto& shape = domains[scope_[column]];
      for (index which = 0; which < shape.words; ++which)
        out.push_back(
            {shape.slot + which, domains.kind(shape.slot), boxes_[box + first_word_[column] + which]});
    }
  }

private:
  /// One in which the box has no value left.
  [[nodiscard]] index missed_column(const store& domains, std::size_t box, index except = none) const {
    const auto* sets = &boxes_[box];
    for (index column = 0; column < scope_.size(); ++column) {
      word common = 0;
      for (const auto part : domains.bits(scope_[column])) common |= part & *sets++;
      if (common == 0 && column != except) return column;
    }
    return none;
  }

  std::vector<var> scope_;
  std::vector<word> boxes_;
  std::vector<index> first_word_{0};
  std::vector<word> gathered_;
};

}  // namespace

void add_boxes(propagation_engine& engine, const std::vector<view>& scope, std::vector<word> boxes) {
  std::vector<var> variables(scope.size());
  std::ranges::transform(scope, variables.begin(), &view::x);
  engine.add(std::make_unique<box_table>(engine.domains, std::move(variables), std::move(boxes)), scope);
}

}  // namespace entente::search::mac
