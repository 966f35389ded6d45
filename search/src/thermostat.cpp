#include <entente/detail/search/thermostat.hpp>

#include <algorithm>
#include <cmath>

namespace entente::search {

thermostat::thermostat(const profile& chosen, double typical_cost, bool begins_hot)
    : tuning_{chosen},
      first_heat_{256 + (32 * std::log2(std::max(typical_cost / 4, 0.1)))},
      length_{chosen.first_cycle},
      is_hot_{begins_hot} {}

double thermostat::temperature_of(double heat) { return heat == 0 ? 0 : std::exp2((heat - 256) / 32); }

void thermostat::end_within(std::uint64_t rounds) {
  if (rounds < 3 * length_) length_ = std::max<std::uint64_t>(rounds, 1);
}

double thermostat::wanted_uphill() const {
  const auto progress = static_cast<double>(round_) / static_cast<double>(length_);
  const auto first = is_hot_ ? tuning_.hot_uphill : tuning_.warm_uphill;
  return first * std::pow(tuning_.last_uphill / first, progress);
}

double thermostat::next(std::uint64_t moves, std::uint64_t uphill, bool remembers) {
  const auto wanted = wanted_uphill() * static_cast<double>(moves);
  heat_ += tuning_.heat_step * std::clamp((wanted - static_cast<double>(uphill)) / (wanted + 2), -2.0, 2.0);
  heat_ = std::clamp(heat_, tuning_.least_heat, tuning_.most_heat);
  // The last rounds only descend.
  const auto heat = round_ + 2 + (length_ / 16) < length_ ? heat_ : 0;
  if (round_ == length_ / 8 && remembers) first_heat_ = heat_;
  if (++round_ < length_) return heat;
  round_ = 0;
  is_hot_ = !is_hot_;
  length_ += length_ / 2;
  if (remembers) reheat();
  return heat;
}

}  // namespace entente::search
