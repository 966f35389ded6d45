// `entente solve`. A watchdog thread owns the clock and Ctrl-C. It asks the solve to stop, and if that is
// still busy reading or setting up a moment later, it reports what is known and exits.
#include "output.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <mutex>
#include <thread>

namespace entente::cli {
namespace {

using steady = std::chrono::steady_clock;
using namespace std::chrono_literals;

std::string solution_json(const problem& model, const assignment& values) {
  json_object object;
  for (std::size_t i = 0; i < model.variables().size(); ++i) {
    const auto& item = values.values()[i];
    object.add(model.variables()[i].name, item.is_symbol() ? json_string(item.as_symbol()) : to_string(item));
  }
  return object.text();
}

std::string solution_text(const problem& model, const assignment& values, std::string_view between) {
  std::string text;
  for (std::size_t i = 0; i < model.variables().size(); ++i)
    text.append(i == 0 ? "" : between)
        .append(printable(model.variables()[i].name + " = " + to_string(values.values()[i])));
  return text + "\n";
}

std::string stats_json(const statistics& stats) {
  json_object types, object;
  for (const auto& [type, number] : stats.messages_by_type) types.add(type, std::to_string(number));
  if (!stats.algorithm.empty()) object.add("algorithm", json_string(stats.algorithm));
  if (stats.sample_checks > 0) object.add("sample_checks", std::to_string(stats.sample_checks));
  return object.add("agents", std::to_string(stats.agents))
      .add("messages", std::to_string(stats.messages))
      .add("messages_by_type", types.text())
      .add("checks", std::to_string(stats.checks))
      .add("nccc", std::to_string(stats.nccc))
      .add("seconds", std::to_string(stats.seconds))
      .text();
}

std::string stats_text(const statistics& stats) {
  const decimal seconds{static_cast<integer>(stats.seconds * 1000), 3};
  if (stats.algorithm.empty()) return "stopped after " + to_string(seconds) + " s, before the search began";
  return stats.algorithm + ": " +
         joined({counted(stats.agents, "agent"), counted(stats.messages, "message"),
                 counted(stats.checks, "check"), to_string(seconds) + " s"});
}

std::string solution_xml(const problem& model, const assignment& values) {
  std::string names, items;
  for (const auto& record : model.variables()) names += " " + record.name;
  for (const auto& item : values.values()) items += " " + to_string(item);
  return printable("<instantiation> <list>" + names + " </list> <values>" + items +
                   " </values> </instantiation>");
}

std::string competition_word(status outcome) {
  if (outcome == status::optimal) return "OPTIMUM FOUND";
  if (outcome == status::unknown) return "UNKNOWN";
  return outcome == status::satisfiable ? "SATISFIABLE" : "UNSATISFIABLE";
}

class solve_run {
public:
  explicit solve_run(const request& asked) : asked_{asked} {}

  [[noreturn]] void run() {
    // Blocked before any other thread starts, so that only the watchdog sees them.
    sigemptyset(&interrupts_);
    sigaddset(&interrupts_, SIGINT);
    sigaddset(&interrupts_, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &interrupts_, nullptr);
    std::thread{[this] { watch(); }}.detach();

    auto read = read_problem(asked_.file, asked_.reading);
    if (!read) fail(read.error());
    model_ = std::move(*read);
    auto chosen = asked_.solving;
    chosen.time_limit.reset();
    chosen.cancel = stop_.get_token();
    chosen.on_progress = [this](const progress& now) { show(now); };
    chosen.on_solution = [this](const assignment& values, const std::optional<decimal>& objective) {
      return take(values, objective);
    };
    auto outcome = solve(model_, chosen);
    if (!outcome) fail(outcome.error());
    const std::lock_guard lock{mutex_};
    known_ = std::move(*outcome);
    finish();
  }

private:
  [[nodiscard]] std::chrono::duration<double> elapsed() const { return steady::now() - start_; }

  void watch() {
    constexpr timespec glance{0, 5'000'000};
    const auto limit = asked_.solving.time_limit;
    while ((!limit || elapsed() < *limit) && sigtimedwait(&interrupts_, nullptr, &glance) < 0) {
    }
    stop_.request_stop();
    std::this_thread::sleep_for(80ms);
    const std::lock_guard lock{mutex_};
    finish();
  }

  void show(const progress& now) {
    const std::lock_guard lock{mutex_};
    known_.stats = now.stats;
    std::fflush(stdout);
    if (elapsed() < 500ms || isatty(STDERR_FILENO) == 0) return;
    const auto best = now.objective ? ", best " + to_string(*now.objective) : "";
    std::fprintf(stderr, "\r\x1B[K%s%s", stats_text(now.stats).c_str(), best.c_str());
    progress_is_shown_ = true;
  }

  void clear_progress() {
    if (std::exchange(progress_is_shown_, false)) std::fputs("\r\x1B[K", stderr);
  }

  bool take(const assignment& values, const std::optional<decimal>& objective) {
    const std::lock_guard lock{mutex_};
    clear_progress();
    if (asked_.solving.goal == goal::all)
      return print(asked_.json ? json_object{}.add("solution", solution_json(model_, values)).text() + "\n"
                               : solution_text(model_, values, ", "));
    known_.status = status::satisfiable;
    known_.solution = values;
    known_.objective = objective;
    return !objective || asked_.json ||
           print((asked_.competition ? "o " : "found ") + to_string(*objective) + "\n");
  }

  [[noreturn]] void fail(const error& fault) {
    const std::lock_guard lock{mutex_};
    clear_progress();
    const auto code = complain(fault);
    if (code == bad_input) leave(code);
    if (fault.kind == error_kind::internal) known_ = {};
    finish();
  }

  /// The caller holds the lock, so that only one thread ever reports.
  [[noreturn]] void finish() {
    clear_progress();
    known_.stats.seconds = elapsed().count();
    if (asked_.solving.goal != goal::solve) known_.solution.reset();
    if (asked_.competition)
      print(result_for_competition());
    else
      print(asked_.json ? result_json() : result_text());
    leave(known_.status == status::unknown ? undecided : answered);
  }

  [[nodiscard]] std::string result_json() const {
    json_object object;
    object.add("status", json_string(to_string(known_.status)));
    if (known_.solution) object.add("solution", solution_json(model_, *known_.solution));
    if (known_.objective) object.add("objective", to_string(*known_.objective));
    if (known_.solutions) object.add("solutions", *known_.solutions);
    return object.add("stats", stats_json(known_.stats)).text() + "\n";
  }

  [[nodiscard]] std::string result_text() const {
    auto text = std::string{to_string(known_.status)} + "\n";
    if (known_.solution && !model_.variables().empty())
      text += "  " + solution_text(model_, *known_.solution, "\n  ");
    if (known_.objective) text += "objective: " + to_string(*known_.objective) + "\n";
    if (known_.solutions) text += "solutions: " + *known_.solutions + "\n";
    return text + stats_text(known_.stats) + "\n";
  }

  [[nodiscard]] std::string result_for_competition() const {
    auto text = "s " + competition_word(known_.status) + "\n";
    if (known_.solution) text += "v " + solution_xml(model_, *known_.solution) + "\n";
    return text + "c " + stats_text(known_.stats) + "\n";
  }

  const request& asked_;
  steady::time_point start_ = steady::now();
  sigset_t interrupts_{};
  std::stop_source stop_;
  problem model_;
  std::mutex mutex_;
  result known_;
  bool progress_is_shown_ = false;
};

}  // namespace

exit_code run_solve(const request& asked) { solve_run{asked}.run(); }

}  // namespace entente::cli
