// What a reader passed over or read leniently.
#pragma once

#include <entente/model/error.hpp>

#include <string>
#include <vector>

namespace entente::formats {

class warnings {
public:
  explicit warnings(std::string file) : file_{std::move(file)} {}

  void add(std::string message, position where) {
    constexpr std::size_t most_shown = 100;
    if (texts_.size() < most_shown) {
      texts_.push_back(to_string(error{.message = std::move(message), .file = file_, .where = where}));
    } else {
      ++unshown_;
    }
  }

  /// For what bears on the answer, which a flood of small matters must not hide.
  void add_first(std::string message, position where) {
    texts_.insert(texts_.begin(),
                  to_string(error{.message = std::move(message), .file = file_, .where = where}));
  }

  void append_to(std::vector<std::string>& all) const {
    all.insert(all.end(), texts_.begin(), texts_.end());
    if (unshown_ > 0)
      all.push_back(file_ + ": further warnings that are not shown: " + std::to_string(unshown_));
  }

private:
  std::string file_;
  std::vector<std::string> texts_;
  std::size_t unshown_ = 0;
};

}  // namespace entente::formats
