// The numbers that trade time for quality. No answer is wrong with others.
#pragma once

#include <chrono>
#include <cstddef>

namespace meetings::parameters {

using seconds = std::chrono::duration<double>;

/// Without a time limit, the search for a better schedule ends after so long without one.
inline constexpr seconds patience_for_preferences{0.5}, patience{1}, patience_among_parties{1};
/// For asking whether some meetings fit, where another way follows if that stays open.
inline constexpr seconds trial{0.25};
/// For making conflicts small: those that counting has found, and the others.
inline constexpr seconds polishing{0.3}, explaining{2};

/// Up to so many different lengths, all weights up to the second number are tried on them.
inline constexpr std::size_t most_weighed_lengths = 4;
inline constexpr int heaviest_weight = 5;
/// The tightest overloads that are kept for one set of meetings, and in all.
inline constexpr std::size_t overloads_a_set = 6, most_overloads = 200;

/// Annealing cools so many times, with so many steps for each meeting. To drop one costs 1.
inline constexpr std::size_t packing_rounds = 4, packing_steps = 20'000;
inline constexpr double hottest = 0.3, coldest = 0.1, worth_of_staying = 0.4;

}  // namespace meetings::parameters
