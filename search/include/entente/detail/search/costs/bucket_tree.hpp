// The frame of bucket elimination (Dechter, 1999) for one block: an order of its own variables, the bucket of
// each function, and the pseudo-tree that the order gives.
//
// A variable that a hard constraint makes a function of another is tied to it, and has no bucket: every
// function reads it through that other one. The copies of a meeting thus count once in the width. A tie that
// follows between two other agents' variables is handed to the parent, who must enforce it.
#pragma once

#include <entente/detail/model/interruption.hpp>
#include <entente/detail/search/costs/combiner.hpp>

#include <atomic>

namespace entente::search::costs {

/// What a subtree tells its parent once.
struct outline {
  /// Hard constraints on pairs.
  std::vector<factor> ties = {};
  /// Of the tables that exact elimination would send.
  std::vector<std::vector<variable_id>> exact_scopes = {};
};

struct subtree_below {
  std::vector<variable_id> separator;
  outline told;
};

class bucket_tree {
public:
  /// The own variables that are not tied come first, in the order of elimination. Then come the root, whose
  /// bucket has the functions on other agents' variables alone, and a leaf for each subtree.
  using node_id = std::uint32_t;

  struct node {
    variable_id variable = no_variable;
    node_id parent = 0;
    std::vector<node_id> children = {};
    /// Places in `functions`.
    std::vector<std::uint32_t> bucket = {};
    /// The variables above that its subproblem depends on. Empty where caching by them would not pay.
    std::optional<std::vector<variable_id>> cache_key = {};
  };

  /// The variables after the first `own_count` are other agents', with their owners' `depths`. It tries so
  /// many orders. It throws `interrupted` soon after `halt` is set.
  bucket_tree(cost_network network, std::size_t own_count, std::span<const std::uint32_t> depths,
              std::vector<subtree_below> subtrees, std::uint64_t seed, std::size_t tries,
              const std::atomic<bool>* halt = nullptr);
  bucket_tree(const bucket_tree&) = delete;

  [[nodiscard]] std::span<const value_id> sizes() const { return network_.sizes; }
  [[nodiscard]] std::size_t own_count() const { return own_count_; }
  [[nodiscard]] integer offset() const { return network_.offset; }
  [[nodiscard]] const std::vector<operand>& functions() const { return functions_; }
  /// Of the function at this place, before any substitution.
  [[nodiscard]] const std::vector<variable_id>& scope_of(std::size_t function) const;

  [[nodiscard]] const std::vector<node>& nodes() const { return nodes_; }
  [[nodiscard]] node_id root() const { return root_; }
  [[nodiscard]] node_id leaf(std::size_t subtree) const { return root_ + 1 + static_cast<node_id>(subtree); }
  /// A variable's node, or for another agent's a number from the root's up that grows with its height.
  [[nodiscard]] node_id position(variable_id id) const { return positions_[id]; }
  [[nodiscard]] node_id bucket_of(const operand& function) const;
  /// Its variables, each once, by their positions.
  [[nodiscard]] std::vector<variable_id> variables_of(const operand& function) const;
  void sort_by_position(std::vector<variable_id>& ids) const;

  /// How a variable is read: through the one that it is tied to, or as itself.
  [[nodiscard]] axis source_of(variable_id id) const {
    return {sources_[id], 0, images_[id].empty() ? nullptr : images_[id].data()};
  }
  [[nodiscard]] operand view(std::span<const variable_id> scope, const cost* cells) const;
  /// Gives the tied variables their values.
  void complete(std::span<value_id> values) const;
  /// The sum of all functions, without the offset.
  [[nodiscard]] cost cost_of(std::span<const value_id> values) const;

  /// For the parent.
  [[nodiscard]] outline make_outline() const;
  /// Of the tables that exact elimination makes here.
  [[nodiscard]] double exact_cells() const { return exact_cells_; }

private:
  void find_ties(std::span<const std::uint32_t> depths);
  [[nodiscard]] std::vector<value_id> images_under(const operand& pair, variable_id from,
                                                   variable_id to) const;
  void tie(variable_id tied, variable_id source, const std::vector<value_id>& images,
           std::vector<std::vector<variable_id>>& followers);
  [[nodiscard]] std::vector<variable_id> sources_of(std::vector<variable_id> ids) const;
  void choose_order(std::span<const std::uint32_t> depths, const std::vector<subtree_below>& subtrees,
                    std::uint64_t seed, std::size_t tries, const interruption& stop);
  void build_tree(const std::vector<subtree_below>& subtrees, const interruption& stop);
  void measure_exact(const std::vector<subtree_below>& subtrees, const interruption& stop);

  cost_network network_;
  std::size_t own_count_;
  /// For each variable, the one that decides it, and its value for each of that one's if they differ.
  std::vector<variable_id> sources_;
  std::vector<std::vector<value_id>> images_;
  /// The tables, and then the formulas.
  std::vector<operand> functions_;
  std::vector<node_id> positions_;
  std::vector<node> nodes_;
  node_id root_ = 0;
  std::vector<std::vector<variable_id>> exact_scopes_;
  double exact_cells_ = 0;
};

}  // namespace entente::search::costs
