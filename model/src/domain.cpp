#include <entente/model/domain.hpp>

#include <algorithm>

namespace entente {

domain domain::of(const std::vector<integer>& values) {
  std::vector<interval> parts;
  for (const auto number : values) {
    if (!parts.empty() && parts.back().high < number && parts.back().high == number - 1) {
      parts.back().high = number;
    } else {
      parts.push_back({number, number});
    }
  }
  return of_intervals(std::move(parts));
}

domain domain::of_intervals(std::vector<interval> parts) {
  std::sort(parts.begin(), parts.end(), [](interval a, interval b) { return a.low < b.low; });
  std::size_t kept = 0;
  for (const auto part : parts) {
    if (part.low > part.high) continue;
    if (kept > 0 && (part.low <= parts[kept - 1].high || part.low - 1 == parts[kept - 1].high)) {
      parts[kept - 1].high = std::max(parts[kept - 1].high, part.high);
    } else {
      parts[kept++] = part;
    }
  }
  parts.resize(kept);
  domain result;
  result.parts_ = std::move(parts);
  return result;
}

std::uint64_t domain::size() const {
  std::uint64_t total = 0;
  for (const auto part : parts_)
    total += static_cast<std::uint64_t>(part.high) - static_cast<std::uint64_t>(part.low) + 1;
  return total;
}

bool domain::contains(integer number) const {
  const auto found =
      std::partition_point(parts_.begin(), parts_.end(), [&](interval part) { return part.high < number; });
  return found != parts_.end() && found->low <= number;
}

std::vector<integer> domain::values() const {
  std::vector<integer> all;
  all.reserve(size());
  for (const auto part : parts_) {
    for (integer number = part.low; number < part.high; ++number) all.push_back(number);
    all.push_back(part.high);
  }
  return all;
}

domain domain::intersected(const domain& other) const {
  domain result;
  auto mine = parts_.begin(), theirs = other.parts_.begin();
  while (mine != parts_.end() && theirs != other.parts_.end()) {
    const interval common{std::max(mine->low, theirs->low), std::min(mine->high, theirs->high)};
    if (common.low <= common.high) result.parts_.push_back(common);
    ++(mine->high < theirs->high ? mine : theirs);
  }
  return result;
}

domain domain::united(const domain& other) const {
  auto parts = parts_;
  parts.insert(parts.end(), other.parts_.begin(), other.parts_.end());
  return of_intervals(std::move(parts));
}

domain domain::without(const domain& other) const {
  domain rest;
  integer next = INT64_MIN;
  for (const auto part : other.parts_) {
    if (part.low > next) rest.parts_.push_back({next, part.low - 1});
    if (part.high == INT64_MAX) return intersected(rest);
    next = part.high + 1;
  }
  rest.parts_.push_back({next, INT64_MAX});
  return intersected(rest);
}

domain domain::shifted(integer offset) const {
  domain result = *this;
  for (auto& part : result.parts_) part = {part.low + offset, part.high + offset};
  return result;
}

domain range(integer low, integer high) { return domain::of_intervals({{low, high}}); }

std::string to_string(const domain& values) {
  std::string text;
  for (const auto part : values.intervals()) {
    text += (text.empty() ? "" : ", ") + std::to_string(part.low);
    if (part.high > part.low) text += ".." + std::to_string(part.high);
  }
  return text;
}

}  // namespace entente
