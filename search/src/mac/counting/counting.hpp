#pragma once

#include <entente/detail/search/strategy.hpp>

namespace entente::search {

/// `mac` under `settings::only_counts`. It offers one solution, which stands for all.
std::unique_ptr<strategy> make_mac_counting(std::shared_ptr<const block> local, const settings& chosen);

}  // namespace entente::search
