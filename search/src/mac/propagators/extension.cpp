// Propagators that know a constraint only by its tuples. Compact-Table (Demeulenaere and others 2016) keeps a
// table's valid rows as a bitset, and so strikes off 64 rows at a time. A user's function can only be asked,
// so it gets forward checking.
#include "mac/parameters.hpp"
#include "mac/propagators/propagators.hpp"
#include "mac/propagators/view_bounds.hpp"

#include <numeric>

namespace entente::search::mac {
namespace {

/// Each value has the bitset of the rows that name it. A value stays while one of those is still valid.
class compact_table final : public propagator {
public:
  compact_table(const store& domains, std::vector<var> scope, const std::vector<index>& rows)
      : scope_{std::move(scope)}, row_count_{rows.size() / scope_.size()}, words_{words_for(row_count_)} {
    std::size_t sets = 0;
    for (const auto x : scope_) first_set_.push_back(std::exchange(sets, sets + domains[x].count + 1));
    sets_.resize(sets * words_);
    residues_.resize(sets);
    valid_.resize(words_);
    gathered_.resize(words_);
    for (std::size_t cell = 0; cell < rows.size(); ++cell) {
      const auto row = cell / scope_.size();
      naming(cell % scope_.size(), rows[cell])[row / word_bits] |= bit_of(row);
    }
    auto& first = stages_.emplace_back();
    for (const auto x : scope_)
      for (index which = 0; which < domains[x].words; ++which)
        first.domains.push_back(bits_below(domains[x].count, which));
    for (index at = 0; at < words_; ++at) {
      first.live.push_back(at);
      first.valid.push_back(bits_below(row_count_, at));
    }
  }

  bool propagate(store& domains, reason self) override {
    find_valid_rows(domains);
    for (self.detail = 0; self.detail < scope_.size(); ++self.detail) {
      const auto x = scope_[self.detail];
      if ((!live_.empty() && domains.is_fixed(x)) || is_supported(self.detail, none)) continue;
      further_checks += domains.size(x) / 4;
      for (index which = 0; which < domains[x].words; ++which) {
        word kept = 0;
        for_each_bit(domains.bits(x)[which], which * word_bits,
                     [&](index place) { kept |= is_supported(self.detail, place) ? bit_of(place) : 0; });
        if (!domains.keep(x, which, kept, self)) return false;
      }
    }
    return true;
  }

  void explain(const store& domains, index detail, lit gone, lits& out) override {
    std::copy_n(naming(detail, none), words_, valid_.begin());
    for_each_bit(gone.data, (gone.slot - domains[scope_[detail]].slot) * word_bits, [&](index place) {
      for (index at = 0; at < words_; ++at) valid_[at] |= naming(detail, place)[at];
    });
    list_live_words();
    for (index column = 0; column < scope_.size() && !live_.empty(); ++column) {
      const auto x = scope_[column];
      for (index which = 0; which < domains[x].words && column != detail; ++which) {
        word used = 0;
        for_each_bit(bits_below(domains[x].count, which) & ~domains.bits(x)[which], which * word_bits,
                     [&](index place) {
                       const auto* rows = naming(column, place);
                       word hit = 0;
                       for (const auto at : live_)
                         hit |= std::exchange(valid_[at], valid_[at] & ~rows[at]) & rows[at];
                       used |= hit != 0 ? bit_of(place) : 0;
                     });
        out.push_back({domains[x].slot + which, domains.kind(domains[x].slot), used});
      }
      drop_empty_words();
    }
  }

private:
  /// The rows that are valid under some domains, as their words that are not empty.
  struct stage {
    std::vector<word> domains;
    std::vector<index> live;
    std::vector<word> valid;
  };

  /// The place `none` wraps round to a column's first set, which has the rows that take any value.
  [[nodiscard]] std::size_t set_of(std::size_t column, index place) const {
    return first_set_[column] + static_cast<index>(place + 1);
  }
  word* naming(std::size_t column, index place) { return &sets_[set_of(column, place) * words_]; }

  void drop_empty_words() {
    std::erase_if(live_, [&](index at) { return valid_[at] == 0; });
  }

  void list_live_words() {
    live_.resize(words_);
    std::iota(live_.begin(), live_.end(), 0);
    drop_empty_words();
  }

  /// Starts from the rows that were valid under the last domains that include today's.
  void recall_valid_rows(const store& domains) {
    const auto includes_now = [&](const stage& earlier) {
      for (const auto* then = earlier.domains.data(); const auto x : scope_)
        for (const auto now : domains.bits(x))
          if ((now & ~*then++) != 0) return false;
      return true;
    };
    while (depth_ > 1 && !includes_now(stages_[depth_ - 1])) --depth_;
    for (const auto at : live_) valid_[at] = 0;
    live_ = stages_[depth_ - 1].live;
    for (std::size_t i = 0; i < live_.size(); ++i) valid_[live_[i]] = stages_[depth_ - 1].valid[i];
  }

  void remember_valid_rows(const store& domains) {
    if (depth_ == stages_.size()) stages_.emplace_back();
    auto& now = stages_[depth_++];
    now.domains.clear();
    for (const auto x : scope_)
      now.domains.insert(now.domains.end(), domains.bits(x).begin(), domains.bits(x).end());
    now.live = live_;
    now.valid.clear();
    for (const auto at : live_) now.valid.push_back(valid_[at]);
  }

  /// By the values that are left, or by those that are gone since `then` if they are fewer.
  void strike_rows(const store& domains, index column, const word* then) {
    const auto now = domains.bits(scope_[column]);
    std::size_t gone = 0;
    for (index which = 0; which < now.size(); ++which) gone += std::popcount(then[which] & ~now[which]);
    const auto left = domains.size(scope_[column]);
    const bool by_gone = gone < left;
    for (const auto at : live_) gathered_[at] = by_gone ? 0 : naming(column, none)[at];
    for (index which = 0; which < now.size(); ++which)
      for_each_bit(by_gone ? then[which] & ~now[which] : now[which], which * word_bits, [&](index place) {
        const auto* rows = naming(column, place);
        for (const auto at : live_) gathered_[at] |= rows[at];
      });
    further_checks += std::min<std::size_t>(gone, left) * live_.size() / 16;
    for (const auto at : live_) valid_[at] &= by_gone ? ~gathered_[at] : gathered_[at];
    drop_empty_words();
  }

  void find_valid_rows(const store& domains) {
    recall_valid_rows(domains);
    const auto& last = stages_[depth_ - 1];
    // Fixed variables go first, as they leave the fewest words to read for the others.
    for (const bool fixed : {true, false}) {
      const auto* then = last.domains.data();
      for (index column = 0; column < scope_.size(); then += domains[scope_[column++]].words) {
        const auto x = scope_[column];
        if (domains.is_fixed(x) != fixed ||
            std::equal(then, then + domains[x].words, domains.bits(x).begin()))
          continue;
        strike_rows(domains, column, then);
      }
    }
    // Each stage is a good deal smaller than the last, which bounds their memory.
    if (4 * live_.size() < 3 * last.live.size() && !live_.empty()) remember_valid_rows(domains);
  }

  bool is_supported(index column, index place) {
    const auto* rows = naming(column, place);
    auto& residue = residues_[set_of(column, place)];
    if ((rows[residue] & valid_[residue]) != 0) return true;
    const auto found =
        std::find_if(live_.begin(), live_.end(), [&](index at) { return (rows[at] & valid_[at]) != 0; });
    if (found != live_.end()) residue = *found;
    return found != live_.end();
  }

  std::vector<var> scope_;
  std::size_t row_count_;
  index words_;
  std::vector<std::size_t> first_set_;
  std::vector<word> sets_;
  std::vector<index> residues_;
  std::vector<word> valid_;
  std::vector<word> gathered_;
  std::vector<index> live_;
  /// Only the first `depth_` are in use.
  std::vector<stage> stages_;
  std::size_t depth_ = 1;
};

class forward_test final : public propagator {
public:
  forward_test(std::vector<var> scope, code_test accepts)
      : scope_{std::move(scope)}, accepts_{std::move(accepts)}, values_(scope_.size()) {}

  bool propagate(store& domains, reason self) override {
    self.detail = none;
    for (index i = 0; i < scope_.size(); ++i) {
      values_[i] = domains.min(scope_[i]);
      if (!domains.is_fixed(scope_[i]) && std::exchange(self.detail, i) != none) return true;
    }
    if (self.detail == none) self.detail = 0;
    const auto x = scope_[self.detail];
    const auto rejects = [&](integer number) {
      values_[self.detail] = number;
      return !accepts_(values_);
    };
    if (domains.is_bounds_var(x)) {
      const auto low = domains.min(x),
                 end = std::min(domains.max(x) + 1, low + parameters::most_tested_values);
      auto next = low;
      while (next < end && rejects(next)) ++next;
      return domains.raise_min(x, next, self);
    }
    bool alive = true;
    domains.for_each_place(x, [&](index place) {
      if (alive && rejects(domains.value_at(x, place))) alive = domains.impose(domains.lacks(x, place), self);
    });
    return alive;
  }

  void explain(const store& domains, index detail, lit gone, lits& out) override {
    for (index i = 0; i < scope_.size(); ++i)
      if (i != detail) domains.say_domain(scope_[i], out);
    if (gone.kind == slot_kind::bound) out.push_back({gone.slot, gone.kind, domains.state(gone.slot)});
  }

private:
  std::vector<var> scope_;
  code_test accepts_;
  std::vector<integer> values_;
};

std::vector<view> views_of(const std::vector<var>& scope) {
  std::vector<view> views(scope.size());
  for (std::size_t i = 0; i < scope.size(); ++i) views[i].x = scope[i];
  return views;
}

}  // namespace

void add_table(propagation_engine& engine, std::vector<var> scope, const std::vector<index>& rows) {
  const auto watched = views_of(scope);
  engine.add(std::make_unique<compact_table>(engine.domains, std::move(scope), rows), watched);
}

void add_test(propagation_engine& engine, std::vector<var> scope, code_test accepts) {
  const auto watched = views_of(scope);
  engine.add(std::make_unique<forward_test>(std::move(scope), std::move(accepts)), watched);
}

}  // namespace entente::search::mac
