#include "running.hpp"

#include <pybind11/stl/filesystem.h>

namespace entente::python {
namespace {

constexpr std::size_t most_waiting_news = 64;
constexpr std::chrono::milliseconds between_looks_for_signals{50};

/// Leaves the target as it is for None.
template <class Target>
void read_setting(const py::dict& settings, const char* name, Target& target) {
  if (!settings.contains(name) || settings[name].is_none()) return;
  try {
    target = settings[name].cast<Target>();
  } catch (const py::cast_error&) {
    throw py::type_error{std::string{name} + " cannot be " + py::repr(settings[name]).cast<std::string>()};
  }
}

void read_security(const py::dict& settings, security& protection) {
  read_setting(settings, "cert", protection.certificate);
  read_setting(settings, "key", protection.key);
  read_setting(settings, "ca", protection.authority);
  read_setting(settings, "insecure", protection.insecure);
  read_setting(settings, "check_names", protection.check_names);
  auto grace = protection.grace.count();
  read_setting(settings, "grace", grace);
  protection.grace = std::chrono::duration<double>{grace};
}

options options_of(const problem& model, const py::dict& settings) {
  options chosen;
  read_setting(settings, "algorithm", chosen.algorithm);
  read_setting(settings, "search", chosen.search);
  read_setting(settings, "partition", chosen.partition);
  read_setting(settings, "agents", chosen.agents);
  read_setting(settings, "threads", chosen.threads);
  read_setting(settings, "seed", chosen.seed);
  read_setting(settings, "gap", chosen.gap);
  read_setting(settings, "rounds", chosen.rounds);
  read_setting(settings, "explain", chosen.explain);
  read_setting(settings, "nodes", chosen.nodes);
  read_security(settings, chosen.security);
  std::optional<double> seconds;
  std::optional<std::uint32_t> megabytes;
  std::string wanted, level;
  read_setting(settings, "time_limit", seconds);
  read_setting(settings, "memory", megabytes);
  read_setting(settings, "goal", wanted);
  read_setting(settings, "reveal", level);
  if (seconds) chosen.time_limit.emplace(*seconds);
  if (megabytes) chosen.memory_budget = std::size_t{*megabytes} << 20U;
  chosen.goal = wanted == "all" ? goal::all : wanted == "count" ? goal::count : goal::solve;
  chosen.reveal = level == "least" ? reveal::least : reveal::reasons;
  if (!settings["start"].is_none()) chosen.start = assignment_of(model, py::dict{settings["start"]});
  return chosen;
}

}  // namespace

void channel::post(news next, const std::stop_token& stop) {
  std::unique_lock lock{mutex_};
  const bool is_last = std::holds_alternative<expected<result>>(next);
  if (!changed_.wait(lock, stop, [&] { return is_last || waiting_.size() < most_waiting_news; })) return;
  waiting_.push_back(std::move(next));
  changed_.notify_all();
}

std::optional<channel::news> channel::take(std::chrono::milliseconds patience) {
  std::unique_lock lock{mutex_};
  if (!changed_.wait_for(lock, patience, [&] { return !waiting_.empty(); })) return {};
  auto next = std::move(waiting_.front());
  waiting_.pop_front();
  changed_.notify_all();
  return next;
}

void channel::clear() {
  const std::lock_guard lock{mutex_};
  waiting_.clear();
}

request::request(const problem& model, const py::dict& settings) : chosen{options_of(model, settings)} {
  if (chosen.goal == goal::all || !settings["on_solution"].is_none()) {
    chosen.on_solution = [this](const assignment& values, const std::optional<decimal>& objective) {
      news.post(channel::solution{values, objective}, stop);
      return !stop.stop_requested();
    };
  }
  if (!settings["on_progress"].is_none())
    chosen.on_progress = [this](const progress& now) { news.post(now, stop); };
}

run::run(std::shared_ptr<const problem> model, std::shared_ptr<request> asked, work solve_with)
    : model_{std::move(model)}, asked_{std::move(asked)} {
  asked_->news.clear();
  thread_ = std::jthread{[&own = *asked_, solve_with = std::move(solve_with)](const std::stop_token& stop) {
    own.stop = own.chosen.cancel = stop;
    own.news.post(solve_with(own.chosen), stop);
  }};
}

// Python may change its problem meanwhile, so each of these two has a copy.
std::unique_ptr<run> run::of_problem(const problem& model, const py::dict& settings) {
  const auto copy = std::make_shared<const problem>(model);
  return std::make_unique<run>(copy, std::make_shared<request>(model, settings),
                               [copy](const options& chosen) { return solve(*copy, chosen); });
}

std::unique_ptr<run> run::of_party(const party& me, const py::dict& settings, double patience) {
  const auto copy = std::make_shared<const party>(me);
  return std::make_unique<run>(
      std::shared_ptr<const problem>{copy, &copy->model}, std::make_shared<request>(me.model, settings),
      [=](const options& chosen) { return join(*copy, chosen, std::chrono::duration<double>{patience}); });
}

std::unique_ptr<run> run::of_solver(const std::shared_ptr<standing_solver>& standing) {
  const auto solve_again = [&engine = standing->engine](const options& chosen) {
    // `stop` reaches only a solve that has begun.
    const auto pending = engine.solve_async();
    const std::stop_callback relay{chosen.cancel, [&] { engine.stop(); }};
    return pending.get();
  };
  return std::make_unique<run>(std::shared_ptr<const problem>{standing, &standing->engine.model()},
                               standing->asked, solve_again);
}

py::tuple run::next() {
  std::optional<channel::news> heard;
  while (!heard) {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set{};
    heard = unlocked([&] { return asked_->news.take(between_looks_for_signals); });
  }
  if (const auto* found = std::get_if<channel::solution>(&*heard))
    return py::make_tuple("solution",
                          py::make_tuple(dict_of(*model_, found->values), object_of(found->objective)));
  if (const auto* now = std::get_if<progress>(&*heard)) return py::make_tuple("progress", dict_of(*now));
  return py::make_tuple("result", dict_of(*model_, or_raise(std::get<expected<result>>(std::move(*heard)))));
}

void run::close() {
  unlocked([&] { thread_ = {}; });
}

}  // namespace entente::python
