// `entente check`
#include "output.hpp"

#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>
#include <sstream>

namespace entente::cli {
namespace {

using nlohmann::json;

/// The file is one JSON document, or JSON Lines that end with the result.
expected<json> read_result(const std::string& file) {
  std::ifstream stream;
  if (file != "-") stream.open(file);
  std::ostringstream content;
  if (!(content << (file == "-" ? std::cin : stream).rdbuf()))
    return tl::make_unexpected(error{.message = "cannot read the file, or it is empty", .file = file});
  auto text = content.str();
  text.erase(text.find_last_not_of(" \t\r\n") + 1);
  const auto last_line = std::string_view{text}.substr(text.rfind('\n') + 1);
  try {
    return json::parse(!json::accept(text) && last_line.starts_with('{') ? last_line : text);
  } catch (const json::exception& fault) {
    return tl::make_unexpected(error{.message = std::string{"not JSON: "} + fault.what(), .file = file});
  }
}

std::optional<value> value_of(const json& item) {
  if (item.is_string()) return item.get<std::string>();
  return item.is_number() ? decimal::parse(item.dump()) : std::nullopt;
}

expected<assignment> solution_in(const problem& model, const json& outcome, const std::string& file) {
  const auto refusal = [&](std::string message) {
    return tl::make_unexpected(error{.message = std::move(message), .file = file});
  };
  if (!outcome.contains("solution") || !outcome["solution"].is_object())
    return refusal("the result has no \"solution\" to check");
  const auto& given = outcome["solution"];
  for (const auto& item : given.items())
    if (!model.find_variable(item.key())) return refusal("the problem has no variable '" + item.key() + "'");
  std::vector<value> values;
  for (const auto& record : model.variables()) {
    const auto found = given.contains(record.name) ? value_of(given[record.name]) : std::nullopt;
    if (!found) return refusal("the solution has no number or symbol for '" + record.name + "'");
    values.push_back(*found);
  }
  return assignment{std::move(values)};
}

expected<verdict> judge(const problem& model, const std::string& file) {
  return read_result(file).and_then([&](const json& outcome) {
    auto found = solution_in(model, outcome, file).and_then([&](const assignment& values) {
      return check(model, values);
    });
    if (found && found->objective && outcome.contains("objective") &&
        outcome["objective"] != json::parse(to_string(*found->objective)))
      found->broken.push_back("the objective is " + to_string(*found->objective) + ", not " +
                              outcome["objective"].dump());
    return found;
  });
}

}  // namespace

exit_code run_check(const request& asked) {
  const auto model = read_problem(asked.file, asked.reading);
  if (!model) return complain(model.error());
  if (const auto valid = validate(*model); !valid) return complain(valid.error());
  const auto found = asked.result_file ? judge(*model, *asked.result_file) : verdict{};
  if (!found) return complain(found.error());

  if (asked.json) {
    std::vector<std::string> names(found->broken.size());
    std::transform(found->broken.begin(), found->broken.end(), names.begin(), json_string);
    json_object object;
    object.add("valid", names.empty() ? "true" : "false").add("broken", json_array(names));
    if (found->objective) object.add("objective", to_string(*found->objective));
    print(object.text() + "\n");
  } else if (!asked.result_file) {
    print("valid: " +
          joined({counted(model->variables().size(), "variable"),
                  counted(model->constraints().size(), "constraint"),
                  counted(model->agents().size(), "agent")}) +
          "\n");
  } else if (found->broken.empty()) {
    print("the solution meets every constraint\n");
  } else {
    for (const auto& name : found->broken) print("broken: " + printable(name) + "\n");
  }
  return found->broken.empty() ? answered : broken;
}

}  // namespace entente::cli
