#include <entente/detail/search/strategy.hpp>

#include "classic/classic.hpp"
#include "costs/costs.hpp"
#include "mac/counting/counting.hpp"
#include "mac/mac.hpp"

#include <array>

namespace entente::search {
namespace {

std::unique_ptr<strategy> make_mac_for_any_goal(std::shared_ptr<const block> local, const settings& chosen) {
  return (chosen.only_counts ? make_mac_counting : make_mac)(std::move(local), chosen);
}

}  // namespace

std::span<const strategy_entry> strategies() {
  static constexpr std::array table{
      strategy_entry{"mac", "arc consistency with learned nogoods and restarts", make_mac_for_any_goal},
      strategy_entry{"mac-walk", "mac in turns with local search, for tables on pairs", make_mac_walk},
      strategy_entry{"edac", "soft arc consistency with hybrid best-first search, for costs", make_edac},
      strategy_entry{"costs", "edac in turns with elimination and local search, for a whole problem",
                     make_costs},
      strategy_entry{"tsa", "directional arc consistency, for blocks that are trees", make_tsa, "tree"},
      strategy_entry{"nogood-fc", "forward checking that prunes with nogoods", make_nogood_fc},
      strategy_entry{"coh-gt", "gt, with the tightest constraints first", make_coh_gt},
      strategy_entry{"coh-bt", "bt, with the tightest constraints first", make_coh_bt},
      strategy_entry{"coh-fc", "fc, with the tightest constraints first", make_coh_fc},
      strategy_entry{"coh-rfla", "rfla, with the tightest constraints first", make_coh_rfla},
      strategy_entry{"gt", "generate and test", make_gt},
      strategy_entry{"bt", "chronological backtracking", make_bt},
      strategy_entry{"fc", "forward checking", make_fc},
      strategy_entry{"fc-path", "forward checking with path consistency", make_fc_path},
      strategy_entry{"rfla", "real full look-ahead", make_rfla},
      strategy_entry{"bt-plain", "bt that tests every constraint, as in the COH paper", make_bt_plain},
      strategy_entry{"coh-bt-plain", "coh-bt with that paper's sample of n x d points", make_coh_bt_plain},
  };
  return table;
}

}  // namespace entente::search
