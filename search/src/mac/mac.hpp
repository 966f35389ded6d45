#pragma once

#include "mac/parameters.hpp"

#include <entente/detail/search/strategy.hpp>

namespace entente::search {
namespace mac {

std::unique_ptr<strategy> make_context_search(std::shared_ptr<const block> local, const settings& chosen,
                                              const search_parameters& tuning);
std::unique_ptr<strategy> make_whole_problem(std::shared_ptr<const block> local, const settings& chosen);

}  // namespace mac

std::unique_ptr<strategy> make_mac(std::shared_ptr<const block> local, const settings& chosen);
std::unique_ptr<strategy> make_mac_walk(std::shared_ptr<const block> local, const settings& chosen);

}  // namespace entente::search
