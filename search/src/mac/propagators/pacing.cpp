#include "mac/propagators/pacing.hpp"

#include "mac/propagators/parameters.hpp"

namespace entente::search::mac {
namespace {

class pausing_propagator final : public propagator {
public:
  pausing_propagator(std::unique_ptr<propagator> costly, std::size_t weight)
      : costly_{std::move(costly)}, weight_{weight} {}

  bool propagate(store& domains, reason self) override {
    if (domains.level() == 0) return costly_->propagate(domains, self);
    if (pause_ > 0) {
      --pause_;
      return true;
    }
    const auto changes = domains.trail().size();
    const bool consistent = costly_->propagate(domains, self);
    if (consistent && domains.trail().size() == changes) {
      misses_ = std::min(misses_ + 1, parameters::most_misses);
      pause_ = misses_ * weight_ / parameters::misses_for_a_pause;
    } else {
      misses_ /= 2;
    }
    return consistent;
  }

  void explain(const store& domains, index detail, lit gone, lits& out) override {
    costly_->explain(domains, detail, gone, out);
  }
  [[nodiscard]] bool only_strengthens() const override { return true; }

private:
  std::unique_ptr<propagator> costly_;
  std::size_t weight_;
  std::size_t misses_ = 0;
  std::size_t pause_ = 0;
};

class propagator_pair final : public propagator {
public:
  propagator_pair(std::unique_ptr<propagator> first, std::unique_ptr<propagator> second)
      : first_{std::move(first)}, second_{std::move(second)} {}

  bool propagate(store& domains, reason self) override {
    const auto changes = domains.trail().size();
    return first_->propagate(domains, self) &&
           (domains.trail().size() > changes || second_->propagate(domains, self));
  }

  void explain(const store& domains, index detail, lit gone, lits& out) override {
    first_->explain(domains, detail, gone, out);
  }

private:
  std::unique_ptr<propagator> first_;
  std::unique_ptr<propagator> second_;
};

}  // namespace

std::unique_ptr<propagator> backing_off(std::unique_ptr<propagator> costly, std::size_t quadratic_in) {
  return std::make_unique<pausing_propagator>(std::move(costly),
                                              1 + (quadratic_in / parameters::items_for_a_longer_pause));
}

std::unique_ptr<propagator> in_turn(std::unique_ptr<propagator> first, std::unique_ptr<propagator> second) {
  return std::make_unique<propagator_pair>(std::move(first), std::move(second));
}

}  // namespace entente::search::mac
