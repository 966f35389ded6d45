// Problems as files. Link `entente::formats` to use these.
#pragma once

#include <entente/model/error.hpp>
#include <entente/model/party.hpp>

#include <filesystem>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace entente {

struct read_options {
  /// For a DIMACS graph, the number of colours. Without it they are minimised.
  std::optional<integer> colours = {};
  /// What was read leniently or passed over is added here, each with its file and line. Some of it bears on
  /// the answer, such as rounded costs, so show it to the user.
  std::vector<std::string>* warnings = nullptr;
};

/// Reads a file, or standard input for "-". Its format and compression are told from its content.
/// The problem is not validated, but its parts know their lines, so `validate` and `solve` can name them.
expected<problem> read_problem(const std::filesystem::path& file, const read_options& options = {});

/// The same for a file that is already in memory. Errors name `source_name` as their file.
expected<problem> parse_problem(std::string_view content, const std::string& source_name,
                                const read_options& options = {});

enum class format { native, xcsp3, minizinc, wcsp };

/// Writes a file with the same solutions. Only the native format knows agents, and the others hold symbols
/// and decimals as integers. A problem that is invalid or that the format cannot express is refused, and
/// nothing is written.
expected<void> write_problem(const problem& model, std::ostream& out, format kind);

/// A party file. Like a problem, it is not validated.
expected<party> read_party(const std::filesystem::path& file);
expected<void> write_party(const party& member, std::ostream& out);

// For an application's own files.

/// The file as UTF-8 with plain line ends, unpacked and decoded as a problem file is. A byte in an unknown
/// encoding becomes U+FFFD.
expected<std::string> read_text(const std::filesystem::path& file);

/// Replaces the file with the whole text, or else leaves it as it was. A link stays a link. A pipe, a device
/// or an open descriptor such as /dev/stdout gets the text after what it has.
expected<void> write_text(const std::filesystem::path& file, std::string_view text);

/// YAML or JSON as a tree. Scalars stay text, and a repeated key is an error.
struct document {
  enum class kind { nothing, scalar, list, map };

  kind shape = kind::nothing;
  std::string text = {};
  position where = {};
  /// A list's items, or a map's values.
  std::vector<document> items = {};
  /// A map's keys.
  std::vector<document> keys = {};
};

expected<document> read_document(const std::filesystem::path& file);

}  // namespace entente
