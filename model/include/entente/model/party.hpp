#pragma once

#include <entente/model/problem.hpp>

#include <map>
#include <string>

namespace entente {

/// One participant's part of a problem that nobody has whole.
struct party {
  /// The agent of `model` that takes part. A variable without an owner is its own too.
  std::string name;
  /// "HOST:PORT" for each agent of `model`. It listens on its own, and the others are its peers.
  std::map<std::string, std::string> addresses = {};
  /// Its own variables and constraints, the constraints that it shares, and the peers' variables in those.
  /// A shared constraint or cost stands in the model of every party that has a variable in it.
  problem model = {};
};

}  // namespace entente
