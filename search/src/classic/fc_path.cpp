// FC-path: forward checking, then path consistency (Montanari 1974) among the open variables. The TSA paper
// takes it as its central baseline, since forward checking alone did not finish its railway problems.
//
// A matrix holds the pairs of values that are still possible. Reading a pair counts as a check.
#include "backtracker.hpp"
#include "classic.hpp"

#include <entente/detail/model/failure.hpp>

namespace entente::search {
namespace classic {
namespace {

class path_consistency final : public backtracker {
public:
  path_consistency(std::shared_ptr<const block> local, const settings& chosen)
      : backtracker{std::move(local), chosen} {
    constexpr std::size_t most_path_values = 10'000;
    for (const auto& own : variables()) {
      offsets_.push_back(width_);
      width_ += domain_of(own).size();
    }
    if (width_ > most_path_values)
      refuse("the search 'fc-path' stores every pair of values, and an agent has more than its limit of " +
             std::to_string(most_path_values) + " values; use the search 'mac'");
  }

private:
  bool prepare() override {
    if (!filter_by_context()) return false;
    possible_.assign(width_ * width_, true);
    forbidden_.clear();
    for (const auto& arc : constraints())
      if (arc.levels.size() == 2)
        keep_pairs(arc.levels[0], arc.levels[1], [&](std::size_t, std::size_t) { return passes(arc); });
    return close_paths();
  }

  bool admits(level at) override {
    for (; !forbidden_.empty() && forbidden_.back().second >= depth(); forbidden_.pop_back())
      possible_[forbidden_.back().first] = true;
    if (!check_forward(at)) return false;
    for (auto other = depth(); other < variables().size(); ++other)
      if (!filter(other, [&](std::size_t b) { return allows(at, variables()[at].cursor, other, b); }))
        return false;
    return close_paths();
  }

  [[nodiscard]] std::size_t cell(level x, std::size_t a, level y, std::size_t b) const {
    const auto first = offsets_[x] + a, second = offsets_[y] + b;
    return (std::min(first, second) * width_) + std::max(first, second);
  }

  bool allows(level x, std::size_t a, level y, std::size_t b) {
    count_check();
    return possible_[cell(x, a, y, b)];
  }

  template <class Keep>
  void keep_pairs(level x, level y, Keep keep) {
    filter(x, [&](std::size_t a) {
      return filter(y, [&](std::size_t b) {
        const auto pair = cell(x, a, y, b);
        if (possible_[pair] && !keep(a, b)) {
          possible_[pair] = false;
          if (depth() > 0) forbidden_.emplace_back(pair, depth());
          changed_ = true;
        }
        return true;
      });
    });
  }

  bool extends(level x, std::size_t a, level y, std::size_t b) {
    for (auto z = depth(); z < variables().size(); ++z)
      if (z != x && z != y &&
          !has_support(z, [&](std::size_t c) { return allows(x, a, z, c) && allows(y, b, z, c); }))
        return false;
    return true;
  }

  bool revise(level x, level y) {
    return filter(x, [&](std::size_t a) {
      const bool supported = has_support(y, [&](std::size_t b) { return allows(x, a, y, b); });
      changed_ = changed_ || !supported;
      return supported;
    });
  }

  bool close_paths() {
    do {
      changed_ = false;
      for (auto x = depth(); x < variables().size(); ++x) {
        for (auto y = x + 1; y < variables().size(); ++y) {
          keep_pairs(x, y, [&](std::size_t a, std::size_t b) { return extends(x, a, y, b); });
          if (!revise(x, y) || !revise(y, x)) return false;
        }
      }
    } while (changed_);
    return true;
  }

  std::vector<std::size_t> offsets_;
  std::size_t width_ = 0;
  std::vector<bool> possible_;
  /// Cells that were cleared, each with the depth at the time.
  std::vector<std::pair<std::size_t, std::size_t>> forbidden_;
  bool changed_ = false;
};

}  // namespace
}  // namespace classic

std::unique_ptr<strategy> make_fc_path(std::shared_ptr<const block> local, const settings& chosen) {
  return std::make_unique<classic::path_consistency>(std::move(local), chosen);
}

}  // namespace entente::search
