// The command line's grammar. Each command is in a file of its own.
#include "output.hpp"

#include <CLI/CLI.hpp>

namespace entente::cli {
namespace {

void add_choice(CLI::App& command, const std::string& flag, std::string& chosen,
                const std::vector<choice>& choices) {
  std::string help;
  for (const auto& [name, summary] : choices)
    help.append(help.empty() ? "" : "\n").append(name).append(": ").append(summary);
  command.add_option(flag, chosen, help)->type_name("NAME");
}

CLI::Validator at_least(double least) {
  return {[least](const std::string& text) {
            double number = 0;
            const bool fits = CLI::detail::lexical_cast(text, number) && number >= least;
            return fits ? std::string{}
                        : "'" + text + "' is not a number from " + to_string(value{least}) + " up";
          },
          ""};
}

CLI::App& add_command(CLI::App& program, const std::string& name, const std::string& summary,
                      request& asked) {
  auto& command = *program.add_subcommand(name, summary);
  command.add_option("FILE", asked.file, "The problem, or - for standard input")->required()->type_name("");
  command
      .add_option("--colours", asked.reading.colours,
                  "For a DIMACS graph; without it, the colours are minimised")
      ->type_name("K")
      ->check(at_least(1));
  command.add_flag("--json", asked.json, "Print JSON Lines, the last of which is the result");
  return command;
}

void add_method_options(CLI::App& command, options& chosen) {
  add_choice(command, "--algorithm", chosen.algorithm, algorithms());
  add_choice(command, "--search", chosen.search, searches());
  add_choice(command, "--partition", chosen.partition, partitions());
  command.add_option("--agents", chosen.agents, "The number of blocks for metis and random")
      ->type_name("N")
      ->check(at_least(1));
  command.add_option("--seed", chosen.seed, "With --threads 1, the same seed gives the same run")
      ->type_name("N")
      ->check(at_least(0));
}

/// Returns the option for the file.
CLI::Option& add_target_options(CLI::App& command, request& asked) {
  command.add_option("--to", asked.target_format, "native, xcsp3 or minizinc, whatever OUT is called")
      ->type_name("FORMAT");
  return *command
              .add_option("OUT", asked.target_file, "A .yaml, .xml or .mzn file, or - for standard output")
              ->type_name("");
}

void add_family(CLI::App& generate, const generators::family& kind, request& asked) {
  auto& command = *generate.add_subcommand(std::string{kind.name}, std::string{kind.summary});
  for (const auto& rule : kind.parameters) {
    const std::string name{rule.name};
    command
        .add_option_function<double>(
            "--" + name, [&asked, name](double number) { asked.generating[name] = number; },
            std::string{rule.summary})
        ->type_name(rule.least == 0 ? "P" : "N")
        ->default_str(to_string(value{rule.usual}));
  }
  command.add_option("--seed", asked.solving.seed, "The same seed gives the same problem")
      ->type_name("N")
      ->check(at_least(0));
  add_target_options(command, asked).default_str(asked.target_file);
}

exit_code run(int count, char** arguments) {
  request asked;
  CLI::App program{"Entente splits a constraint problem among agents, and solves it by messages.", "entente"};
  program.set_version_flag("--version", "entente " + std::string{version()});
  program.require_subcommand(0, 1);
  program.footer(
      "Exit codes: 0 an answer, 1 check found broken constraints, 2 bad usage or input, 3 unknown.");

  auto& solve = add_command(program, "solve", "Solve a problem", asked);
  add_method_options(solve, asked.solving);
  std::optional<double> seconds;
  solve.add_option("--threads", asked.solving.threads, "One for each core, unless given")
      ->type_name("N")
      ->check(at_least(1));
  solve.add_option("--time-limit", seconds, "Stop after this long, reading included")
      ->type_name("SECONDS")
      ->check(at_least(0));
  auto* counts =
      solve.add_flag_callback("--count", [&] { asked.solving.goal = goal::count; }, "Count the solutions");
  solve
      .add_flag_callback(
          "--all", [&] { asked.solving.goal = goal::all; }, "List the solutions as they are found")
      ->excludes(counts);
  solve.add_flag("--competition", asked.competition, "Print the o, s and v lines of the XCSP3 competition")
      ->excludes("--json", "--count", "--all");

  auto& check = add_command(program, "check", "Validate a problem, or a result against it", asked);
  check.add_option("RESULT", asked.result_file, "The output of solve --json, or - for standard input")
      ->type_name("");

  auto& plan = add_command(program, "plan", "Show the blocks, the meta-tree and its separators", asked);
  add_method_options(plan, asked.solving);

  auto& convert = add_command(program, "convert", "Write a problem in another format", asked);
  convert.remove_option(convert.get_option("--json"));
  add_target_options(convert, asked).required();

  auto& generate = *program.add_subcommand("generate", "Write a random problem")->require_subcommand(1);
  const auto families = generators::families();
  for (const auto& kind : families) add_family(generate, kind, asked);

  try {
    program.parse(count, arguments);
  } catch (const CLI::ParseError& fault) {
    return program.exit(fault) == 0 ? answered : bad_input;
  }
  if (seconds) asked.solving.time_limit = std::chrono::duration<double>{*seconds};
  if (solve) return run_solve(asked);
  if (check) return run_check(asked);
  if (plan) return run_plan(asked);
  if (convert) return run_convert(asked);
  for (const auto& kind : families)
    if (generate.got_subcommand(std::string{kind.name})) return run_generate(asked, kind);
  std::cerr << program.help();
  return bad_input;
}

}  // namespace
}  // namespace entente::cli

int main(int count, char** arguments) {
  using namespace entente;
  try {
    cli::leave(cli::run(count, arguments));
  } catch (const std::exception& fault) {
    cli::leave(cli::complain({.kind = error_kind::out_of_resources, .message = fault.what()}));
  }
}
