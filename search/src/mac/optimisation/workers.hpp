// Each takes over a search that is set up and not impossible. A block outlives its worker.
#pragma once

#include "mac/optimisation/worker.hpp"

namespace entente::search::mac {

std::unique_ptr<worker> make_descent(std::unique_ptr<learning_search> search);
std::unique_ptr<worker> make_core_guided(std::unique_ptr<learning_search> search);
std::unique_ptr<worker> make_neighbourhood_search(std::unique_ptr<learning_search> search, const block& local,
                                                  std::uint64_t seed);
std::unique_ptr<worker> make_relaxation(std::unique_ptr<learning_search> search, const block& local);

}  // namespace entente::search::mac
