#include "mac/compile/pools.hpp"

#include "mac/propagators/parameters.hpp"

namespace entente::search::mac {

void pools::note(const task& own, view choice, integer value) {
  const auto key = [](view item) { return std::pair{item.x, item.offset}; };
  auto& known = choosers_[{key(own.start), key(own.length), key(choice)}];
  known.values.push_back(value);
  known.offered_by.insert(limits_.size() - 1);
}

void pools::strengthen(resources& posted) const {
  const auto view_of = [](std::pair<var, integer> item) { return view{item.first, item.second}; };
  std::map<std::set<std::size_t>, std::vector<task>> confined;
  for (const auto& [own, known] : choosers_)
    if (build_.values(view_of(own[2])).without(domain::of(known.values)).empty())
      confined[known.offered_by].push_back({view_of(own[0]), view_of(own[1])});
  std::size_t count = 0;
  for (const auto& [pool, own_tasks] : confined) {
    if (pool.size() < 2 || count == parameters::most_pools) continue;
    std::vector<task> tasks;
    for (const auto& [part, others] : confined)
      if (std::ranges::includes(pool, part)) tasks.insert(tasks.end(), others.begin(), others.end());
    integer limit = 0;
    for (const auto resource : pool) limit = std::min<integer>(limit + limits_[resource], std::ssize(tasks));
    if (limit == std::ssize(tasks)) continue;
    posted.keep_within(tasks, {0, limit});
    ++count;
  }
}

}  // namespace entente::search::mac
