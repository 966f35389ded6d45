// Writing for people and for programs.
#pragma once

#include "commands.hpp"

#include <string_view>

namespace entente::cli {

/// Returns false once standard output has failed.
bool print(std::string_view text);

/// To standard error.
void warn(const std::string& text);

/// Reads the problem that was asked for. The reader's warnings go to standard error, and into `warnings`.
expected<problem> read_and_warn(const request& asked, std::vector<std::string>* warnings = nullptr);

/// Prints the error, and gives the code to exit with.
exit_code complain(const error& fault);

/// Exits without the destructors of a large problem, and with an error if any output was lost.
[[noreturn]] void leave(exit_code code);

/// A user's text without control characters, so that it cannot command a terminal.
std::string printable(std::string_view text);

/// "1 agent", "2 agents"
std::string counted(std::uint64_t number, const std::string& noun);

/// Members and items are kept as text, so that numbers of any size and precision stay exact.
class json_object {
public:
  json_object& add(std::string_view key, const std::string& json);
  [[nodiscard]] std::string text() const { return "{" + members_ + "}"; }

private:
  std::string members_;
};

std::string json_string(std::string_view text);
std::string json_array(const std::vector<std::string>& items);
std::string json_strings(const std::vector<std::string>& texts);
std::string joined(const std::vector<std::string>& items);

}  // namespace entente::cli
