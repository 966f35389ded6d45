// Problems as files. Link `entente::formats` to use these.
#pragma once

#include <entente/model/error.hpp>
#include <entente/model/problem.hpp>

#include <filesystem>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>

namespace entente {

struct read_options {
  /// For a DIMACS graph, the number of colours. Without it they are minimised.
  std::optional<integer> colours = {};
};

/// Reads a file, or standard input for "-". Its format and compression are told from its content.
/// The problem is not validated, but its parts know their lines, so `validate` and `solve` can name them.
expected<problem> read_problem(const std::filesystem::path& file, const read_options& options = {});

/// The same for a file that is already in memory. Errors name `source_name` as their file.
expected<problem> parse_problem(std::string_view content, std::string source_name,
                                const read_options& options = {});

enum class format { native, xcsp3, minizinc };

/// Writes a file with the same solutions. XCSP3 and MiniZinc know no agents, and hold symbols and decimals
/// as integers. A problem that is invalid or that the format cannot express is refused, and nothing is
/// written.
expected<void> write_problem(const problem& model, std::ostream& out, format kind);

}  // namespace entente
