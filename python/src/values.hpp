// Values, errors and results, as plain Python objects.
#pragma once

#include <entente/entente.hpp>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace entente::python {

namespace py = pybind11;

/// From an int, a float, a decimal.Decimal or a str.
value value_of(py::handle item);
std::vector<value> values_of(const py::iterable& items);
/// An int, a float or a str.
py::object object_of(const value& item);
py::object object_of(const std::optional<decimal>& number);

/// By the variables' names.
py::dict dict_of(const problem& model, const assignment& values);
assignment assignment_of(const problem& model, const py::dict& values);
py::dict dict_of(const progress& now);
py::dict dict_of(const problem& model, const result& outcome);

/// Raises the exception of `entente.errors` for its kind.
[[noreturn]] void raise(const error& fault);

template <class T>
T or_raise(expected<T> outcome) {
  if (!outcome) raise(outcome.error());
  if constexpr (!std::is_void_v<T>) return std::move(*outcome);
}

/// While it lives, other threads have the interpreter's lock.
class unlocking {
public:
  unlocking() = default;
  unlocking(const unlocking&) = delete;
  unlocking& operator=(const unlocking&) = delete;
  ~unlocking();

private:
  PyThreadState* state_ = PyEval_SaveThread();
};

template <class Work>
auto unlocked(Work work) {
  const unlocking others_may_run;
  return work();
}

}  // namespace entente::python
