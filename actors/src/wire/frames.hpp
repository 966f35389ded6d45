// What processes say to each other.
#pragma once

#include "node_frames.hpp"
#include "party_frames.hpp"

#include <variant>

namespace entente::actors::wire {

using frame =
    std::variant<start_job, post, end_job, work_report, job_fault, knock, admit, divert, direct_post,
                 route_lost, introduction, gossip, routed, final_values, regroup, hurry, doubt, farewell>;

/// Zero for a frame between parties.
job_id job_of(const frame& content);

/// Refuses a frame with a predicate in it.
std::string encode(const frame& content);
/// Throws a `failure` for bytes that are no frame. What they mean is left to validation.
frame decode(std::string_view bytes);

}  // namespace entente::actors::wire
