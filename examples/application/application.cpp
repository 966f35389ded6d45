#include "application.hpp"

#include <CLI/CLI.hpp>
#include <csignal>
#include <nlohmann/json.hpp>
#include <thread>

namespace application {
namespace {

enum exit_code : int { answered = 0, bad_input = 2, undecided = 3, unreachable = 4 };

/// The first Ctrl-C asks for the best so far, and the second ends the process.
std::stop_token watch_interrupts() {
  sigset_t interrupts;
  sigemptyset(&interrupts);
  sigaddset(&interrupts, SIGINT);
  sigaddset(&interrupts, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &interrupts, nullptr);
  const std::stop_source source;
  std::thread{[interrupts, source] {
    for (int received = 0; sigwait(&interrupts, &received) == 0;)
      if (!source.request_stop()) std::_Exit(undecided);
  }}.detach();
  return source.get_token();
}

}  // namespace

void refuse(std::string message) { throw stopped{{.message = std::move(message)}}; }

std::string printable(std::string text) {
  std::ranges::replace_if(text, [](unsigned char letter) { return letter < ' ' || letter == 0x7F; }, '?');
  return text;
}

std::string escaped(const std::string& text) {
  std::string safe;
  for (const char letter : printable(text)) {
    if (letter == '<' || letter == '>' || letter == '&') {
      safe += "&#" + std::to_string(int{letter}) + ";";
    } else {
      safe += letter;
    }
  }
  return safe;
}

void say(const std::string& line) { std::cout << printable(line) << '\n' << std::flush; }
void say_json(const json& line) {
  std::cout << line.dump(-1, ' ', false, json::error_handler_t::replace) << '\n' << std::flush;
}

void warn_of(const entente::result& found) {
  for (const auto* texts : {&found.warnings, &found.lost_nodes})
    for (const auto& text : *texts) std::cerr << printable(text) << '\n';
}

struct command_line::grammar : CLI::App {
  using App::App;
};

command_line::command_line(const std::string& name, const std::string& summary)
    : grammar_{std::make_unique<grammar>(summary, name)} {
  auto& all = *grammar_;
  all.set_version_flag("--version", name + " " + std::string{entente::version()});
  all.add_flag("--json", prints_json, "Print JSON Lines, the last of which is the result");
  all.add_option_function<double>(
         "--time-limit", [this](double seconds) { solving.time_limit.emplace(seconds); },
         "Stop searching after this long")
      ->type_name("SECONDS");
  all.add_option("--seed", solving.seed, "For generated input, and for the search")->type_name("N");
  all.add_option("--threads", solving.threads, "One for each core, unless given")->type_name("N");
  all.add_option("--algorithm", solving.algorithm, "As for 'entente solve'")->type_name("NAME");
  all.footer("Exit codes: 0 an answer, 2 bad usage or input, 3 unknown, 4 a node or a peer was lost.");
}

command_line::~command_line() = default;

void command_line::flag(const std::string& name, bool& is_given, const std::string& help) {
  grammar_->add_flag(name, is_given, help);
}

void command_line::file(const std::string& name, std::string& path, const std::string& help) {
  text(name, "", path, help);
}

void command_line::text(const std::string& flag, const std::string& kind, std::string& content,
                        const std::string& help) {
  grammar_->add_option(flag, content, help)->type_name(kind);
}

void command_line::choice(const std::string& flag, std::string& chosen,
                          const std::vector<std::string>& choices, const std::string& help) {
  grammar_->add_option(flag, chosen, help)
      ->type_name("")
      ->check(CLI::IsMember(choices))
      ->capture_default_str();
}

void command_line::number(const std::string& flag, int& amount, entente::interval allowed,
                          const std::string& help) {
  grammar_->add_option(flag, amount, help)
      ->type_name("N")
      ->check(CLI::Range(static_cast<int>(allowed.low), static_cast<int>(allowed.high)).description(""))
      ->capture_default_str();
}

void command_line::seconds(const std::string& flag, double& amount, const std::string& help) {
  grammar_->add_option(flag, amount, help)
      ->type_name("SECONDS")
      ->check(CLI::Range(0.0, 1e6).description(""))
      ->capture_default_str();
}

void command_line::excludes(const std::string& flag, const std::string& file_name) {
  grammar_->get_option(flag)->excludes(file_name);
}

void command_line::security_flags() {
  auto& protection = solving.security;
  grammar_->add_option("--cert", protection.certificate, "Use mutual TLS, with this certificate")
      ->type_name("FILE");
  grammar_->add_option("--key", protection.key, "As for 'entente solve'")->type_name("FILE");
  grammar_->add_option("--ca", protection.authority, "As for 'entente solve'")->type_name("FILE");
  grammar_->add_flag("--insecure", protection.insecure, "Allow addresses beyond loopback without TLS");
  grammar_->add_flag("--check-names", protection.check_names, "As for 'entente solve'");
  grammar_
      ->add_option_function<double>(
          "--grace", [&](double seconds) { protection.grace = std::chrono::duration<double>{seconds}; },
          "As for 'entente solve'")
      ->type_name("SECONDS")
      ->check(CLI::NonNegativeNumber.description(""));
}

void command_line::nodes_flag() {
  grammar_->add_option("--nodes", solving.nodes, "Run the agents on these 'entente node' processes")
      ->type_name("HOST:PORT,...")
      ->delimiter(',')
      ->allow_extra_args(false);
  security_flags();
}

int command_line::run(int count, char** arguments, const std::function<entente::status()>& work) {
  entente::error fault;
  try {
    grammar_->parse(count, arguments);
    solving.cancel = watch_interrupts();
    const auto outcome = work();
    if (!std::cout) refuse("cannot write the output");
    return outcome == entente::status::unknown ? undecided : answered;
  } catch (const CLI::ParseError& misuse) {
    return grammar_->exit(misuse) == 0 ? answered : bad_input;
  } catch (const stopped& reason) {
    fault = reason.cause;
  } catch (const std::exception& reason) {
    fault = {entente::error_kind::out_of_resources, reason.what()};
  }
  std::cerr << printable((fault.file.empty() ? grammar_->get_name() + ": " : "") + to_string(fault)) << '\n';
  if (fault.kind == entente::error_kind::unreachable) return unreachable;
  return fault.kind == entente::error_kind::bad_input ? bad_input : undecided;
}

}  // namespace application
