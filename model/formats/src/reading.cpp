// Tells a file's format from its content.
#include "input.hpp"
#include "readers.hpp"
#include "warnings.hpp"
#include "words.hpp"
#include "xml.hpp"
#include "yaml_tree.hpp"

#include <algorithm>
#include <array>

namespace entente {
namespace {

using namespace formats;

void read_yaml(std::string_view text, problem& model, warnings& notes) {
  const yaml_tree tree{text, true, repeated_keys::last_holds};
  const auto& root = tree.root();
  if (root.kind != yaml_kind::mapping)
    refuse("this is not a problem in YAML, JSON, XCSP, FlatZinc, WCSP or DIMACS form", root.where);
  if (root.find("party") != nullptr)
    refuse("this is one party's file; take part with 'entente join'", root.where);
  const bool is_pydcop = root.find("domains") != nullptr && root.find("objective") != nullptr;
  for (const auto& repeat : tree.repeats()) {
    if (!is_pydcop) throw failure{repeat};
    notes.add(repeat.message + "; only the last holds, as in pyDCOP", repeat.where);
  }
  if (is_pydcop) return read_pydcop(root, model, notes);
  read_native(root, model);
}

bool is_flatzinc(std::string_view text) {
  for (text = trimmed(text); text.starts_with('%');)
    text = trimmed(text.substr(std::min(text.find('\n'), text.size())));
  const auto word = text.substr(0, std::ranges::find_if_not(text, is_letter) - text.begin());
  constexpr std::array keywords{"predicate", "bool", "int",        "float", "set",
                                "array",     "var",  "constraint", "solve"};
  return std::ranges::count(keywords, word) != 0 && text.find(';') != std::string_view::npos;
}

void read_by_content(std::string text, const read_options& options, problem& model, warnings& notes) {
  if (trimmed(text).empty()) refuse("the file is empty");
  const bool is_weighted = is_wcsp(text);
  const bool is_flat = !is_weighted && is_flatzinc(text);
  if (!is_weighted && !is_flat && is_dimacs(text)) return read_dimacs(text, options.colours, model, notes);
  if (options.colours) refuse("a number of colours applies only to a DIMACS graph, and this is not one");
  if (is_flat) return read_flatzinc(text, model, notes);
  if (is_weighted) return read_wcsp(text, model);
  if (trimmed(text).starts_with('<')) {
    const xml_document document{std::move(text)};
    const auto root = document.root();
    if (name_of(root) != "instance")
      refuse("an XCSP file begins with <instance>, not " + tag_of(root), document.place(root));
    const bool is_older = has(root, "presentation") || has(root, "domains");
    return is_older ? read_xcsp2(document, model, notes) : read_xcsp3(document, model, notes);
  }
  read_yaml(text, model, notes);
}

void require_decoded_names(const problem& model) {
  const auto require = [](std::string_view name, position where) {
    if (name.find(undecodable) != std::string_view::npos)
      refuse("the name " + in_quotes(name) + " is in an unknown encoding; save the file as UTF-8", where);
  };
  for (const auto& record : model.agents()) require(record.name, record.where);
  for (const auto& record : model.variables()) {
    require(record.name, record.where);
    if (record.kind == value_kind::symbols)
      for (const auto code : record.codes.values()) require(model.symbols()[code], record.where);
  }
  for (const auto& record : model.constraints()) require(record.about.name, record.about.where);
  for (const auto& record : model.costs()) require(record.about.name, record.about.where);
}

template <class Source>
expected<problem> read_from(Source bytes, const std::string& name, const read_options& options) {
  return about_file(name, [&] {
    problem model;
    model.set_source(name);
    warnings notes{name};
    read_by_content(text_of(bytes()), options, model, notes);
    require_decoded_names(model);
    if (options.warnings != nullptr) notes.append_to(*options.warnings);
    return model;
  });
}

}  // namespace

expected<problem> read_problem(const std::filesystem::path& file, const read_options& options) {
  return read_from([&] { return bytes_of(file); }, source_name(file), options);
}

expected<problem> parse_problem(std::string_view content, const std::string& source_name,
                                const read_options& options) {
  return read_from([&] { return std::string{content}; }, source_name, options);
}

expected<party> read_party(const std::filesystem::path& file) {
  return about_file(source_name(file), [&] {
    party member;
    member.model.set_source(source_name(file));
    read_party(yaml_tree{text_of(bytes_of(file))}.root(), member);
    require_decoded_names(member.model);
    return member;
  });
}

}  // namespace entente
