// Proofs by counting that some meetings do not all fit. A person's or some rooms' free spans are bins, and
// the meetings are items. Give each length a weight: a span then holds at most what a knapsack of its size
// does. These are the dual feasible functions of bin packing (Fekete and Schepers, 2001).
#pragma once

#include "rulebook.hpp"

namespace meetings {

/// The weights of those meetings that are held add up to at most the capacity, and all of them to more.
struct overload {
  std::vector<std::size_t> meetings;
  std::vector<integer> weights;
  integer capacity = 0;
  /// The person or the rooms that all of them need. None if only each two share a person.
  std::vector<const attendee*> bottleneck;
  /// In ticks.
  integer time_needed = 0, time_free = 0;
};

/// The tightest first. Meetings without any opening play no part.
std::vector<overload> overloads_in(const rulebook& rules, const selection& part,
                                   const std::vector<openings>& open);

}  // namespace meetings
