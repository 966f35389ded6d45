// Most of a large file is rows of integers, which libyaml reads at an event for each number and bracket. So a
// table that ends its line is lifted out of the text beforehand, and leaves `[]` behind.
//
// Text that only looks like a table, say in a comment, is never handed over. The caller then reads the
// original instead, so lifting cannot change what a file means.
#pragma once

#include "yaml_tree.hpp"

namespace entente::formats {

class lifted_tables {
public:
  explicit lifted_tables(std::string_view text);

  /// The text without the tables. Everything before them on a line keeps its place.
  [[nodiscard]] const std::string& rest() const { return rest_; }
  /// Gives a sequence its rows, if the next table stood there.
  void hand_over(yaml_node& sequence);
  [[nodiscard]] bool is_spent() const { return next_ == tables_.size(); }

private:
  struct lifted {
    position where;
    std::shared_ptr<std::vector<integer>> cells;
    std::size_t width = 0;
  };

  /// Returns the length of the table at the start of the text, or 0.
  std::size_t scan(std::string_view text, lifted& found);

  std::string rest_;
  std::vector<lifted> tables_;
  std::size_t next_ = 0;
  std::vector<integer> cells_;
};

}  // namespace entente::formats
