// `entente solve` and `entente join`. A watchdog thread owns the clock and Ctrl-C. It asks the solve to stop,
// and if that is still busy reading or setting up a moment later, it reports what is known and exits.
#include "report.hpp"
#include "result_file.hpp"
#include "results.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <mutex>
#include <thread>

namespace entente::cli {
namespace {

using steady = std::chrono::steady_clock;
using namespace std::chrono_literals;

class solve_run {
public:
  solve_run(const request& asked, bool joins) : asked_{asked}, joins_{joins} {}

  [[noreturn]] void run() {
    // Blocked before any other thread starts, so that only the watchdog sees them.
    sigemptyset(&interrupts_);
    sigaddset(&interrupts_, SIGINT);
    sigaddset(&interrupts_, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &interrupts_, nullptr);
    std::thread{[this] { watch(); }}.detach();

    read();
    auto chosen = asked_.solving;
    if (asked_.start_file) chosen.start = starting_point(*asked_.start_file);
    chosen.record = asked_.report_file.has_value();
    if (chosen.time_limit) chosen.time_limit = std::max(*chosen.time_limit - elapsed(), {});
    chosen.cancel = stop_.get_token();
    chosen.on_progress = [this](const progress& now) { show(now); };
    if (!joins_) {
      chosen.on_solution = [this](const assignment& values, const std::optional<decimal>& objective) {
        return take(values, objective);
      };
    }
    auto outcome = joins_ ? join(input_, chosen, std::chrono::duration<double>{asked_.patience})
                          : solve(input_.model, chosen);
    if (!outcome) fail(outcome.error());
    const std::lock_guard lock{mutex_};
    known_ = std::move(*outcome);
    finish();
  }

private:
  [[nodiscard]] std::chrono::duration<double> elapsed() const { return steady::now() - start_; }

  void read() {
    const auto as_party = [](problem model) { return party{{}, {}, std::move(model)}; };
    std::vector<std::string> warnings;
    auto content = joins_ ? read_party(asked_.file) : read_and_warn(asked_, &warnings).map(as_party);
    if (!content) fail(content.error());
    input_ = std::move(*content);
    const std::lock_guard lock{mutex_};
    results_ = {input_.model, party_name()};
    reading_warnings_ = std::move(warnings);
  }

  [[nodiscard]] std::optional<std::string> party_name() const {
    return joins_ ? std::optional{input_.name} : std::nullopt;
  }

  assignment starting_point(const std::string& file) {
    auto values = read_start(input_.model, party_name(), file);
    if (!values) fail(values.error());
    return std::move(*values);
  }

  void watch() {
    constexpr timespec glance{0, 5'000'000};
    const auto limit = asked_.solving.time_limit;
    while ((!limit || elapsed() < *limit) && sigtimedwait(&interrupts_, nullptr, &glance) < 0) {
    }
    stop_.request_stop();
    // Parties must end together, and a report is only made when the solve returns.
    if (joins_)
      std::this_thread::sleep_for(
          7s + std::min<std::chrono::duration<double>>(asked_.solving.security.grace, 24h));
    std::this_thread::sleep_for(asked_.report_file || asked_.solving.explain ? 1s : 80ms);
    const std::lock_guard lock{mutex_};
    finish();
  }

  void show(const progress& now) {
    const std::lock_guard lock{mutex_};
    known_.stats = now.stats;
    known_.bound = now.bound;
    known_.gap = now.objective == known_.objective ? now.gap : std::nullopt;
    std::fflush(stdout);
    if (elapsed() < 500ms || isatty(STDERR_FILENO) == 0) return;
    auto best = now.objective ? ", best " + to_string(*now.objective) : "";
    if (now.bound) best += ", bound " + bound_text(*now.bound, now.gap);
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
      return print(asked_.json ? json_object{}.add("solution", results_.solution_json(values)).text() + "\n"
                               : results_.solution_text(values, ", "));
    known_.status = status::satisfiable;
    known_.solution = values;
    known_.objective = objective;
    known_.gap.reset();
    return !objective || asked_.json ||
           print((asked_.competition ? "o " : "found ") + to_string(*objective) + "\n");
  }

  [[noreturn]] void fail(const error& fault) {
    const std::lock_guard lock{mutex_};
    clear_progress();
    const auto code = complain(fault);
    if (code != undecided) leave(code);
    if (fault.kind == error_kind::internal) known_ = {};
    finish();
  }

  /// The caller holds the lock, so that only one thread ever reports.
  [[noreturn]] void finish() {
    clear_progress();
    known_.stats.seconds = elapsed().count();
    if (asked_.solving.goal != goal::solve) known_.solution.reset();
    for (const auto& text : known_.warnings) warn(text);
    known_.warnings.insert(known_.warnings.begin(), reading_warnings_.begin(), reading_warnings_.end());
    for (const auto& loss : known_.lost_nodes) warn(loss + "; the solve went on without it");
    print(asked_.competition ? results_.for_competition(known_)
          : asked_.json      ? results_.json(known_)
                             : results_.text(known_));
    if (asked_.report_file) {
      const auto saved = write_text(*asked_.report_file,
                                    report_page(asked_.file, results_.json(known_), input_.model, known_));
      if (!saved) leave(complain(saved.error()));
    }
    leave(known_.status == status::unknown ? undecided : answered);
  }

  const request& asked_;
  bool joins_;
  steady::time_point start_ = steady::now();
  sigset_t interrupts_{};
  std::stop_source stop_;
  /// For `solve`, only its model.
  party input_;
  results results_;
  std::mutex mutex_;
  result known_;
  /// Standard error has had these already.
  std::vector<std::string> reading_warnings_;
  bool progress_is_shown_ = false;
};

}  // namespace

exit_code run_solve(const request& asked) { solve_run{asked, false}.run(); }
exit_code run_join(const request& asked) { solve_run{asked, true}.run(); }

}  // namespace entente::cli
