// What is left of a constraint once some of its variables are fixed. The less that depends on their values,
// the more often a component is found in the cache: of a sum, only the subtotal matters.
#pragma once

#include "mac/counting/block_domains.hpp"

#include <memory>

namespace entente::search::mac {

struct partial_assignment {
  block_domains domains;
  /// For each variable. An open one has no value yet, and its place in `values` is free for trials.
  std::vector<std::uint8_t> is_open = {};
  std::vector<integer> values = {};
  /// Bytes that the constraints may still take to remember verdicts.
  std::size_t room_for_verdicts = 0;
  std::uint64_t checks = 0;
};

enum class standing : std::uint8_t { violated, entailed, undecided };

class residual {
public:
  /// The constraint outlives it.
  explicit residual(const relation& constraint) : constraint_{constraint} {}
  residual(const residual&) = delete;
  residual& operator=(const residual&) = delete;
  virtual ~residual() = default;

  /// It may be `undecided` whenever a variable is open. The engine is not trusted to have checked anything.
  virtual standing examine(partial_assignment& now);
  /// Where an undecided constraint has the same variables open and gives the same bytes, it allows the same
  /// values for them.
  virtual void describe(const partial_assignment& now, std::string& key);

protected:
  [[nodiscard]] const std::vector<variable_id>& scope() const { return constraint_.scope; }

private:
  enum class verdict : std::uint8_t { untested, holds, fails };

  bool holds(partial_assignment& now);
  bool test(partial_assignment& now) const;

  const relation& constraint_;
  /// For each tuple within the declared bounds, or empty.
  std::vector<verdict> verdicts_;
};

std::unique_ptr<residual> make_residual(const relation& constraint);

/// One term of a sum: `weight * formula`.
struct summand {
  integer weight;
  term formula;

  [[nodiscard]] bool is_linear() const {
    return formula.code() == op::variable || formula.code() == op::constant;
  }
};

/// The left side of a comparison less its right side. Empty for any other constraint.
std::vector<summand> summands_of(const relation& constraint);

}  // namespace entente::search::mac
