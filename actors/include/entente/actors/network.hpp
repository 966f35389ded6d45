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
/// The algorithm is "dts" (also for "auto"), "afc-tree" or "afc-ng", and the goal `solve` or `count`. The
/// solution has a value for each variable of the party's model; the objective and the count are the whole
/// problem's. Any party's time limit or cancellation ends the solve for all.
expected<result> join(const party& me, const options& chosen = {},
                      std::chrono::duration<double> patience = std::chrono::seconds{60});

/// Each block of `plan(model, chosen)` as a party, on loopback ports from `first_port` up. By default those
/// are the problem's own agents.
expected<std::vector<party>> split(const problem& model, std::uint16_t first_port,
                                   const options& chosen = {});

/// Writes NAME.pem and NAME.key for each name, signed by the folder's ca.pem and ca.key, which are made if
/// they are missing. It overwrites nothing.
expected<void> make_certificates(const std::filesystem::path& folder, const std::vector<std::string>& names);

}  // namespace entente
