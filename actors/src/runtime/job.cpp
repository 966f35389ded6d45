#include "job.hpp"

namespace entente::actors {

job::job(runner& running, const agent_tree& agents, state first, const deadline* clock, rivalry* race,
         std::vector<integer> best)
    : runner_{running}, agents_{agents}, id_{++running.last_job_}, clock_{clock}, race_{race} {
  if (runner_.workers_) remote_ = runner_.workers_->start(*this);
  group_ = std::make_unique<agent_group>(runner_.system_, local_agents());
  runner_.jobs_.emplace(id_, this);
  if (!best.empty() && !agents.settings().algorithm->shape) tell(agents.head(), suggest{std::move(best)});
  tell(agents.head(), std::move(first));
  if (race_ != nullptr) race_->enter(*this);
}

job::~job() {
  if (race_ != nullptr) race_->leave(*this);
  runner_.jobs_.erase(id_);
  if (runner_.jobs_.empty()) runner_.is_void_ = false;
  // The agents use `group_` for as long as they run, so it is cleared only afterwards.
  group_->stop();
}

spawn_spec job::local_agents() {
  spawn_spec spawning{.slice = agents_.settings().slice, .uncounted = agents_.top()};
  for (agent_id id = remote_ ? agents_.top() : 0; id < agents_.size(); ++id)
    spawning.agents.push_back({id, agents_.parent(id), agents_.algorithm_of(id).type});
  spawning.make = [this](agent_id id, const std::atomic<bool>* halt) {
    auto* exchange = race_ != nullptr && agents_.settings().trades_nogoods ? &race_->nogoods : nullptr;
    return agents_.make(id, {{.seed = seed(), .halt = halt, .order = agents_.settings().order},
                             &runner_.chosen().custom_searches,
                             exchange});
  };
  spawning.send_away = [this](envelope news) { route(std::move(news)); };
  spawning.fail = [this](error cause) { fail(std::move(cause)); };
  if (clock_ != nullptr) spawning.observe = [this](const envelope& news) { record(news); };
  if (race_ != nullptr && agents_.settings().keeps_pace) {
    spawning.pace = &race_->work_of_trees;
    spawning.follows_pace = !agents_.settings().algorithm->shape;
  }
  return spawning;
}

void job::route(envelope news) {
  if (remote_ && news.to < agents_.top()) return remote_->post(std::move(news));
  if (news.to != caller) return group_->post(std::move(news));
  const bool wants_next = agents_.settings().task == task::list && news.content.is<ok>();
  const bool holds_back = wants_next && runner_.events_.size() >= parameters::most_waiting_solutions;
  const bool is_shared = race_ != nullptr && agents_.settings().task == task::optimise;
  const auto better =
      is_shared && news.content.is<ok>() ? std::optional{*news.content.as<ok>()} : std::nullopt;
  runner_.events_.post(runner::answer{id_, std::move(news.content), holds_back});
  // Only now, so that the caller has the solution before any proof that rests on it.
  if (better) race_->share(*this, *better);
  if (wants_next && !holds_back) tell(agents_.head(), next{});
}

void job::record(const envelope& news) {
  constexpr std::size_t most_recorded = 20'000;
  if (clock_ == nullptr) return;
  const std::lock_guard lock{mutex_};
  if (recorded_.size() < most_recorded)
    recorded_.push_back({clock_->seconds(), news.from, news.to, news.content.name()});
}

std::vector<recording::message> job::recorded() {
  const std::lock_guard lock{mutex_};
  return recorded_;
}

tally job::total() const {
  auto sum = group_->total();
  if (remote_) sum += remote_->total();
  return sum;
}

std::vector<agent_tally> job::finish() {
  constexpr std::chrono::milliseconds timeout{500};
  if (race_ != nullptr) race_->leave(*this);
  group_->stop();
  if (!remote_) {
    auto all = group_->measure();
    all.resize(agents_.top());
    return all;
  }
  remote_->finish();
  // The answer stands, whatever happens to a node now.
  for (const auto until = steady::now() + timeout; !remote_->has_reported() && steady::now() < until;)
    std::ignore = guarded([&] { runner_.wait(); });
  return remote_->measure();
}

}  // namespace entente::actors
