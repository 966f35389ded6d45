// Fills report.html with a solve's data. The page's script does the drawing, and treats all names as text.
#include "report.hpp"

#include "results.hpp"

#include <algorithm>

namespace entente::cli {
namespace {

constexpr std::string_view page =
#include "report_page.inc"
    ;

template <class Items, class Spell>
std::string array_of(const Items& items, Spell spell) {
  std::vector<std::string> texts(items.size());
  std::ranges::transform(items, texts.begin(), spell);
  return json_array(texts);
}

std::string indices(const std::vector<variable>& items) {
  return array_of(items, [](variable item) { return std::to_string(item.index()); });
}

std::string curve(const std::vector<recording::improvement>& steps) {
  return array_of(steps, [](const recording::improvement& step) {
    return json_array({std::to_string(step.seconds), json_string(to_string(step.objective))});
  });
}

void add_recording(const problem& model, const result& known, json_object& data) {
  const auto& seen = *known.recording;
  data.add("names", array_of(model.variables(),
                             [](const variable_record& record) { return json_string(record.name); }));
  data.add("scopes", array_of(seen.scopes, indices));
  data.add("blocks", array_of(seen.plan.blocks, [&](const planned_block& block) {
             const auto& work = seen.agents[&block - seen.plan.blocks.data()];
             json_object object;
             object.add("name", json_string(block.name)).add("variables", indices(block.variables));
             object.add("parent", block.parent ? std::to_string(*block.parent) : "null");
             object.add("separator", std::to_string(block.separator.size()))
                 .add("search", json_string(block.search));
             return object.add("checks", std::to_string(work.checks))
                 .add("messages", std::to_string(work.messages))
                 .text();
           }));
  data.add("messages", array_of(seen.messages, [](const recording::message& sent) {
             return json_array({std::to_string(sent.seconds), std::to_string(sent.from),
                                std::to_string(sent.to), json_string(sent.type)});
           }));
  data.add("improvements", curve(seen.improvements)).add("bounds", curve(seen.bounds));
  // As text, because a script's numbers would round them.
  if (known.solution)
    data.add("values", array_of(known.solution->values(),
                                [](const value& item) { return json_string(to_string(item)); }));
  if (known.objective) data.add("objective", json_string(to_string(*known.objective)));
  if (known.bound) data.add("bound", json_string(bound_text(*known.bound, known.gap)));
  if (known.solutions) data.add("solutions", json_string(*known.solutions));
}

}  // namespace

std::string report_page(const std::string& title, const std::string& result_json, const problem& model,
                        const result& known) {
  json_object data;
  data.add("title", json_string(std::filesystem::path{title}.filename().string())).add("result", result_json);
  if (known.recording && !known.recording->agents.empty()) add_recording(model, known, data);
  constexpr std::string_view slot = "\"the data\"";
  const auto at = page.find(slot);
  std::string html{page.substr(0, at)};
  // No name may end the script element.
  for (const char letter : data.text()) {
    if (letter == '<') {
      html += "\\u003c";
    } else {
      html += letter;
    }
  }
  return html.append(page.substr(at + slot.size()));
}

}  // namespace entente::cli
