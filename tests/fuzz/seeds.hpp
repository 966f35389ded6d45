// What each fuzzer defines. seeds.cpp joins that to libFuzzer, or without it to a plain run of the seeds.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace entente::testing {

/// Inputs that are all accepted.
std::vector<std::string> seeds();

/// Returns whether the input was accepted. A refusal is no finding; an internal error aborts.
bool try_input(std::string_view input);

// Several frames make one input, each after two bytes of length.
void append_frame(std::string& input, const std::string& frame);
std::string_view take_frame(std::string_view& input);

}  // namespace entente::testing
