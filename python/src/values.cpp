#include "values.hpp"

#include <unistd.h>

namespace entente::python {
namespace {

/// A message may quote a part of a file, in any encoding.
py::object text_of(const std::string& bytes) {
  return py::reinterpret_steal<py::object>(PyUnicode_DecodeUTF8(bytes.c_str(), std::ssize(bytes), "replace"));
}

py::dict dict_of(const statistics& stats) {
  using namespace py::literals;
  return py::dict{"algorithm"_a = stats.algorithm, "agents"_a = stats.agents, "messages"_a = stats.messages,
                  "checks"_a = stats.checks,       "nccc"_a = stats.nccc,     "seconds"_a = stats.seconds};
}

py::dict dict_of(const disclosure::values_by_variable& told) {
  py::dict all;
  for (const auto& [name, some] : told) {
    py::list values;
    for (const auto& each : some.values) values.append(object_of(each));
    all[py::str{name}] = py::make_tuple(some.count, values);
  }
  return all;
}

}  // namespace

value value_of(py::handle item) {
  if (py::isinstance<py::str>(item)) return item.cast<std::string>();
  if (PyIndex_Check(item.ptr()) != 0) {
    int excess = 0;
    const auto number = PyLong_AsLongLongAndOverflow(item.ptr(), &excess);
    if (PyErr_Occurred() != nullptr) throw py::error_already_set{};
    if (excess == 0 && number >= -largest_integer && number <= largest_integer) return number;
    raise({.message = "an integer is beyond the limit of 10^18"});
  }
  if (!py::isinstance<py::float_>(item) &&
      !py::isinstance(item, py::module_::import("decimal").attr("Decimal")))
    throw py::type_error{"a value is an int, a float, a Decimal or a str, not " +
                         py::str{item.get_type().attr("__name__")}.cast<std::string>()};
  // A float's text is its shortest spelling.
  const auto text = py::str{item}.cast<std::string>();
  const auto number = decimal::parse(text);
  if (!number) raise({.message = in_quotes(text) + " is not a finite number of up to 18 digits"});
  return value::with_point(*number);
}

std::vector<value> values_of(const py::iterable& items) {
  std::vector<value> all;
  for (const auto item : items) all.push_back(value_of(item));
  return all;
}

py::object object_of(const value& item) {
  if (item.is_symbol()) return text_of(std::string{item.as_symbol()});
  if (!item.has_point()) return py::int_{item.as_integer()};
  return py::float_{py::str{to_string(item.as_decimal())}};
}

py::object object_of(const std::optional<decimal>& number) {
  if (!number) return py::none{};
  const auto whole = number->units_at(0);
  return object_of(whole ? value{*whole} : value{*number});
}

py::dict dict_of(const problem& model, const assignment& values) {
  py::dict all;
  for (std::size_t id = 0; id < values.values().size(); ++id)
    all[text_of(model.variables()[id].name)] = object_of(values.values()[id]);
  return all;
}

assignment assignment_of(const problem& model, const py::dict& values) {
  std::vector<value> all;
  all.reserve(model.variables().size());
  for (const auto& record : model.variables()) {
    if (!values.contains(record.name)) raise({.message = "there is no value for " + in_quotes(record.name)});
    all.push_back(value_of(values[py::str{record.name}]));
  }
  for (const auto& [name, item] : values)
    if (const auto text = py::str{name}.cast<std::string>(); !model.find_variable(text))
      raise({.message = "there is a value for " + in_quotes(text) + ", which is no variable"});
  return assignment{model, std::move(all)};
}

py::dict dict_of(const progress& now) {
  using namespace py::literals;
  return py::dict{"stats"_a = dict_of(now.stats), "objective"_a = object_of(now.objective),
                  "bound"_a = object_of(now.bound), "gap"_a = now.gap};
}

py::dict dict_of(const problem& model, const result& outcome) {
  using namespace py::literals;
  auto all = dict_of(progress{outcome.stats, outcome.objective, outcome.bound, outcome.gap});
  py::list conflict;
  for (const auto& each : outcome.conflict) conflict.append(py::make_tuple(text_of(each.name), each.agents));
  py::dict disclosed;
  for (const auto& [peer, told] : outcome.disclosed)
    disclosed[py::str{peer}] =
        py::dict{"ruled_out"_a = dict_of(told.ruled_out), "passed_over"_a = dict_of(told.passed_over),
                 "nogoods"_a = told.nogoods, "costs"_a = told.costs};
  all["status"] = to_string(outcome.status);
  all["solution"] = outcome.solution ? py::object{dict_of(model, *outcome.solution)} : py::none{};
  all["solutions"] = outcome.solutions;
  all["conflict"] = conflict;
  all["conflict_is_minimal"] = outcome.conflict_is_minimal;
  all["lost_nodes"] = outcome.lost_nodes;
  all["warnings"] = outcome.warnings;
  all["disclosed"] = disclosed;
  return all;
}

// An interpreter that is shutting down ends a daemon thread here by unwinding it, which would abort the
// process.
unlocking::~unlocking() {
  try {
    PyEval_RestoreThread(state_);
  } catch (...) {
    for (;;) pause();
  }
}

void raise(const error& fault) {
  const auto* name = fault.kind == error_kind::bad_input          ? "InputError"
                     : fault.kind == error_kind::unreachable      ? "Unreachable"
                     : fault.kind == error_kind::out_of_resources ? "OutOfResources"
                                                                  : "Error";
  const auto type = py::module_::import("entente.errors").attr(name);
  const auto raised =
      type(text_of(to_string(fault)), text_of(fault.file), fault.where.line, fault.where.column);
  PyErr_SetObject(type.ptr(), raised.ptr());
  throw py::error_already_set{};
}

}  // namespace entente::python
