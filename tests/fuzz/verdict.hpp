#pragma once

#include <entente/model/failure.hpp>

#include <cstdio>
#include <cstdlib>

namespace entente::testing {

/// Whether `work` ended without an error. An internal one is a finding.
template <class Work>
bool is_accepted(Work work) {
  const auto outcome = guarded(work);
  if (outcome || outcome.error().kind != error_kind::internal) return outcome.has_value();
  std::fprintf(stderr, "%s\n", outcome.error().message.c_str());
  std::abort();
}

}  // namespace entente::testing
