// The program that MiniZinc runs, with the standard flags of the FlatZinc specification.
#include "solution_stream.hpp"

#include <entente/entente.hpp>

#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdio>
#include <thread>

namespace entente::minizinc {
namespace {

using namespace std::chrono_literals;

struct request {
  std::string file;
  bool wants_all = false;
  /// Zero means no limit.
  std::uint64_t milliseconds = 0;
  reporting shown;
  options solving{.threads = 1};
};

/// At the time limit, or a signal, it stops the solve. One that is still reading or setting up is not waited
/// for.
std::stop_token watch(std::uint64_t milliseconds, solution_stream& out) {
  // Blocked before any other thread starts, so that only this one sees them.
  sigset_t interrupts{};
  sigemptyset(&interrupts);
  sigaddset(&interrupts, SIGINT);
  sigaddset(&interrupts, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &interrupts, nullptr);
  std::stop_source stop;
  std::thread{[=, &out]() mutable {
    const timespec limit{static_cast<time_t>(milliseconds / 1000),
                         static_cast<long>(milliseconds % 1000 * 1'000'000)};
    while (sigtimedwait(&interrupts, nullptr, milliseconds == 0 ? nullptr : &limit) < 0 && errno == EINTR) {
    }
    stop.request_stop();
    std::this_thread::sleep_for(100ms);
    out.finish(nullptr);
  }}.detach();
  return stop.get_token();
}

void warn(const std::string& text) { std::fprintf(stderr, "fzn-entente: warning: %s\n", text.c_str()); }

[[noreturn]] void run(request asked) {
  auto& chosen = asked.solving;
  asked.shown.shows_intermediate =
      asked.shown.shows_intermediate || asked.wants_all || asked.shown.most_solutions > 0;
  solution_stream out{asked.shown};
  chosen.cancel = watch(asked.milliseconds, out);
  const auto solved = flatzinc::read_program(asked.file);
  if (!solved) out.fail(solved.error());
  std::ranges::for_each(solved->warnings, warn);
  out.begin(*solved);

  if (!solved->model.optimises() && (asked.wants_all || asked.shown.most_solutions > 1))
    chosen.goal = goal::all;
  if ((chosen.algorithm == "auto" || chosen.algorithm == "central") && chosen.partition == "auto" &&
      (chosen.search == "auto" || chosen.search == "mac")) {
    chosen.order.phases = solved->phases;
  } else if (!solved->phases.empty() && !chosen.order.is_free) {
    warn("the search annotations are not followed with this --algorithm, --search or --partition");
  }
  // The local protocols use up a limit that they know of.
  if (asked.milliseconds != 0) chosen.time_limit = 1ms * static_cast<double>(asked.milliseconds);
  chosen.on_progress = [&](const progress& now) { out.take(now); };
  chosen.on_solution = [&](const assignment& values, const std::optional<decimal>& objective) {
    return out.take(values, objective);
  };
  const auto outcome = solve(solved->model, chosen);
  if (!outcome) out.fail(outcome.error());
  std::ranges::for_each(outcome->warnings, warn);
  out.finish(&*outcome);
}

int parse_and_run(int count, char** arguments) {
  request asked;
  CLI::App program{"Solves a FlatZinc file. 'minizinc --solver entente' runs it.", "fzn-entente"};
  program.set_version_flag("--version", "fzn-entente " + std::string{version()});
  program.add_option("FILE", asked.file, "The model, or - for standard input")->required()->type_name("");
  program.add_flag("-a", asked.wants_all, "Print all solutions, or each better one");
  program.add_flag("-i", asked.shown.shows_intermediate, "Print each better solution");
  program.add_flag("-f", asked.solving.order.is_free,
                   "Let the search annotations take turns with a free search");
  program.add_flag("-s", asked.shown.shows_statistics, "Print statistics");
  const auto add_number = [&](const char* flag, auto& target, const char* unit, const char* help) {
    program.add_option(flag, target, help)
        ->type_name(unit)
        ->check(CLI::Validator{CLI::NonNegativeNumber}.description(""));
  };
  add_number("-n", asked.shown.most_solutions, "N", "Stop after so many solutions");
  add_number("-p", asked.solving.threads, "N", "Threads; one unless given, and 0 for one on each core");
  add_number("-t", asked.milliseconds, "MS", "Stop after so many milliseconds, reading included");
  program
      .add_option_function<std::int64_t>(
          "-r", [&](std::int64_t seed) { asked.solving.seed = seed; }, "The seed")
      ->type_name("N");
  program.add_option("--algorithm", asked.solving.algorithm, "As for 'entente solve'")->type_name("NAME");
  program.add_option("--search", asked.solving.search, "Likewise")->type_name("NAME");
  program.add_option("--partition", asked.solving.partition, "Likewise")->type_name("NAME");
  try {
    program.parse(count, arguments);
  } catch (const CLI::ParseError& fault) {
    return program.exit(fault) == 0 ? 0 : 2;
  }
  run(std::move(asked));
}

}  // namespace
}  // namespace entente::minizinc

int main(int count, char** arguments) {
  try {
    return entente::minizinc::parse_and_run(count, arguments);
  } catch (const std::exception& fault) {
    std::fprintf(stderr, "fzn-entente: %s\n", fault.what());
    return 2;
  }
}
