// What the three applications have in common: their command line, exit codes and errors.
#pragma once

#include <entente/entente.hpp>

#include <memory>
#include <nlohmann/json_fwd.hpp>

namespace application {

using json = nlohmann::ordered_json;

/// Ends the application with a message.
struct stopped : std::exception {
  explicit stopped(entente::error fault) : cause{std::move(fault)} {}
  entente::error cause;
};

[[noreturn]] void refuse(std::string message);

template <class T>
T require(entente::expected<T> outcome) {
  if (!outcome) throw stopped{std::move(outcome.error())};
  if constexpr (!std::is_void_v<T>) return std::move(*outcome);
}

/// A user's text without control characters.
std::string printable(std::string text);
/// The same as the content of an HTML or SVG element.
std::string escaped(const std::string& text);
void say(const std::string& line);
void say_json(const json& line);
/// Its warnings and lost nodes, on standard error.
void warn_of(const entente::result& found);

class command_line {
public:
  command_line(const std::string& name, const std::string& summary);
  ~command_line();

  void flag(const std::string& name, bool& is_given, const std::string& help);
  void file(const std::string& name, std::string& path, const std::string& help);
  void text(const std::string& flag, const std::string& kind, std::string& content, const std::string& help);
  void choice(const std::string& flag, std::string& chosen, const std::vector<std::string>& choices,
              const std::string& help);
  void number(const std::string& flag, int& amount, entente::interval allowed, const std::string& help);
  void seconds(const std::string& flag, double& amount, const std::string& help);
  /// The flag cannot be given together with that file or flag.
  void excludes(const std::string& flag, const std::string& file_name);
  /// --cert, --key, --ca, --insecure, --check-names and --grace.
  void security_flags();
  void nodes_flag();

  /// Parses the arguments, runs `work`, and returns the exit code. Ctrl-C cancels `solving`.
  int run(int count, char** arguments, const std::function<entente::status()>& work);

  entente::options solving;
  bool prints_json = false;

private:
  struct grammar;
  std::unique_ptr<grammar> grammar_;
};

}  // namespace application
