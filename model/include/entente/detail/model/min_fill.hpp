// The min-fill heuristic for an order of elimination (Kjærulff, 1990): take next the vertex whose neighbours
// lack the fewest edges between them. Inference takes time and memory exponential in the order's width.
#pragma once

#include <entente/detail/model/interruption.hpp>

#include <cstdint>
#include <span>
#include <vector>

namespace entente {

/// The first `count` vertices, in the order to eliminate them; the others stay. `neighbours` is symmetric,
/// and `weights` has the logarithm of each vertex's number of values. Of `tries` orders with ties broken at
/// random, it gives the one with the least tables. Fewer are tried where tables are small, or the graph
/// large.
std::vector<std::uint32_t> min_fill_order(const std::vector<std::vector<std::uint32_t>>& neighbours,
                                          std::span<const double> weights, std::size_t count,
                                          std::uint64_t seed, std::size_t tries,
                                          const interruption& stop = {});

}  // namespace entente
