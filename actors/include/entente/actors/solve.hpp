#pragma once

#include <entente/actors/custom_search.hpp>
#include <entente/model/error.hpp>
#include <entente/model/problem.hpp>
#include <entente/model/search_order.hpp>

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

namespace caf {
class actor_system;
}

namespace entente {

enum class goal {
  solve,  ///< One solution; the best one where the problem has an objective or costs.
  all,    ///< Every solution, each passed once to `on_solution`. An objective plays no part.
  count,  ///< The number of solutions. An objective plays no part.
};

enum class status { satisfiable, optimal, unsatisfiable, unknown };

std::string_view to_string(status outcome);

struct statistics {
  /// What gave the answer, so never "auto".
  std::string algorithm;
  std::size_t agents = 0;
  std::uint64_t messages = 0;
  std::map<std::string, std::uint64_t> messages_by_type;
  std::uint64_t checks = 0;
  /// Those of `checks` that COH spent on its samples.
  std::uint64_t sample_checks = 0;
  /// Non-concurrent constraint checks: the longest chain of checks that had to follow each other.
  std::uint64_t nccc = 0;
  double seconds = 0;
};

struct progress {
  statistics stats;
  /// The best so far.
  std::optional<decimal> objective;
  /// As in a `result`.
  std::optional<decimal> bound = {};
  std::optional<double> gap = {};
};

/// Tells an agent to go on with another search. `plan` gives the agents' names.
struct search_swap {
  std::string agent;
  std::string search;
};

/// How connections to other processes are protected. Without a certificate, only loopback is allowed.
struct security {
  /// Turns on mutual TLS. All three are PEM files.
  std::filesystem::path certificate = {};
  /// By default the certificate's name, ending in ".key".
  std::filesystem::path key = {};
  /// By default "ca.pem" beside the certificate.
  std::filesystem::path authority = {};
  /// Allows any address without TLS.
  bool insecure = false;
  /// Refuses a peer whose certificate does not bear its party's name, or a node's host. Otherwise that is a
  /// warning.
  bool check_names = false;
  /// How long a lost link may take to come back.
  std::chrono::duration<double> grace = std::chrono::seconds{5};
};

/// What a party tells its peers.
enum class reveal {
  reasons,  ///< Whatever speeds up the solve: nogoods over sets of values, tables of costs, advice.
  least,    ///< Only yes or no, and its cost, for values that were proposed.
};

/// The callbacks run on the thread that called `solve`, one at a time.
struct options {
  entente::goal goal = goal::solve;
  /// The names are listed by `algorithms`, `searches` and `partitions`.
  std::string algorithm = "auto";
  std::string search = "auto";
  std::string partition = "auto";
  /// The number of blocks for the partitions "metis" and "random". Zero lets them choose.
  std::size_t agents = 0;
  /// Zero means one for each core. With one thread, the same seed gives the same run.
  std::size_t threads = 0;
  std::uint64_t seed = 0;
  std::optional<std::chrono::duration<double>> time_limit = {};
  /// A request to stop ends the solve as the time limit does.
  std::stop_token cancel = {};
  /// Called about ten times a second.
  std::function<void(const progress&)> on_progress = {};
  /// Called with each solution that is listed, or is better than the last. Returning false ends the solve.
  std::function<bool(const assignment&, const std::optional<decimal>& objective)> on_solution = {};
  /// Called about ten times a second. An agent that counts or lists swaps when its context next changes.
  std::function<std::vector<search_swap>(const progress&)> steer = {};
  /// Searches of the application's own, by names that `search` and the agents can then use.
  std::map<std::string, custom_search, std::less<>> custom_searches = {};
  /// Bytes that the agents together may spend on cached answers, learned nogoods and tables of costs.
  std::size_t memory_budget = std::size_t{512} << 20U;
  /// Where there is no solution, fills `result::conflict`.
  bool explain = false;
  /// Fills `result::recording`.
  bool record = false;
  /// The agents run on these workers, each given as "HOST:PORT".
  std::vector<std::string> nodes = {};
  entente::security security = {};
  /// The agents run on this system's threads, which must not include the calling one.
  caf::actor_system* system = nullptr;
  /// An optimisation ends once `result::gap` is at most this many percent.
  std::optional<double> gap = {};
  /// A value for each variable, to begin from. An optimisation returns nothing worse, if it is a solution.
  std::optional<assignment> start = {};
  /// For "dsa", "mgm", "max-sum" and "lns". Zero means until the time limit, or 1,000 without one.
  std::uint64_t rounds = 0;
  /// Only for a party.
  entente::reveal reveal = reveal::reasons;
  /// Only an agent in this process that has the whole problem follows it, with the search "mac".
  search_order order = {};
};

struct conflicting_constraint {
  constraint which;
  /// Its name, or else its text.
  std::string name;
  /// The owners of its variables.
  std::vector<std::string> agents;
};

/// What a party told one peer, also for that peer to pass on.
struct disclosure {
  struct some_values {
    /// Empty if there are more than 10,000.
    std::vector<value> values;
    std::uint64_t count = 0;
  };
  using values_by_variable = std::map<std::string, some_values>;

  /// The values that it said lead to no solution, alone or together with others.
  values_by_variable ruled_out;
  /// Under `reveal::least`: its own values that it went on from, since it or another had refused them.
  values_by_variable passed_over;
  std::uint64_t nogoods = 0;
  /// Each cell of a table counts.
  std::uint64_t costs = 0;
};

struct recording;

struct result {
  /// An optimisation that is cut short is `satisfiable` with its best solution; a count is `unknown`.
  entente::status status = status::unknown;
  /// It has passed `check`.
  std::optional<assignment> solution;
  std::optional<decimal> objective;
  /// In decimal digits, as it can be of any size. Only for a listing or a count that was completed.
  std::optional<std::string> solutions;
  statistics stats;
  /// These cannot all hold. Leaving out any one lets the others, unless the time ran out first.
  std::vector<conflicting_constraint> conflict;
  bool conflict_is_minimal = false;
  /// The nodes, or the parties, that the solve had to do without, each with the reason.
  std::vector<std::string> lost_nodes;
  std::shared_ptr<const entente::recording> recording;
  /// In an optimisation, it is proved that no solution is better. It is the objective where that is optimal.
  std::optional<decimal> bound = {};
  /// The distance between objective and bound, in percent of the objective. Empty if that alone is zero.
  std::optional<double> gap = {};
  /// What was read leniently or passed over, each with its place.
  std::vector<std::string> warnings = {};
  /// Only for a party, by its peers' names.
  std::map<std::string, disclosure> disclosed = {};
};

expected<result> solve(const problem& model, const options& chosen = {});

struct choice {
  std::string_view name;
  std::string_view summary;
};

std::vector<choice> algorithms();
std::vector<choice> searches();
std::vector<choice> partitions();

}  // namespace entente
