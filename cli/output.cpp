#include "output.hpp"

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <nlohmann/json.hpp>

namespace entente::cli {

bool print(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
  return std::ferror(stdout) == 0;
}

void warn(const std::string& text) { std::fprintf(stderr, "entente: %s\n", printable(text).c_str()); }

expected<problem> read_and_warn(const request& asked, std::vector<std::string>* warnings) {
  std::vector<std::string> texts;
  auto chosen = asked.reading;
  chosen.warnings = &texts;
  auto model = read_problem(asked.file, chosen);
  for (const auto& text : texts) warn(text);
  if (warnings != nullptr) *warnings = std::move(texts);
  return model;
}

exit_code complain(const error& fault) {
  std::fprintf(stderr, "%s%s\n", fault.file.empty() ? "entente: " : "", printable(to_string(fault)).c_str());
  if (fault.kind == error_kind::unreachable) return unreachable;
  return fault.kind == error_kind::bad_input ? bad_input : undecided;
}

void leave(exit_code code) {
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
    code = complain({.message = std::string{"cannot write the output: "} + std::strerror(errno)});
  std::_Exit(code);
}

std::string printable(std::string_view text) {
  std::string shown{text};
  for (auto& letter : shown)
    if (static_cast<unsigned char>(letter) < ' ' || letter == '\x7F') letter = '?';
  return shown;
}

std::string counted(std::uint64_t number, const std::string& noun) {
  return std::to_string(number) + " " + noun + (number == 1 ? "" : "s");
}

json_object& json_object::add(std::string_view key, const std::string& json) {
  members_.append(members_.empty() ? "" : ", ").append(json_string(key)).append(": ").append(json);
  return *this;
}

std::string json_string(std::string_view text) {
  const auto is_plain = [](char letter) {
    return letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\';
  };
  if (std::ranges::all_of(text, is_plain)) return std::string{'"'}.append(text) + '"';
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string joined(const std::vector<std::string>& items) {
  std::string text;
  for (const auto& item : items) text.append(&item == items.data() ? "" : ", ").append(item);
  return text;
}

std::string json_array(const std::vector<std::string>& items) { return "[" + joined(items) + "]"; }

std::string json_strings(const std::vector<std::string>& texts) {
  std::vector<std::string> items(texts.size());
  std::ranges::transform(texts, items.begin(), json_string);
  return json_array(items);
}

}  // namespace entente::cli
