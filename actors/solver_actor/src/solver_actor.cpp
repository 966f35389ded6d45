// Two actors. The one that the application sees is never busy: it stops and steers, and passes the rest on.
// The other is detached, since it holds the `solver` and waits for the agents.
#include <entente/actors/solver.hpp>
#include <entente/actors/solver_actor.hpp>

#include <caf/actor_system.hpp>
#include <caf/scheduler/abstract_coordinator.hpp>
#include <caf/send.hpp>
#include <mutex>

namespace entente {
namespace {

/// One solve, from the request to its answer.
struct errand {
  solution_listener listener;
  /// The solver lives while it has work, even if nobody else holds it.
  solver_actor owner;
  std::stop_source stop;
  std::mutex mutex;
  std::vector<search_swap> swaps;
};

}  // namespace
}  // namespace entente

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(std::shared_ptr<entente::errand>)

namespace entente {
namespace {

using keeper_actor =
    caf::typed_actor<caf::reacts_to<load_atom, problem, options>, caf::reacts_to<set_atom, variable, domain>,
                     caf::reacts_to<set_atom, variable, std::vector<value>>,
                     caf::replies_to<require_atom, expression, label>::with<constraint>,
                     caf::replies_to<require_atom, table, label>::with<constraint>,
                     caf::reacts_to<retract_atom, constraint>,
                     caf::replies_to<std::shared_ptr<errand>>::with<result>>;

constexpr auto error_category = caf::atom("entente");

caf::error response_for(const error& fault) {
  // The code 0 would be no error.
  return {static_cast<std::uint8_t>(static_cast<int>(fault.kind) + 1), error_category,
          caf::make_message(fault.message, fault.file, fault.where.line, fault.where.column)};
}

/// Otherwise an optimisation may run on tables, which have no search to swap and are faster.
bool has_searches_to_swap(const problem& model, const options& chosen) {
  const auto is_named = [](const std::string& search) { return !search.empty() && search != "auto"; };
  return !model.optimises() || chosen.steer || is_named(chosen.search) ||
         std::ranges::any_of(model.agents(), is_named, &agent_record::search);
}

class solver_keeper {
public:
  void load(problem model, const options& given, caf::actor_system& system) {
    solver_.reset();
    chosen_ = given;
    chosen_.system = &system;
    if (chosen_.threads == 0) chosen_.threads = system.scheduler().num_workers();
    chosen_.on_solution = [this, own = given.on_solution](const assignment& values,
                                                          const std::optional<decimal>& objective) {
      if (running_->listener)
        caf::send_as(running_->owner, running_->listener, found_solution{values, objective});
      return !own || own(values, objective);
    };
    if (has_searches_to_swap(model, given)) {
      chosen_.steer = [this, own = given.steer](const progress& now) {
        auto swaps = own ? own(now) : std::vector<search_swap>{};
        const std::lock_guard lock{running_->mutex};
        for (auto& next : std::exchange(running_->swaps, {})) swaps.push_back(std::move(next));
        return swaps;
      };
    }
    solver_.emplace(std::move(model), chosen_);
  }

  solver& loaded() { return *solver_; }

  caf::result<result> solve(std::shared_ptr<errand> next) {
    running_ = std::move(next);
    auto outcome = chosen_.goal == goal::solve ? solve_again() : count_or_list();
    running_.reset();
    if (!outcome) return response_for(outcome.error());
    return std::move(*outcome);
  }

private:
  // `stop` reaches only a solve that has begun.
  expected<result> solve_again() {
    const auto pending = solver_->solve_async();
    const std::stop_callback relay{running_->stop.get_token(), [this] { solver_->stop(); }};
    return pending.get();
  }

  expected<result> count_or_list() {
    const std::stop_callback relay{chosen_.cancel, [this] { running_->stop.request_stop(); }};
    auto chosen = chosen_;
    chosen.cancel = running_->stop.get_token();
    return entente::solve(solver_->model(), chosen);
  }

  options chosen_;
  std::shared_ptr<errand> running_;
  std::optional<solver> solver_;
};

keeper_actor::behavior_type keeper_behavior(keeper_actor::pointer self,
                                            const std::shared_ptr<solver_keeper>& kept) {
  return {[kept, self](load_atom, problem& model, const options& chosen) {
            kept->load(std::move(model), chosen, self->system());
          },
          [kept](set_atom, variable of, domain& values) { kept->loaded().set_domain(of, std::move(values)); },
          [kept](set_atom, variable of, const std::vector<value>& values) {
            kept->loaded().set_values(of, values);
          },
          [kept](require_atom, expression& condition, label& about) {
            return kept->loaded().require(std::move(condition), std::move(about));
          },
          [kept](require_atom, table& rows, label& about) {
            return kept->loaded().require(std::move(rows), std::move(about));
          },
          [kept](retract_atom, constraint old) { kept->loaded().retract(old); },
          [kept](std::shared_ptr<errand>& next) { return kept->solve(std::move(next)); }};
}

class solver_front {
public:
  solver_front(solver_actor::pointer self, keeper_actor keeper) : self_{self}, keeper_{std::move(keeper)} {}

  caf::result<void> load(problem model, options chosen) {
    is_loaded_ = true;
    will_swap_ = has_searches_to_swap(model, chosen);
    return pass_on<void>(load_atom::value, std::move(model), std::move(chosen));
  }

  template <class Reply, class... Parts>
  caf::result<Reply> pass_on(Parts&&... parts) {
    if (!is_loaded_) return response_for({.message = "the solver has no problem yet; send load_atom first"});
    return self_->delegate(keeper_, std::forward<Parts>(parts)...);
  }

  caf::result<result> solve(solution_listener listener) {
    std::erase_if(errands_, [](const std::weak_ptr<errand>& each) { return each.expired(); });
    auto next = std::make_shared<errand>();
    next->listener = std::move(listener);
    next->owner = solver_actor{self_};
    errands_.push_back(next);
    last_swaps_ = will_swap_;
    return pass_on<result>(std::move(next));
  }

  /// One that comes after the solve has ended is too late to matter, and no fault.
  caf::result<void> swap(search_swap wanted) {
    const auto last = errands_.empty() ? nullptr : errands_.back().lock();
    if (!last) return caf::unit;
    if (!last_swaps_)
      return response_for(
          {.message = "to swap a search in an optimisation, name one in its options, such as 'mac'"});
    const std::lock_guard lock{last->mutex};
    last->swaps.push_back(std::move(wanted));
    return caf::unit;
  }

  void stop() {
    for (const auto& each : std::exchange(errands_, {}))
      if (const auto pending = each.lock()) pending->stop.request_stop();
  }

  void end() {
    stop();
    caf::anon_send_exit(std::exchange(keeper_, nullptr), caf::exit_reason::user_shutdown);
  }

private:
  solver_actor::pointer self_;
  keeper_actor keeper_;
  std::vector<std::weak_ptr<errand>> errands_;
  bool is_loaded_ = false, will_swap_ = false, last_swaps_ = false;
};

solver_actor::behavior_type front_behavior(solver_actor::pointer self, const keeper_actor& keeper) {
  const auto front = std::make_shared<solver_front>(self, keeper);
  // CAF would ignore a linked actor's normal end, and a search without one would then hold up the whole
  // system.
  self->set_exit_handler([self](caf::exit_msg& notice) { self->quit(std::move(notice.reason)); });
  self->attach_functor([front] { front->end(); });
  return {[front](load_atom, problem& model, options& chosen) {
            return front->load(std::move(model), std::move(chosen));
          },
          [front](set_atom tag, variable of, domain& values) {
            return front->pass_on<void>(tag, of, std::move(values));
          },
          [front](set_atom tag, variable of, std::vector<value>& values) {
            return front->pass_on<void>(tag, of, std::move(values));
          },
          [front](require_atom tag, expression& condition, label& about) {
            return front->pass_on<constraint>(tag, std::move(condition), std::move(about));
          },
          [front](require_atom tag, table& rows, label& about) {
            return front->pass_on<constraint>(tag, std::move(rows), std::move(about));
          },
          [front](retract_atom tag, constraint old) { return front->pass_on<void>(tag, old); },
          [front](solve_atom) { return front->solve({}); },
          [front](solve_atom, solution_listener& listener) { return front->solve(std::move(listener)); },
          [front](swap_atom, search_swap& wanted) { return front->swap(std::move(wanted)); },
          [front](stop_atom) { front->stop(); }};
}

}  // namespace

// Each gets an argument, since CAF 0.17 follows a null pointer when it spawns a function without any.
solver_actor spawn_solver(caf::actor_system& system) {
  return system.spawn(front_behavior,
                      system.spawn<caf::detached>(keeper_behavior, std::make_shared<solver_keeper>()));
}

error error_of(const caf::error& response) {
  if (!response || response.category() != error_category ||
      !response.context().match_elements<std::string, std::string, std::uint32_t, std::uint32_t>())
    return {error_kind::unreachable, "the solver did not answer: " + to_string(response)};
  const auto& parts = response.context();
  return {static_cast<error_kind>(response.code() - 1),
          parts.get_as<std::string>(0),
          parts.get_as<std::string>(1),
          {parts.get_as<std::uint32_t>(2), parts.get_as<std::uint32_t>(3)}};
}

}  // namespace entente
