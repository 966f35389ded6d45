#include "metis_calls.hpp"

#include "coarsening.hpp"

#include <metis.h>
#include <entente/detail/model/failure.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <mutex>
#include <numeric>

namespace entente::partition {
namespace {

/// Vertices and ends of edges, times the levels of halving, that METIS takes about a tenth of a second for.
constexpr std::size_t most_ends_for_a_call = 1'000'000, levels_of_dissection = 16;

/// METIS seeds and draws from the C library's one generator. So calls take turns, and the application gets
/// its own sequence back afterwards.
class borrowed_generator {
public:
  borrowed_generator() : lock_{turn()}, previous_{initstate(1, state_.data(), state_.size())} {}
  borrowed_generator(const borrowed_generator&) = delete;
  ~borrowed_generator() { setstate(previous_); }

private:
  static std::mutex& turn() {
    static std::mutex shared;
    return shared;
  }

  std::lock_guard<std::mutex> lock_;
  alignas(std::int32_t) std::array<char, 128> state_{};
  char* previous_;
};

struct metis_input {
  explicit metis_input(const coarse_graph& edges)
      : size{static_cast<idx_t>(edges.size())},
        starts(edges.starts.begin(), edges.starts.end()),
        neighbours(edges.neighbours.begin(), edges.neighbours.end()),
        vertex_weights(edges.vertex_weights.begin(), edges.vertex_weights.end()),
        edge_weights(edges.edge_weights.begin(), edges.edge_weights.end()) {
    // Their data must not be null.
    neighbours.push_back(0);
    edge_weights.push_back(0);
    METIS_SetDefaultOptions(options.data());
  }

  idx_t size;
  std::vector<idx_t> starts, neighbours, vertex_weights, edge_weights;
  std::array<idx_t, METIS_NOPTIONS> options{};
};

void expect_success(int code) {
  if (code == METIS_ERROR_MEMORY) throw std::bad_alloc{};
  if (code != METIS_OK) fail_internally("METIS failed with code " + std::to_string(code));
}

}  // namespace

std::vector<vertex> cut_into(const graph& edges, std::size_t parts, int imbalance, const settings& chosen) {
  constexpr std::size_t least_vertices_for_a_part = 16;
  auto coarse = coarsened(edges, most_ends_for_a_call / std::bit_width(parts - 1),
                          least_vertices_for_a_part * parts, chosen.stop);
  metis_input input{coarse};
  input.options[METIS_OPTION_UFACTOR] = imbalance;
  input.options[METIS_OPTION_SEED] = static_cast<idx_t>(chosen.seed % INT32_MAX);
  idx_t weights = 1, count = static_cast<idx_t>(parts), cut = 0;
  std::vector<idx_t> part_of(coarse.size());
  const borrowed_generator generator;
  expect_success(METIS_PartGraphRecursive(&input.size, &weights, input.starts.data(), input.neighbours.data(),
                                          input.vertex_weights.data(), nullptr, input.edge_weights.data(),
                                          &count, nullptr, nullptr, input.options.data(), &cut,
                                          part_of.data()));
  for (auto& v : coarse.coarse_of) v = static_cast<vertex>(part_of[v]);
  return std::move(coarse.coarse_of);
}

std::vector<vertex> dissection_order(const graph& edges, const interruption& stop) {
  const auto coarse = coarsened(edges, most_ends_for_a_call / levels_of_dissection, 1, stop);
  metis_input input{coarse};
  std::vector<idx_t> coarse_order(coarse.size()), places(coarse.size());
  const borrowed_generator generator;
  expect_success(METIS_NodeND(&input.size, input.starts.data(), input.neighbours.data(),
                              input.vertex_weights.data(), input.options.data(), coarse_order.data(),
                              places.data()));
  std::vector<vertex> order(edges.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](vertex v) { return places[coarse.coarse_of[v]]; });
  return order;
}

}  // namespace entente::partition
