// Fits in as many meetings as it can, by simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on
// partial schedules: a meeting goes to a random opening, and ejects whatever is in its way. In a week that is
// full to the brim, this finds at once what a complete search takes long to find.
#pragma once

#include "rulebook.hpp"

namespace meetings {

/// No worse than `start`, with the meetings of this priority and above. Optional people are absent.
placements pack(const rulebook& rules, const std::vector<openings>& open, int priority,
                const placements& start, const entente::options& chosen);

/// The meetings of the schedule that are in the way of its openings. Nothing if one of those is free.
std::optional<std::set<std::size_t>> in_the_way_of(std::size_t id, const rulebook& rules,
                                                   const std::vector<openings>& open,
                                                   const placements& schedule);

}  // namespace meetings
