#include "mac/core/arcs.hpp"

#include <array>

namespace entente::search::mac {
namespace {

/// Of the first `side` bits of so many words, by swapping ever larger quarters. The side is a power of two.
void transpose(std::array<word, word_bits>& square, index side) {
  for (index half = 1; half < side; half *= 2) {
    const auto low_halves = ~word{0} / (bit_of(half) + 1);
    for (index top = 0; top < side; top = (top + half + 1) & ~half) {
      const auto changed = ((square[top] >> half) ^ square[top + half]) & low_halves;
      square[top] ^= changed << half;
      square[top + half] ^= changed;
    }
  }
}

}  // namespace

support_matrix::support_matrix(index rows, index columns, bool allowed)
    : rows_{rows}, columns_{columns}, words_{words_for(columns)}, bits_(std::size_t{rows} * words_) {
  if (!allowed) return;
  for (index which = 0; which < rows; ++which)
    for (index part = 0; part < words_; ++part) row(which)[part] = bits_below(columns, part);
}

support_matrix support_matrix::transposed() const {
  support_matrix result{columns_, rows_, false};
  for (index first_row = 0; first_row < rows_; first_row += word_bits) {
    const auto height = std::min(word_bits, rows_ - first_row);
    for (index part = 0; part < words_; ++part) {
      const auto width = std::min(word_bits, columns_ - (part * word_bits));
      std::array<word, word_bits> square{};
      for (index at = 0; at < height; ++at) square[at] = row(first_row + at)[part];
      transpose(square, std::bit_ceil(std::max(height, width)));
      for (index at = 0; at < width; ++at)
        result.row((part * word_bits) + at)[first_row / word_bits] = square[at];
    }
  }
  return result;
}

void support_matrix::intersect(const support_matrix& other) {
  for (std::size_t i = 0; i < bits_.size(); ++i) bits_[i] &= other.bits_[i];
}

void arcs::add(var x, var y, support_matrix allowed) {
  if (x > y) return add(y, x, allowed.transposed());
  const auto [entry, fresh] = added_at_.emplace((std::uint64_t{x} << 32U) | y, added_.size());
  if (fresh) {
    added_.push_back({x, y, std::move(allowed)});
  } else {
    added_[entry->second].allowed.intersect(allowed);
  }
}

void arcs::add_differs(var x, var y, integer offset) {
  fans_.resize(std::max<std::size_t>(fans_.size(), std::max(x, y) + 1));
  fans_[x].rivals.push_back({y, offset});
  fans_[y].rivals.push_back({x, -offset});
}

std::vector<std::vector<var>> arcs::unequal_graph(const store& domains) const {
  std::vector<std::vector<var>> graph(domains.variable_count());
  for (var x = 0; x < fans_.size(); ++x)
    for (const auto rival : fans_[x].rivals)
      if (rival.offset == 0) graph[x].push_back(rival.x);
  for (const auto& [x, y, allowed] : added_) {
    bool unequal = true;
    for (index place = 0; unequal && place < allowed.rows(); ++place) {
      const auto same = domains.place_of(y, domains.value_at(x, place));
      unequal = same == none || (allowed.row(place)[same / word_bits] & bit_of(same)) == 0;
    }
    if (!unequal) continue;
    graph[x].push_back(y);
    graph[y].push_back(x);
  }
  for (auto& neighbours : graph) {
    std::sort(neighbours.begin(), neighbours.end());
    neighbours.erase(std::unique(neighbours.begin(), neighbours.end()), neighbours.end());
  }
  return graph;
}

void arcs::fill(const store& domains, var x, var y, const support_matrix& allowed, index first_lane,
                index way_back) {
  auto& own = fans_[x];
  for (index part = 0; part < domains[y].words; ++part)
    own.lanes.push_back({domains[y].slot + part, way_back});
  for (std::size_t place = 0; place < allowed.rows(); ++place) {
    const auto supports = allowed.row(place);
    std::copy(supports.begin(), supports.end(), &own.rows[(place * own.row_length) + first_lane]);
    index conflicts = domains[y].count;
    for (const auto part : supports) conflicts -= static_cast<index>(std::popcount(part));
    own.support_counts.resize(allowed.rows());
    own.support_counts[place] += domains[y].count - conflicts;
    most_conflicts_[y] = std::max(most_conflicts_[y], conflicts);
  }
}

void arcs::seal(const store& domains) {
  make_room(domains);
  for (const auto& pair : added_) {
    fans_[pair.x].row_length += domains[pair.y].words;
    fans_[pair.y].row_length += domains[pair.x].words;
  }
  for (var x = 0; x < fans_.size(); ++x) {
    auto& own = fans_[x];
    own.row_length = (own.row_length + lane_group - 1) / lane_group * lane_group;
    own.rows.resize(std::size_t{own.row_length} * domains[x].count);
    most_conflicts_[x] = own.rivals.empty() ? 0 : 1;
    supported_.resize(std::max<std::size_t>(supported_.size(), own.row_length));
  }
  for (const auto& [x, y, allowed] : added_) {
    const auto in_x = static_cast<index>(fans_[x].lanes.size()),
               in_y = static_cast<index>(fans_[y].lanes.size());
    fill(domains, x, y, allowed, in_x, in_y);
    fill(domains, y, x, allowed.transposed(), in_y, in_x);
  }
  added_.clear();
  added_.shrink_to_fit();
  added_at_.clear();
}

void arcs::for_each_clash(const store& domains, var x,
                          const std::function<void(var, index, word)>& visit) const {
  const auto& own = fans_[x];
  if (domains[x].words != 1) return;
  for (std::size_t place = 0; place < domains[x].count; ++place) {
    const auto at = static_cast<index>(place);
    for (std::size_t which = 0; which < own.lanes.size(); ++which)
      if (const auto y = domains.owner(own.lanes[which].slot); domains[y].words == 1)
        visit(y, at, ~own.rows[(place * own.row_length) + which] & bits_below(domains[y].count, 0));
    for (const auto [y, offset] : own.rivals) {
      if (domains[y].words != 1) continue;
      const auto same = domains.place_of(y, domains.value_at(x, at) - offset);
      visit(y, at, same == none ? 0 : bit_of(same));
    }
  }
}

void arcs::for_each_projection(const store& domains, var x,
                               const std::function<void(var, const projection&)>& visit) const {
  const auto& own = fans_[x];
  projection pairs;
  for (std::size_t first = 0; first < own.lanes.size() && !domains.is_fixed(x);) {
    const auto y = domains.owner(own.lanes[first].slot);
    const auto lanes = std::exchange(first, first + domains[y].words);
    if (y > x || domains.is_fixed(y)) continue;
    pairs.clear();
    domains.for_each_place(x, [&](std::size_t place) {
      const auto supports = [&](slot_id slot) {
        return domains.state(slot) & own.rows[(place * own.row_length) + lanes + (slot - domains[y].slot)];
      };
      pairs.emplace_back(domains.value_at(x, static_cast<index>(place)),
                         interval{domains.least_in(y, 1, supports), -domains.least_in(y, -1, supports)});
    });
    visit(y, pairs);
  }
}

// Only a value that a lost one supported can have lost its last support. Of a function, those are as few.
bool arcs::find_supported_by_losses(var x, const store& domains) {
  constexpr std::uint64_t left_for_each_lost = 8;
  const auto left = domains.size(x);
  if (left <= word_bits || domains.level() == 0) return false;
  std::uint64_t lost = 0, doubtful = 0;
  lost_.clear();
  for (auto slot = domains[x].slot; const auto now : domains.bits(x))
    lost +=
        std::popcount(lost_.emplace_back(domains.state_at(slot++, domains.start_of(domains.level())) & ~now));
  if (lost * left_for_each_lost > left) return false;
  const auto& own = fans_[x];
  unite_(own.rows.data(), own.row_length, lost_, supported_.data());
  for (std::size_t at = 0; at < own.lanes.size(); ++at)
    doubtful += std::popcount(supported_[at] &= domains.state(own.lanes[at].slot));
  if (2 * doubtful > left) return false;
  for (std::size_t at = 0; at < own.lanes.size(); ++at) {
    const auto [slot, way_back] = own.lanes[at];
    const auto y = domains.owner(slot);
    for_each_bit(
        std::exchange(supported_[at], ~word{0}), (slot - domains[y].slot) * word_bits,
        [&, way_back = way_back](index place) {
          const auto* supports = &fans_[y].rows[(std::size_t{place} * fans_[y].row_length) + way_back];
          if (std::ranges::none_of(domains.bits(x), [&](word now) { return (now & *supports++) != 0; }))
            supported_[at] &= ~bit_of(place);
        });
  }
  return true;
}

bool arcs::revise(var x, store& domains, std::uint64_t& checks) {
  const auto& own = fans_[x];
  if (!own.rivals.empty() && domains.is_fixed(x)) {
    const auto place = domains.first_place(x);
    const auto taken = domains.value_at(x, place);
    checks += own.rivals.size();
    for (const auto rival : own.rivals)
      if (!domains.remove(rival.x, taken - rival.offset, {cause::differs, x, place})) return false;
  }
  if (own.lanes.empty()) return true;
  checks += own.lanes.size();
  if (domains[x].words == 1 || !find_supported_by_losses(x, domains))
    unite_(own.rows.data(), own.row_length, domains.bits(x), supported_.data());
  // Lanes are tested without branching, as few change and no predictor can tell which.
  for (index first = 0; first < own.lanes.size(); first += word_bits) {
    word changed = 0;
    for (auto at = std::min<std::size_t>(own.lanes.size(), first + word_bits); at-- > first;)
      changed = (changed << 1U) | ((domains.state(own.lanes[at].slot) & ~supported_[at]) != 0 ? 1U : 0U);
    for (; changed != 0; changed &= changed - 1) {
      const auto at = first + static_cast<index>(std::countr_zero(changed));
      const auto [slot, way_back] = own.lanes[at];
      if (!domains.impose({slot, slot_kind::part_of_set, ~supported_[at]}, {cause::arc, x, way_back}))
        return false;
    }
  }
  return true;
}

void arcs::explain(const store& domains, reason why, lit gone, lits& out) const {
  const auto& other = domains[why.id];
  const auto x = domains.owner(gone.slot);
  const auto& own = fans_[x];
  for (index part = 0; part < other.words; ++part) {
    word supports = 0;
    if (why.kind == cause::differs) {
      supports = bits_below(other.count, part) & ~(why.detail / word_bits == part ? bit_of(why.detail) : 0);
    } else {
      for_each_bit(gone.data, (gone.slot - domains[x].slot) * word_bits, [&](std::size_t place) {
        supports |= own.rows[(place * own.row_length) + why.detail + part];
      });
    }
    out.push_back({other.slot + part, domains.kind(other.slot), supports});
  }
}

}  // namespace entente::search::mac
