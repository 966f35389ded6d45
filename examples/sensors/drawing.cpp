#include "drawing.hpp"

#include <algorithm>
#include <cmath>

namespace sensors {

void draw_field(const field& watched, int step, const coverage& tracked, const std::string& file) {
  constexpr double margin = 44, top = 84;
  const auto& all = watched.sensors();
  auto low = watched.corners().first, high = watched.corners().second;
  for (const auto& moving : watched.targets()) {
    const auto [x, y] = watched.position(moving, step);
    low = {std::min(low.x, x), std::min(low.y, y)};
    high = {std::max(high.x, x), std::max(high.y, y)};
  }
  const auto side = std::clamp(14 * std::sqrt(static_cast<double>(all.size())), 640.0, 4000.0);
  const auto scale = side / std::max({high.x - low.x, high.y - low.y, 1e-6});
  const auto place = [&](point at) {
    return point{margin + ((at.x - low.x) * scale), top + ((high.y - at.y) * scale)};
  };
  const auto covered = std::ranges::count_if(tracked, [](const auto& three) { return three.has_value(); });
  application::picture page{{std::max(place(high).x + margin, 640.0), place(low).y + margin},
                            "Step " + std::to_string(step + 1) + ": " + std::to_string(covered) + " of " +
                                std::to_string(tracked.size()) + " targets covered"};
  const std::string idle = "fill:#b9c2cd", busy = "fill:#1f6fc5", dead = "fill:#fff;stroke:#1d2733",
                    seen = "fill:#18864b", missed = "fill:#d0342c";
  double x = 22;
  for (const auto& [style, meaning] : {std::pair{idle, "idle sensor"},
                                       {busy, "tracking sensor"},
                                       {dead, "failed sensor"},
                                       {seen, "covered target"},
                                       {missed, "uncovered target"}}) {
    page.dot({x, 46}, 5, style);
    page.text({x + 9, 50}, meaning);
    x += 120;
  }

  const bool is_small = all.size() <= 60;
  const auto radius = all.size() <= 1000 ? 4.0 : 2.5;
  for (std::size_t id = 0; is_small && id < all.size(); ++id)
    for (const std::size_t other : all[id].links)
      if (other > id) page.line({place(all[id].at), place(all[other].at)}, "stroke:#e3e8ee");
  std::vector<bool> is_busy(all.size());
  for (std::size_t id = 0; id < tracked.size(); ++id) {
    if (!tracked[id]) continue;
    std::vector<point> corners;
    for (const auto own : *tracked[id]) {
      is_busy[own] = true;
      page.line(
          {corners.emplace_back(place(all[own].at)), place(watched.position(watched.targets()[id], step))},
          "stroke:#18864b");
    }
    page.shape(corners, "fill:#1f6fc5;fill-opacity:0.12");
  }
  for (int id = 0; id < std::ssize(all); ++id) {
    const auto at = place(all[id].at);
    page.dot(at, radius, !watched.works(id, step) ? dead : is_busy[id] ? busy : idle, all[id].name);
    if (is_small)
      page.text({at.x, at.y + 17}, all[id].name, "text-anchor:middle;font-size:10px;fill:#5a6675");
  }
  for (std::size_t id = 0; id < tracked.size(); ++id) {
    const auto& moving = watched.targets()[id];
    const auto at = place(watched.position(moving, step));
    page.dot(at, 1.5 * radius, tracked[id] ? seen : missed, moving.name);
    if (tracked.size() <= 40 || !tracked[id])
      page.text({at.x, at.y - (1.5 * radius) - 4}, moving.name, "text-anchor:middle;font-weight:bold");
  }
  page.save(file);
}

}  // namespace sensors
