#include "overloads.hpp"

#include "parameters.hpp"

#include <numeric>

namespace meetings {
namespace {

struct item {
  std::size_t meeting = 0;
  integer length = 0;
  /// The fewest instances that it can have.
  integer count = 0;
  /// The ticks that it can take: in all, and in each bin's resource.
  domain cover;
  std::vector<domain> covers;
};

/// By length.
using weighting = std::map<integer, integer>;

domain ticks_covered(const time_grid& grid, std::size_t id, const domain& starts, bool repeats) {
  auto parts = starts.intervals();
  if (repeats)
    for (const auto start : starts.values())
      for (const auto each : grid.instances_of(id, start)) parts.push_back({each, each});
  for (auto& part : parts) part.high += grid.length_of(id) - 1;
  return domain::of_intervals(std::move(parts));
}

bool packs_first_fit(std::vector<const item*> items, std::vector<integer> spans) {
  std::ranges::sort(items, std::greater{}, &item::length);
  for (const auto* each : items) {
    for (integer copy = 0; copy < each->count; ++copy) {
      const auto span = std::ranges::find_if(spans, [&](integer left) { return left >= each->length; });
      if (span == spans.end()) return false;
      *span -= each->length;
    }
  }
  return true;
}

void add_rising_weights(weighting& weights, weighting::iterator next, integer least,
                        std::set<weighting>& all) {
  if (next == weights.end()) {
    all.insert(weights);
    return;
  }
  for (next->second = least; next->second <= parameters::heaviest_weight; ++next->second)
    add_rising_weights(weights, std::next(next), next->second, all);
}

std::set<weighting> weightings_for(const std::vector<const item*>& items) {
  weighting weights;
  std::set<integer> units{1};
  for (const auto* each : items) {
    weights[each->length] = 0;
    units.insert({each->length, (each->length + 1) / 2});
  }
  std::set<weighting> all;
  for (const auto unit : units) {
    for (const auto rounding : {integer{0}, unit - 1}) {
      for (auto& [length, weight] : weights) weight = (length + rounding) / unit;
      all.insert(weights);
    }
  }
  if (weights.size() <= parameters::most_weighed_lengths)
    add_rising_weights(weights, weights.begin(), 0, all);
  std::erase_if(all, [](const weighting& each) {
    integer divisor = 0;
    for (const auto& [length, weight] : each) divisor = std::gcd(divisor, weight);
    return divisor != 1 && each.begin()->first != each.begin()->second;
  });
  return all;
}

integer capacity_of(const std::vector<integer>& spans, const weighting& weights) {
  std::vector<integer> best(std::ranges::max(spans) + 1);
  for (const auto& [length, weight] : weights)
    for (auto size = length; size < std::ssize(best); ++size)
      best[size] = std::max(best[size], best[size - length] + weight);
  integer capacity = 0;
  for (const auto span : spans) capacity += best[span];
  return capacity;
}

double tightness_of(const overload& found) {
  return static_cast<double>(std::reduce(found.weights.begin(), found.weights.end())) /
         static_cast<double>(found.capacity);
}

void keep_tightest(std::vector<overload>& all, std::size_t most) {
  std::ranges::stable_sort(all, std::greater{}, tightness_of);
  all.resize(std::min(all.size(), most));
}

class overload_finder {
public:
  overload_finder(const rulebook& rules, const selection& part, const std::vector<openings>& open)
      : rules_{rules}, plan_{rules.wanted}, open_{open} {
    for (std::size_t index = 0; index < rules.requirements.size(); ++index)
      if (rules.requirements[index].meetings.empty() && part.requirements[index])
        single_.insert(rules.requirements[index].who);
    for (std::size_t id = 0; id < open.size(); ++id)
      if (const auto starts = in_any_room(open[id]); !starts.empty()) items_.push_back(item_of(id, starts));
  }

  std::vector<overload> find() {
    for (std::size_t person = 0; person < plan_.people.size(); ++person)
      if (single_.contains(&plan_.people[person])) weigh_person(person);
    std::set<std::set<std::size_t>> pools;
    std::set<std::size_t> all;
    for (const auto& each : items_) {
      const auto own = rooms_of(each);
      all.insert(own.begin(), own.end());
      pools.insert(own);
    }
    pools.insert(all);
    for (const auto& pool : pools) weigh_rooms(pool);
    keep_tightest(found_, parameters::most_overloads);
    return std::move(found_);
  }

private:
  [[nodiscard]] item item_of(std::size_t id, const domain& starts) const {
    const bool repeats = plan_.meetings[id].repeat != repetition::none;
    item made{id,
              rules_.grid.length_of(id),
              repeats ? INT64_MAX : 1,
              ticks_covered(rules_.grid, id, starts, repeats),
              {}};
    if (repeats)
      for (const auto start : starts.values())
        made.count = std::min<integer>(made.count, std::ssize(rules_.grid.instances_of(id, start)));
    const auto& rooms = plan_.meetings[id].rooms;
    made.covers.resize(plan_.rooms.size());
    for (std::size_t choice = 0; choice < rooms.size(); ++choice)
      made.covers[rooms[choice]] = ticks_covered(rules_.grid, id, open_[id][choice], repeats);
    return made;
  }

  static std::set<std::size_t> rooms_of(const item& each) {
    std::set<std::size_t> rooms;
    for (std::size_t room = 0; room < each.covers.size(); ++room)
      if (!each.covers[room].empty()) rooms.insert(room);
    return rooms;
  }

  [[nodiscard]] bool share_a_person(const item& one, const item& other) const {
    return std::ranges::any_of(plan_.meetings[one.meeting].people, [&](std::size_t person) {
      return plan_.meetings[other.meeting].needs(person) && single_.contains(&plan_.people[person]);
    });
  }

  /// A meeting that shares someone with each of a person's is as good as one of them.
  void weigh_person(std::size_t person) {
    std::vector<const item*> own;
    for (const auto& each : items_)
      if (plan_.meetings[each.meeting].needs(person)) own.push_back(&each);
    if (own.size() < 2) return;
    weigh_parts(own, {&plan_.people[person]});
    const auto before = own.size();
    for (const auto& each : items_)
      if (!plan_.meetings[each.meeting].needs(person) &&
          std::ranges::all_of(own, [&](const item* other) { return share_a_person(each, *other); }))
        own.push_back(&each);
    if (own.size() > before && found_.empty()) weigh_parts(own, {});
  }

  void weigh_rooms(const std::set<std::size_t>& pool) {
    std::vector<const attendee*> rooms;
    for (const auto room : pool)
      if (!single_.contains(rooms.emplace_back(&plan_.rooms[room]))) return;
    std::vector<const item*> users;
    for (const auto& each : items_)
      if (const auto own = rooms_of(each); !own.empty() && std::ranges::includes(pool, own))
        users.push_back(&each);
    if (users.size() > pool.size()) weigh_parts(users, rooms);
  }

  /// All of them, and those that are confined to the time of any one.
  void weigh_parts(const std::vector<const item*>& items, const std::vector<const attendee*>& bottleneck) {
    std::set<std::vector<const item*>> parts{items};
    for (const auto* outer : items) {
      std::vector<const item*> inside;
      std::ranges::copy_if(items, std::back_inserter(inside),
                           [&](const item* each) { return each->cover.without(outer->cover).empty(); });
      if (inside.size() > 1) parts.insert(std::move(inside));
    }
    for (const auto& part : parts) weigh(part, bottleneck);
  }

  [[nodiscard]] std::vector<integer> spans_of(const std::vector<const item*>& items,
                                              const std::vector<const attendee*>& bottleneck) const {
    const bool are_rooms = !bottleneck.empty() && bottleneck[0]->is_room();
    std::vector<integer> spans;
    for (std::size_t place = 0; place < (are_rooms ? bottleneck.size() : 1); ++place) {
      domain time;
      for (const auto* each : items)
        time = time.united(are_rooms ? each->covers[bottleneck[place] - plan_.rooms.data()] : each->cover);
      for (const auto [low, high] : time.intervals()) spans.push_back(high - low + 1);
    }
    return spans;
  }

  void weigh(const std::vector<const item*>& items, const std::vector<const attendee*>& bottleneck) {
    const auto spans = spans_of(items, bottleneck);
    if (packs_first_fit(items, spans)) return;
    std::vector<overload> own;
    for (const auto& weights : weightings_for(items)) {
      overload tried{{},         {}, capacity_of(spans, weights),
                     bottleneck, 0,  std::reduce(spans.begin(), spans.end())};
      for (const auto* each : items) {
        if (weights.at(each->length) == 0) continue;
        tried.meetings.push_back(each->meeting);
        tried.weights.push_back(each->count * weights.at(each->length));
        tried.time_needed += each->count * each->length;
      }
      if (std::reduce(tried.weights.begin(), tried.weights.end()) > tried.capacity)
        own.push_back(std::move(tried));
    }
    keep_tightest(own, parameters::overloads_a_set);
    std::ranges::move(own, std::back_inserter(found_));
  }

  const rulebook& rules_;
  const plan& plan_;
  const std::vector<openings>& open_;
  /// The people and rooms that take one meeting at a time.
  std::set<const attendee*> single_;
  std::vector<item> items_;
  std::vector<overload> found_;
};

}  // namespace

std::vector<overload> overloads_in(const rulebook& rules, const selection& part,
                                   const std::vector<openings>& open) {
  return overload_finder{rules, part, open}.find();
}

}  // namespace meetings
