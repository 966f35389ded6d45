// The results that a party has checked and confirmed, as in a two-phase commit (Gray, 1978).
//
// Invariant: a party reports a result only if it knows that all have confirmed it, and that not all will ever
// confirm a later one. So no two report different ones.
#pragma once

#include "wire/party_frames.hpp"

#include <algorithm>
#include <deque>

namespace entente::actors::parties {

class confirmed_results {
public:
  struct entry {
    wire::verdict verdict;
    result outcome;
  };

  void add(entry latest) {
    all_.push_back(std::move(latest));
    is_in_doubt_ = true;
  }

  /// All have confirmed it, so nobody will report an earlier one. Returns null unless this party has.
  const entry* commit(const wire::verdict& reached) {
    const auto found = std::ranges::find(all_, reached, &entry::verdict);
    if (found == all_.end()) return nullptr;
    all_.erase(all_.begin(), found);
    is_in_doubt_ = all_.size() > 1;
    return &all_.front();
  }

  [[nodiscard]] bool has_answer() const {
    return std::ranges::any_of(all_,
                               [](const entry& each) { return each.verdict.status != status::unknown; });
  }
  /// It cannot tell whether all have confirmed its latest.
  [[nodiscard]] bool is_in_doubt() const { return is_in_doubt_; }
  /// What it may report if it confirms no more, or null.
  [[nodiscard]] const entry* agreed() const { return all_.empty() || is_in_doubt_ ? nullptr : &all_.front(); }

private:
  std::deque<entry> all_;
  bool is_in_doubt_ = false;
};

}  // namespace entente::actors::parties
