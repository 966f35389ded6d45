#pragma once

#include <entente/model/domain.hpp>
#include <entente/model/error.hpp>
#include <entente/model/expression.hpp>
#include <entente/model/value.hpp>

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <variant>
#include <vector>

namespace entente {

/// A handle that `problem::add_agent` gave out.
class agent {
public:
  explicit agent(std::size_t index) : index_{static_cast<std::uint32_t>(index)} {}
  /// Its place in `problem::agents`.
  [[nodiscard]] std::uint32_t index() const { return index_; }

private:
  friend class problem;

  std::uint32_t index_;
  std::uint32_t stamp_ = 0;
};

/// A handle that `problem::require` gave out.
class constraint {
public:
  explicit constraint(std::size_t index) : index_{static_cast<std::uint32_t>(index)} {}
  /// Its place in `problem::constraints`.
  [[nodiscard]] std::uint32_t index() const { return index_; }

private:
  friend class problem;

  std::uint32_t index_;
  std::uint32_t stamp_ = 0;
};

/// What an item was called, and where it stood, for messages about it.
struct label {
  std::string name = {};
  std::string text = {};
  position where = {};

  label() = default;
  label(const char* title) : name{title != nullptr ? title : ""} {}
  label(std::string title, std::string source = {}, position place = {})
      : name{std::move(title)}, text{std::move(source)}, where{place} {}
};

struct agent_record {
  std::string name;
  /// The strategy for this agent's block. Empty leaves the choice to the solve's options.
  std::string search = {};
  position where = {};
};

enum class value_kind { integers, decimals, symbols };

/// A variable's values are held as integer codes: an integer is its own code, a decimal's is its units at
/// `places`, and a symbol's is its place in `problem::symbols`.
struct variable_record {
  std::string name;
  domain codes;
  value_kind kind = value_kind::integers;
  int places = 0;
  std::optional<agent> owner = {};
  position where = {};
};

/// Rows of codes that a scope may take, or may not.
struct table {
  /// A cell that matches every value.
  static constexpr integer any = INT64_MIN;

  std::vector<variable> scope;
  /// Row after row. Many tables can share them.
  std::shared_ptr<const std::vector<integer>> cells;
  bool allowed = true;
};

/// An application's own test. Several threads may call it at once, and it must always answer the same.
struct predicate {
  std::vector<variable> scope;
  std::function<bool(std::span<const value>)> accepts;
};

struct constraint_record {
  std::variant<expression, table, predicate> body;
  label about;
};

struct cost_record {
  expression amount;
  label about;
};

enum class direction { minimize, maximize };

struct objective_record {
  direction sense = direction::minimize;
  expression amount;
  position where = {};
};

/// A problem as plain data. Building one never fails: `validate` and `solve` report what is wrong with it.
class problem {
public:
  agent add_agent(std::string name, std::string search = {}, position where = {});

  variable add_variable(std::string name, domain values, std::optional<agent> owner = {},
                        position where = {});
  /// Numbers or symbols, but not both. One number with a point, even 2.0, makes it a decimal variable.
  variable add_variable(std::string name, const std::vector<value>& values, std::optional<agent> owner = {},
                        position where = {});
  variable add_variable(std::string name, std::initializer_list<value> values,
                        std::optional<agent> owner = {}, position where = {});
  variable add_variable(std::string name, const grid& values, std::optional<agent> owner = {},
                        position where = {});

  constraint require(expression condition, label about = {});
  constraint require(table rows, label about = {});
  constraint require(std::vector<variable> scope, std::function<bool(std::span<const value>)> accepts,
                     label about = {});
  /// The scope takes one of these rows.
  constraint allow(std::vector<variable> scope, const std::vector<std::vector<value>>& rows,
                   label about = {});
  /// The scope takes none of these rows.
  constraint forbid(std::vector<variable> scope, const std::vector<std::vector<value>>& rows,
                    label about = {});

  /// Gives a variable other codes. For an integer variable, those are its values.
  void set_codes(variable of, domain codes);
  void replace(constraint old, constraint_record fresh);

  /// A soft constraint. Costs are added to an objective that is minimised, and taken from one that is
  /// maximised. Without an objective, their sum is minimised.
  void add_cost(expression amount, label about = {});
  /// Each replaces an earlier objective.
  void minimize(expression amount, position where = {});
  void maximize(expression amount, position where = {});

  /// Solutions that differ only in variables that no constraint or cost mentions are then counted and
  /// listed as one. That is XCSP3's convention.
  void ignore_unused_variables() { ignores_unused_variables_ = true; }
  [[nodiscard]] bool ignores_unused_variables() const { return ignores_unused_variables_; }

  /// Says that some hard constraints stand for costs that were too large to count. A solution and an optimum
  /// then hold of the original, but `solve` says `unknown` for a refutation, a count and a listing.
  void mark_forbidden_penalties() { forbids_penalties_ = true; }
  [[nodiscard]] bool forbids_penalties() const { return forbids_penalties_; }

  /// The file that errors about this problem name.
  void set_source(std::string file) { source_ = std::move(file); }
  [[nodiscard]] const std::string& source() const { return source_; }

  [[nodiscard]] const std::vector<agent_record>& agents() const { return agents_; }
  [[nodiscard]] const std::vector<variable_record>& variables() const { return variables_; }
  [[nodiscard]] const std::vector<constraint_record>& constraints() const { return constraints_; }
  [[nodiscard]] const std::vector<cost_record>& costs() const { return costs_; }
  [[nodiscard]] const std::optional<objective_record>& objective() const { return objective_; }
  [[nodiscard]] const std::vector<std::string>& symbols() const { return symbols_; }
  [[nodiscard]] bool optimises() const { return objective_ || !costs_.empty(); }
  /// The first misuse of the functions above that left no record to validate.
  [[nodiscard]] const std::optional<error>& misuse() const { return misuse_; }

  /// False for a default handle, and for another problem's.
  [[nodiscard]] bool owns(variable item) const;
  [[nodiscard]] bool owns(agent item) const;
  [[nodiscard]] bool owns(constraint item) const;
  /// The same for a variable in an expression.
  [[nodiscard]] bool owns(const detail::node& leaf) const;

  [[nodiscard]] std::optional<variable> find_variable(std::string_view name) const;
  [[nodiscard]] std::optional<integer> find_symbol(std::string_view symbol) const;
  /// The code that stands for `item` in that variable's tables, if it has one. It may be outside the domain.
  [[nodiscard]] std::optional<integer> encode(variable of, const value& item) const;
  /// The empty symbol where the variable is not this problem's, or the code stands for no symbol.
  [[nodiscard]] value decode(variable of, integer code) const;

private:
  friend class assignment;

  variable add(variable_record record);
  constraint add(constraint_record record);
  constraint add_table(std::vector<variable> scope, const std::vector<std::vector<value>>& rows, bool allowed,
                       label about);
  void note_misuse(std::string message, position where);

  std::string source_;
  std::vector<agent_record> agents_;
  std::vector<variable_record> variables_;
  std::vector<constraint_record> constraints_;
  std::vector<cost_record> costs_;
  std::optional<objective_record> objective_;
  std::vector<std::string> symbols_;
  std::unordered_map<std::string, variable> variable_by_name_;
  std::unordered_map<std::string, integer> symbol_codes_;
  std::optional<error> misuse_;
  bool ignores_unused_variables_ = false, forbids_penalties_ = false;
  std::vector<std::uint32_t> agent_stamps_, variable_stamps_, constraint_stamps_;
};

/// A value for each variable of a problem.
class assignment {
public:
  assignment() = default;
  /// In the order of `problem::variables`.
  explicit assignment(std::vector<value> values) : values_{std::move(values)} {}
  /// One that can tell the problem's variables from those of others.
  explicit assignment(const problem& model, std::vector<value> values)
      : values_{std::move(values)}, stamps_{model.variable_stamps_} {}

  [[nodiscard]] bool contains(variable item) const;
  /// The empty symbol, which equals no number, for a variable that it does not contain.
  [[nodiscard]] const value& operator[](variable of) const;
  [[nodiscard]] const std::vector<value>& values() const { return values_; }

private:
  std::vector<value> values_;
  std::vector<std::uint32_t> stamps_;
};

}  // namespace entente
