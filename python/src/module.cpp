// `entente._native`: the library's functions, as they are. The package makes them feel like Python.
#include "running.hpp"

#include <entente/detail/model/term.hpp>
#include <entente/formats.hpp>

#include <pybind11/stl/filesystem.h>

#include <sstream>

namespace entente::python {
namespace {

using list = std::vector<expression>;
using lists = std::vector<expressions>;
using ranges = std::vector<std::pair<integer, integer>>;

domain domain_of(const ranges& parts) {
  std::vector<interval> all(parts.size());
  std::ranges::transform(parts, all.begin(),
                         [](const auto& part) { return interval{part.first, part.second}; });
  return domain::of_intervals(std::move(all));
}

/// Each operand is a list. A single one is a list of one.
expression apply(const std::string& name, std::vector<list> operands) {
  // An operand that is used twice is held twice, so a short loop can double a formula again and again.
  constexpr std::size_t most_nodes = 20'000'000;
  std::size_t nodes = 0;
  for (const auto& items : operands)
    for (const auto& item : items) nodes += item.content().nodes.size();
  if (nodes > most_nodes) raise({.message = "an expression has more than the limit of 20000000 parts"});
  using builder = expression (*)(const lists&);
  static const std::map<std::string_view, builder> known{
      {"-", [](const lists& x) { return -x[0][0]; }},
      {"*", [](const lists& x) { return x[0][0] * x[1][0]; }},
      {"/", [](const lists& x) { return x[0][0] / x[1][0]; }},
      {"%", [](const lists& x) { return x[0][0] % x[1][0]; }},
      {"**", [](const lists& x) { return pow(x[0][0], x[1][0]); }},
      {"==", [](const lists& x) { return x[0][0] == x[1][0]; }},
      {"!=", [](const lists& x) { return x[0][0] != x[1][0]; }},
      {"<", [](const lists& x) { return x[0][0] < x[1][0]; }},
      {"<=", [](const lists& x) { return x[0][0] <= x[1][0]; }},
      {">", [](const lists& x) { return x[0][0] > x[1][0]; }},
      {">=", [](const lists& x) { return x[0][0] >= x[1][0]; }},
      {"not", [](const lists& x) { return !x[0][0]; }},
      {"and", [](const lists& x) { return x[0][0] && x[1][0]; }},
      {"or", [](const lists& x) { return x[0][0] || x[1][0]; }},
      {"abs", [](const lists& x) { return abs(x[0][0]); }},
      {"implies", [](const lists& x) { return implies(x[0][0], x[1][0]); }},
      {"if_then_else", [](const lists& x) { return if_then_else(x[0][0], x[1][0], x[2][0]); }},
      {"sum", [](const lists& x) { return sum(x[0]); }},
      {"min", [](const lists& x) { return min(x[0]); }},
      {"max", [](const lists& x) { return max(x[0]); }},
      {"all_of", [](const lists& x) { return all_of(x[0]); }},
      {"any_of", [](const lists& x) { return any_of(x[0]); }},
      {"odd_of", [](const lists& x) { return odd_of(x[0]); }},
      {"member", [](const lists& x) { return member(x[0][0], x[1]); }},
      {"all_different",
       [](const lists& x) { return x[1].empty() ? all_different(x[0]) : all_different_except(x[0], x[1]); }},
      {"all_equal", [](const lists& x) { return all_equal(x[0]); }},
      {"element", [](const lists& x) { return element(x[0], x[1][0]); }},
      {"count", [](const lists& x) { return count(x[0], x[1]); }},
      {"n_values", [](const lists& x) { return n_values(x[0]); }},
      {"cardinality", [](const lists& x) { return cardinality(x[0], x[1], x[2]); }},
      {"increasing", [](const lists& x) { return increasing(x[0]); }},
      {"strictly_increasing", [](const lists& x) { return strictly_increasing(x[0]); }},
      {"lex_less", [](const lists& x) { return lex_less(x[0], x[1]); }},
      {"lex_less_equal", [](const lists& x) { return lex_less_equal(x[0], x[1]); }},
      {"channel", [](const lists& x) { return entente::channel(x[0], x[1]); }},
      {"circuit", [](const lists& x) { return circuit(x[0]); }},
      {"no_overlap", [](const lists& x) { return no_overlap(x[0], x[1]); }},
      {"cumulative", [](const lists& x) { return cumulative(x[0], x[1], x[2], x[3][0]); }}};
  return known.at(name)({std::make_move_iterator(operands.begin()), std::make_move_iterator(operands.end())});
}

void bind_expressions(py::module_& module) {
  py::class_<expression>{module, "Expression"}
      .def(py::init<variable>())
      .def("is_condition", [](const expression& own) { return is_condition(term{own}.code()); });
  module.def("constant", [](const py::object& item) { return expression{value_of(item)}; });
  module.def("apply", apply);
  module.def("regular",
             [](const list& items, const std::vector<std::tuple<integer, py::object, integer>>& rows,
                integer start, const std::vector<integer>& accepting) {
               std::vector<transition> steps;
               steps.reserve(rows.size());
               for (const auto& [from, letter, to] : rows) steps.push_back({from, value_of(letter), to});
               return regular(items, steps, start, accepting);
             });
  module.def("cost_table", [](const list& items, const std::vector<std::pair<py::iterable, py::object>>& rows,
                              const py::object& otherwise) {
    std::vector<priced_row> priced;
    priced.reserve(rows.size());
    for (const auto& [cells, cost] : rows) priced.push_back({values_of(cells), value_of(cost)});
    return cost_table(items, priced, value_of(otherwise));
  });
}

py::list values_in(const problem& model, variable of) {
  constexpr std::uint64_t most_values = 10'000'000;
  const auto& record = model.variables().at(of.index());
  if (record.codes.size() > most_values)
    raise({.message = in_quotes(record.name) + " has too many values to list"});
  py::list all;
  for (const auto code : record.codes.values()) all.append(object_of(model.decode(of, code)));
  return all;
}

std::string text_in_format(const problem& model, const std::string& name) {
  const std::map<std::string, format> known{{"native", format::native},
                                            {"xcsp3", format::xcsp3},
                                            {"minizinc", format::minizinc},
                                            {"wcsp", format::wcsp}};
  if (!known.contains(name))
    raise({.message = "cannot write the format " + in_quotes(name) +
                      "; there are native, xcsp3, minizinc and wcsp"});
  std::ostringstream text;
  or_raise(write_problem(model, text, known.at(name)));
  return std::move(text).str();
}

void bind_problem(py::module_& module) {
  using owner = std::optional<agent>;
  py::class_<problem>{module, "Problem"}
      .def(py::init())
      .def(py::init<const problem&>())
      .def("is_binary",
           [](const problem& model, variable of) {
             const auto& record = model.variables().at(of.index());
             return record.kind == value_kind::integers && record.codes.min() >= 0 && record.codes.max() <= 1;
           })
      .def("add_agent",
           [](problem& model, std::string name, std::string search) {
             return model.add_agent(std::move(name), std::move(search));
           })
      .def("add_ranges", [](problem& model, std::string name, const ranges& parts,
                            owner of) { return model.add_variable(std::move(name), domain_of(parts), of); })
      .def("add_values", [](problem& model, std::string name, const py::iterable& values,
                            owner of) { return model.add_variable(std::move(name), values_of(values), of); })
      .def("require", [](problem& model, const expression& condition,
                         std::string name) { return model.require(condition, std::move(name)); })
      .def("add_table",
           [](problem& model, std::vector<variable> scope, const py::iterable& rows, bool allowed,
              std::string name) {
             std::vector<std::vector<value>> all;
             for (const auto row : rows) all.push_back(values_of(py::iter(row)));
             return allowed ? model.allow(std::move(scope), all, std::move(name))
                            : model.forbid(std::move(scope), all, std::move(name));
           })
      .def("add_cost", [](problem& model, const expression& amount,
                          std::string name) { model.add_cost(amount, std::move(name)); })
      .def("minimize", [](problem& model, const expression& amount) { model.minimize(amount); })
      .def("maximize", [](problem& model, const expression& amount) { model.maximize(amount); })
      .def("agents",
           [](const problem& model) {
             py::dict all;
             for (std::size_t id = 0; id < model.agents().size(); ++id)
               all[py::str{model.agents()[id].name}] = agent{id};
             return all;
           })
      .def("variables",
           [](const problem& model) {
             py::list all;
             for (const auto& record : model.variables())
               all.append(py::make_tuple(record.name, model.find_variable(record.name),
                                         record.owner && model.owns(*record.owner)
                                             ? std::optional{model.agents()[record.owner->index()].name}
                                             : std::nullopt));
             return all;
           })
      .def("values", values_in)
      .def("parse", [](const problem& model,
                       const std::string& text) { return or_raise(parse_expression(model, text)); })
      .def("spell", [](const problem& model, const expression& formula) { return to_string(model, formula); })
      .def("validate", [](const problem& model) { or_raise(validate(model)); })
      .def("check",
           [](const problem& model, const py::dict& values) {
             or_raise(validate(model));
             return or_raise(check(model, assignment_of(model, values))).broken;
           })
      .def("text", text_in_format);
}

/// With the reader's warnings.
template <class Read>
py::tuple read_with(std::optional<integer> colours, Read read) {
  std::vector<std::string> warnings;
  auto model = or_raise(unlocked([&] { return read(read_options{colours, &warnings}); }));
  return py::make_tuple(std::move(model), warnings);
}

void bind_files(py::module_& module) {
  using std::filesystem::path;
  module.def("read", [](const path& file, std::optional<integer> colours) {
    return read_with(colours, [&](const read_options& chosen) { return read_problem(file, chosen); });
  });
  module.def("parse", [](const std::string& text, std::optional<integer> colours) {
    return read_with(colours,
                     [&](const read_options& chosen) { return parse_problem(text, "<text>", chosen); });
  });
  module.def("write_text",
             [](const path& file, const std::string& text) { or_raise(write_text(file, text)); });
  const auto parts_of = [](party member) {
    return py::make_tuple(member.name, member.addresses, std::move(member.model));
  };
  module.def("read_party", [=](const path& file) {
    return parts_of(or_raise(unlocked([&] { return read_party(file); })));
  });
  module.def("split", [=](const problem& model, std::uint16_t first_port) {
    py::list all;
    for (auto& member : or_raise(split(model, first_port))) all.append(parts_of(std::move(member)));
    return all;
  });
}

void bind_solving(py::module_& module) {
  py::class_<standing_solver, std::shared_ptr<standing_solver>>{module, "Solver"}
      .def(py::init<const problem&, const py::dict&>())
      .def("set_ranges", [](standing_solver& own, variable of,
                            const ranges& parts) { own.engine.set_domain(of, domain_of(parts)); })
      .def("set_values", [](standing_solver& own, variable of,
                            const py::iterable& values) { own.engine.set_values(of, values_of(values)); })
      .def("require", [](standing_solver& own, const expression& condition,
                         std::string name) { return own.engine.require(condition, std::move(name)); })
      .def("retract", [](standing_solver& own, constraint old) { own.engine.retract(old); });
  py::class_<run>{module, "Run"}
      .def_static("of_problem", run::of_problem)
      .def_static("of_party",
                  [](std::string name, std::map<std::string, std::string> addresses, const problem& model,
                     const py::dict& settings, double patience) {
                    return run::of_party({std::move(name), std::move(addresses), model}, settings, patience);
                  })
      .def_static("of_solver", run::of_solver)
      .def("next", &run::next)
      .def("stop", &run::stop)
      .def("close", &run::close);
}

}  // namespace
}  // namespace entente::python

PYBIND11_MODULE(_native, module) {
  using namespace entente::python;
  module.attr("version") = entente::version();
  const py::class_<entente::agent> agents{module, "Agent"};
  const py::class_<entente::variable> variables{module, "Variable"};
  const py::class_<entente::constraint> constraints{module, "Constraint",
                                                    "A handle by which a Solver can retract a constraint."};
  bind_expressions(module);
  bind_problem(module);
  bind_files(module);
  bind_solving(module);
}
