// The linear part of an engine, read back for reasoning about the objective.
#pragma once

#include "mac/compile/builder.hpp"

namespace entente::search::mac {

/// The sum is at most 0, or is 0.
struct linear_row {
  form sum;
  bool is_equality = false;
};

/// Adds that the sum is at most 0. Where the last row says the opposite, that becomes an equality instead.
void append_row(std::vector<linear_row>& rows, form sum);

/// The sums and precedences that hold without a condition.
std::vector<linear_row> linear_rows(const propagation_engine& engine);

/// The same sum, where each variable that an equality defines as a sum of narrower ones is replaced by that.
form expanded(form sum, const propagation_engine& engine);

/// At least the absolute value of the sum, and of each part of it.
double magnitude_of(const form& sum, const store& domains);

}  // namespace entente::search::mac
