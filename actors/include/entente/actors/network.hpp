// Solving across machines. For workers, see also `options::nodes`.
#pragma once

#include <entente/actors/solve.hpp>
#include <entente/model/party.hpp>

namespace entente {

struct node_options {
  /// "HOST:PORT". With port 0 the system chooses one.
  std::string listen;
  entente::security security = {};
  /// Zero means one for each core.
  std::size_t threads = 0;
  std::stop_token cancel = {};
  /// Called once, with the address, when the node is ready.
  std::function<void(const std::string&)> on_listening = {};
  /// Called with each fault of a caller's. The node goes on.
  std::function<void(const std::string&)> on_fault = {};
};

/// Runs other processes' agents, one solve after another and side by side, until it is cancelled.
expected<void> serve(const node_options& chosen);

/// Takes part in a solve with the party's peers, waiting up to `patience` for them to start.
///
/// The algorithm is "dts" (also for "auto"), "afc-tree", "afc-ng", "dpop", "dsa", "mgm", "max-sum" or "lns",
/// and the goal `solve` or `count`. The solution has a value for each variable of the party's model; the
/// objective and the count are the whole problem's. Any party's time limit or cancellation ends the solve for
/// all.
expected<result> join(const party& me, const options& chosen = {},
                      std::chrono::duration<double> patience = std::chrono::seconds{60});

/// Takes part in one solve after another, on the same links and from the last solution. Every party calls
/// `solve` as often as the others. One thread uses it at a time.
///
/// With "dsa", "mgm", "max-sum" or "lns" it goes on without a peer that is lost, and without the constraints
/// and costs on that peer's variables. `result::lost_nodes` then says so. Their time limit counts only the
/// search, so that the wait for a peer leaves time to do without it.
class party_solver {
public:
  /// `patience` and the time limit apply to each solve.
  explicit party_solver(party me, options chosen = {},
                        std::chrono::duration<double> patience = std::chrono::seconds{60});
  party_solver(const party_solver&) = delete;
  party_solver& operator=(const party_solver&) = delete;
  ~party_solver();

  /// With all changes.
  [[nodiscard]] const problem& model() const;
  /// The names of the peers that it has gone on without.
  [[nodiscard]] std::vector<std::string> lost_peers() const;

  // As in a `solver`. Within its first domain, an own variable's is the party's own business. A change beyond
  // that to what it shares must be made by those peers too.
  void set_domain(variable of, domain values);
  void set_values(variable of, const std::vector<value>& values);
  constraint require(expression condition, label about = {});
  constraint require(table rows, label about = {});
  void retract(constraint old);

  expected<result> solve();

private:
  struct state;
  std::unique_ptr<state> state_;
};

/// Each block of `plan(model, chosen)` as a party, on loopback ports from `first_port` up. By default those
/// are the problem's own agents.
expected<std::vector<party>> split(const problem& model, std::uint16_t first_port,
                                   const options& chosen = {});

/// Writes NAME.pem and NAME.key for each name, signed by the folder's ca.pem and ca.key, which are made if
/// they are missing. It overwrites nothing.
expected<void> make_certificates(const std::filesystem::path& folder, const std::vector<std::string>& names);

}  // namespace entente
