// Standard output, as the FlatZinc specification has it. Any thread may call these.
#pragma once

#include <entente/actors/solve.hpp>
#include <entente/detail/flatzinc.hpp>

#include <mutex>
#include <unordered_set>

namespace entente::minizinc {

struct reporting {
  /// Each better solution of an optimisation, and not only the last.
  bool shows_intermediate = false;
  /// Zero means any number.
  std::uint64_t most_solutions = 0;
  bool shows_statistics = false;
};

class solution_stream {
public:
  explicit solution_stream(reporting wanted) : wanted_{wanted} {}

  /// It outlives the stream.
  void begin(const flatzinc::program& solved);
  /// Returns whether more are wanted.
  bool take(const assignment& values, const std::optional<decimal>& objective);
  void take(const progress& now);
  /// Prints the rest, and exits. Without an outcome, the search was cut short.
  [[noreturn]] void finish(const result* outcome);
  [[noreturn]] void fail(const error& fault);

private:
  [[nodiscard]] std::string text_of(const assignment& values) const;
  [[nodiscard]] std::string_view verdict_on(const result* outcome) const;
  [[nodiscard]] std::string statistics_text() const;
  [[nodiscard]] double seconds() const;
  void print_held();

  reporting wanted_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  const flatzinc::program* solved_ = nullptr;
  double reading_seconds_ = 0;
  std::uint64_t solutions_ = 0;
  std::optional<assignment> held_;
  /// Only where two solutions can look alike, since they differ in variables that are not shown.
  std::optional<std::unordered_set<std::string>> shown_;
  progress known_;
};

}  // namespace entente::minizinc
