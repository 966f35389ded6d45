#include "member.hpp"

namespace entente::actors::parties {
namespace {

/// Passes each new checkpoint to `on_solution`, until that has had enough.
class checkpoint_watch {
public:
  void look(participant& taking_part, const options& chosen) {
    const auto* best = taking_part.checkpoint();
    if (!chosen.on_solution || has_enough_ || best == nullptr || best->objective->units == last_) return;
    last_ = best->objective->units;
    const auto shown = guarded([&] { has_enough_ = !chosen.on_solution(*best->solution, best->objective); });
    if (!shown) taking_part.on_agent_fault(shown.error());
  }

  [[nodiscard]] bool has_enough() const { return has_enough_; }

private:
  std::optional<integer> last_;
  bool has_enough_ = false;
};

}  // namespace

member::member(const party& me, const options& chosen, bool is_lasting)
    : algorithm_{algorithm_for_parties(chosen)},
      is_lasting_{is_lasting},
      grace_{chosen.security.grace},
      system_{chosen},
      transport_{chosen.security, [this](network::link_event news) { events_.post(std::move(news)); }},
      peers_{me, transport_, chosen.security.check_names} {
  transport_.listen(me.addresses.at(me.name));
}

member::~member() {
  agent_.reset();
  std::ignore = guarded([&] { transport_.drain(grace_ + std::chrono::seconds{1}); });
}

expected<result> member::solve(const party& me, const options& chosen, double wait,
                               std::optional<error> fault) {
  checkpoint_watch watch;
  const deadline clock{chosen};
  chosen_ = &chosen;
  past_work_ = {};
  const bool goes_on = is_lasting_ && !algorithm_.is_complete;
  participant taking_part{
      me, chosen, peers_, *this, {wait, grace_.count(), has_solved_, goes_on, std::move(fault)}};
  auto next_report = parameters::seconds_between_reports;
  for (taking_part.tend(0, false); !taking_part.is_over();
       taking_part.tend(clock.seconds(), goes_on ? chosen.cancel.stop_requested() : clock.has_passed())) {
    for (auto& news : events_.take(parameters::poll_interval)) {
      if (auto* heard = std::get_if<network::link_event>(&news)) {
        peers_.take(std::move(*heard), age_.seconds());
      } else if (auto& said = std::get<from_agent>(news); said.generation == generation_ && said.content) {
        taking_part.on_agent_envelope(std::move(*said.content));
      } else if (said.generation == generation_) {
        taking_part.on_agent_fault(said.content.error());
      }
    }
    peers_.tend(age_.seconds());
    watch.look(taking_part, chosen);
    if (watch.has_enough()) taking_part.tend(clock.seconds(), true);
    if (!chosen.on_progress || clock.seconds() < next_report) continue;
    next_report = clock.seconds() + parameters::seconds_between_reports;
    progress now{measure(clock), {}};
    taking_part.describe(now);
    if (const auto shown = guarded([&] { chosen.on_progress(now); }); !shown)
      taking_part.on_agent_fault(shown.error());
  }
  auto outcome = taking_part.outcome();
  has_solved_ = has_solved_ || (outcome && outcome->stats.agents > 0);
  if (!outcome) return outcome;
  const auto parties = outcome->stats.agents;
  outcome->stats = measure(clock);
  outcome->stats.agents = parties;
  for (auto& text : peers_.take_warnings()) outcome->warnings.push_back(std::move(text));
  return outcome;
}

std::vector<std::string> member::lost_peers() const {
  std::vector<std::string> names;
  for (peer_id peer = 0; peer < peers_.names().size(); ++peer)
    if (peers_.is_given_up(peer)) names.push_back(peers_.names()[peer]);
  return names;
}

statistics member::measure(const deadline& clock) const {
  auto work = past_work_;
  if (agent_) work += agent_->total();
  auto stats = work.summary(algorithm_.name, 0);
  stats.seconds = clock.seconds();
  return stats;
}

void member::start(const algorithm_entry& algorithm, const agent_spec& agent) {
  spawn_spec spawning{.agents = {{agent.self, caller, algorithm.type}}, .slice = parameters::slice};
  spawning.make = [chosen = chosen_, &algorithm, agent](agent_id /*id*/, const std::atomic<bool>* halt) {
    return algorithm.make(agent, {{chosen->seed, halt}, &chosen->custom_searches});
  };
  spawning.send_away = [this, generation = generation_](envelope news) {
    events_.post(from_agent{generation, std::move(news)});
  };
  spawning.fail = [this, generation = generation_](error cause) {
    events_.post(from_agent{generation, tl::make_unexpected(std::move(cause))});
  };
  agent_.emplace(system_, std::move(spawning));
}

void member::tell(envelope news) { agent_->post(std::move(news)); }

void member::stop() {
  if (!agent_) return;
  agent_->stop();
  past_work_ += agent_->total();
  agent_.reset();
  ++generation_;
}

}  // namespace entente::actors::parties
