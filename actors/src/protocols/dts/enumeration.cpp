// Counting and listing. The subtrees of one solution of the block are independent, so their counts multiply.
#include "agent.hpp"

namespace entente::actors {

void dts_agent::on_next(agent_id /*parent*/, next /*unused*/, outbox& out) {
  if (!best_ || searching_ || awaited_ > 0 || is_concluded_) refuse_out_of_turn(next::name);
  turn_child(children_.size(), out);
}

void dts_agent::on_done(agent_id from, done /*unused*/, outbox& out) {
  const auto index = me_.child_index(from);
  if (!children_[index].awaited || first_spent_ != index + 1) refuse_out_of_turn(done::name);
  release(children_[index]);
  turn_child(index, out);
}

// Lists the children's solutions as an odometer does: the last that has another turns, and those after
// it start anew. All from `end` on have run out.
void dts_agent::turn_child(std::size_t end, outbox& out) {
  if (end == 0) {
    search_.strategy().skip();
    searching_ = true;
    return;
  }
  unanswered_ = 0;
  first_spent_ = end;
  await(end - 1, next{}, out);
}

void dts_agent::add_to_count(ok part) {
  part.count *= search_.strategy().multiplicity();
  if (best_) {
    best_->count += part.count;
  } else {
    part.found = make_witness();
    best_ = std::move(part);
  }
  search_.strategy().skip();
  searching_ = true;
}

}  // namespace entente::actors
