#include <entente/actors/solver.hpp>

#include "api/callbacks.hpp"
#include "api/explanation.hpp"
#include "nodes/connect.hpp"
#include "planning/goals.hpp"
#include "repair.hpp"
#include "runtime/supervisor.hpp"

#include <atomic>
#include <thread>

namespace entente {

class solver::session {
public:
  session(problem model, options chosen)
      : problem_{std::move(model)},
        given_{std::move(chosen)},
        chosen_{actors::with_blamed_callbacks(given_)},
        cancel_{chosen_.cancel} {
    if (!chosen_.on_solution) return;
    chosen_.on_solution = [this, tell = chosen_.on_solution](const assignment& values,
                                                             const std::optional<decimal>& objective) {
      if (is_news(objective) && !tell(values, objective)) stop();
      return !chosen_.cancel.stop_requested();
    };
  }
  session(const session&) = delete;
  ~session() {
    stop();
    wait();
  }

  /// Null where the change must be dropped.
  static actors::changing_problem* to_change(const std::unique_ptr<session>& own) {
    if (!own) return nullptr;
    if (own->is_in_callback()) {
      own->problem_.note_misuse("a solver cannot be changed from its own callback");
      return nullptr;
    }
    own->wait();
    return &own->problem_;
  }

  /// Why no solve can begin.
  static std::optional<error> obstacle_in(const std::unique_ptr<session>& own) {
    if (!own) return error{.message = "a solver was used after it had been moved from"};
    if (own->is_in_callback()) return error{.message = "a solver cannot solve from its own callback"};
    return {};
  }

  /// A solve only reads it, so there is no need to wait.
  [[nodiscard]] const problem& model() const { return problem_.model(); }

  expected<result> solve() {
    prepare();
    return run();
  }

  std::shared_future<expected<result>> solve_async() {
    prepare();
    // Without a thread to spare, it runs when the result is asked for.
    return running_ = std::async(std::launch::async | std::launch::deferred, [this] { return run(); });
  }

  void stop() {
    const std::lock_guard lock{mutex_};
    stopper_.request_stop();
  }

private:
  [[nodiscard]] bool is_in_callback() const { return solving_on_ == std::this_thread::get_id(); }

  /// A repair, and a solve of the whole after it, each report their own solutions.
  bool is_news(const std::optional<decimal>& objective) {
    const auto& aim = model().objective();
    const bool maximises = aim && aim->sense == direction::maximize;
    if (objective && told_ && !(maximises ? *told_ < *objective : *objective < *told_)) return false;
    told_ = objective;
    return true;
  }

  void wait() {
    if (running_.valid()) std::exchange(running_, {}).wait();
  }

  void prepare() {
    wait();
    const std::lock_guard lock{mutex_};
    told_.reset();
    stopper_ = {};
    chosen_.cancel = stopper_.get_token();
  }

  result search(const actors::deadline& clock) try {
    const auto reached = problem_.take_changes(clock.as_interruption());
    if (!repair_) repair_.emplace(problem_, *runner_, chosen_);
    repair_->note_changes(reached);
    return repair_->run(clock);
  } catch (const interrupted&) {
    auto cut_short = chosen_;
    if (repair_) cut_short.start.reset();
    return actors::result_before_search(problem_.model(), cut_short, clock);
  }

  expected<result> run() {
    const std::stop_callback relay{cancel_, [this] { stop(); }};
    solving_on_ = std::this_thread::get_id();
    auto answer = guarded([&] {
      if (chosen_.goal != goal::solve)
        refuse("a solver finds one solution or the best; use solve to count or list");
      const actors::deadline clock{chosen_};
      if (!runner_) runner_.emplace(chosen_, actors::nodes::connect);
      auto outcome = search(clock);
      actors::doubt_if_penalties_forbid(problem_.model(), chosen_.goal, outcome);
      explain(*runner_, problem_.model(), chosen_, clock, outcome);
      runner_->add_news(outcome);
      return outcome;
    });
    solving_on_ = std::thread::id{};
    return answer;
  }

  actors::changing_problem problem_;
  options given_, chosen_;
  std::stop_token cancel_;
  std::optional<decimal> told_;
  std::optional<actors::runner> runner_;
  std::optional<actors::repair> repair_;
  std::atomic<std::thread::id> solving_on_;
  std::mutex mutex_;
  std::stop_source stopper_;
  std::shared_future<expected<result>> running_;
};

solver::solver(problem model, options chosen)
    : session_{std::make_unique<session>(std::move(model), std::move(chosen))} {}
solver::solver(solver&& other) noexcept = default;
solver& solver::operator=(solver&& other) noexcept = default;
solver::~solver() = default;

const problem& solver::model() const {
  static const problem none;
  return session_ ? session_->model() : none;
}

void solver::set_domain(variable of, domain values) {
  if (auto* changing = session::to_change(session_)) changing->set_domain(of, std::move(values));
}

void solver::set_values(variable of, const std::vector<value>& values) {
  if (auto* changing = session::to_change(session_)) changing->set_values(of, values);
}

constraint solver::require(expression condition, label about) {
  auto* changing = session::to_change(session_);
  return changing != nullptr ? changing->add({std::move(condition), std::move(about)})
                             : constraint{UINT32_MAX};
}

constraint solver::require(table rows, label about) {
  auto* changing = session::to_change(session_);
  return changing != nullptr ? changing->add({std::move(rows), std::move(about)}) : constraint{UINT32_MAX};
}

void solver::retract(constraint old) {
  if (auto* changing = session::to_change(session_)) changing->retract(old);
}

expected<result> solver::solve() {
  if (const auto fault = session::obstacle_in(session_)) return tl::make_unexpected(*fault);
  return session_->solve();
}

std::shared_future<expected<result>> solver::solve_async() {
  const auto fault = session::obstacle_in(session_);
  if (!fault) return session_->solve_async();
  std::promise<expected<result>> refusal;
  refusal.set_value(tl::make_unexpected(*fault));
  return refusal.get_future();
}

void solver::stop() {
  if (session_) session_->stop();
}

}  // namespace entente
