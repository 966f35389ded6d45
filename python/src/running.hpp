// A solve runs on a thread of its own, which never touches Python. The caller takes its news one by one, and
// waits for them without the interpreter's lock. So callbacks and Ctrl-C happen where Python expects them.
#pragma once

#include "values.hpp"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

namespace entente::python {

class channel {
public:
  struct solution {
    assignment values;
    std::optional<decimal> objective;
  };
  using news = std::variant<solution, progress, expected<result>>;

  /// Waits while the caller is far behind. Once `stop` is requested, it drops what does not fit.
  void post(news next, const std::stop_token& stop);
  std::optional<news> take(std::chrono::milliseconds patience);
  void clear();

private:
  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<news> waiting_;
};

/// What Python has asked for, and the way back to it.
struct request {
  request(const problem& model, const py::dict& settings);
  request(const request&) = delete;
  request& operator=(const request&) = delete;
  ~request() = default;

  options chosen;
  channel news;
  /// Of the run that is under way.
  std::stop_token stop;
};

/// A `solver` with the request that its options point to.
struct standing_solver {
  standing_solver(const problem& model, const py::dict& settings)
      : asked{std::make_shared<request>(model, settings)}, engine{model, asked->chosen} {}

  std::shared_ptr<request> asked;
  solver engine;
};

class run {
public:
  static std::unique_ptr<run> of_problem(const problem& model, const py::dict& settings);
  static std::unique_ptr<run> of_party(const party& me, const py::dict& settings, double patience);
  /// Nothing else may use the solver until this is closed.
  static std::unique_ptr<run> of_solver(const std::shared_ptr<standing_solver>& standing);

  using work = std::function<expected<result>(const options&)>;
  run(std::shared_ptr<const problem> model, std::shared_ptr<request> asked, work solve_with);

  /// "solution", "progress" or "result", and its content.
  py::tuple next();
  /// The result is still to come.
  void stop() { thread_.request_stop(); }
  /// Stops it, and waits.
  void close();

private:
  std::shared_ptr<const problem> model_;
  std::shared_ptr<request> asked_;
  std::jthread thread_;
};

}  // namespace entente::python
