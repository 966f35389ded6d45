// A FlatZinc file with what a solver for MiniZinc needs beside the problem.
#pragma once

#include <entente/formats.hpp>
#include <entente/model/search_order.hpp>

namespace entente::flatzinc {

struct output {
  std::string name;
  bool is_boolean = false;
  /// None for a single variable.
  std::vector<interval> index_sets;
  std::vector<std::variant<integer, variable>> items;
};

struct program {
  problem model;
  std::vector<output> outputs;
  std::vector<search_phase> phases;
  /// The first variable, if any, whose assumed bounds may have cut off a better solution.
  std::optional<variable> unbounded;
  /// An objective that is the best even so.
  std::optional<integer> ideal;
  std::vector<std::string> warnings;
};

expected<program> read_program(const std::filesystem::path& file);

}  // namespace entente::flatzinc
