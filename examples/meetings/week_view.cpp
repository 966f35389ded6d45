// A week is a CSS grid with a line at each time at which something begins or ends. A row is as high as it is
// long, or as its text needs, so no name is cut and nothing overlaps.
#include "week_view.hpp"

namespace meetings {
namespace {

/// A part of one day, in minutes after its midnight.
struct stretch {
  enum class kind { open, busy, meeting };

  kind what = kind::open;
  std::int64_t from = 0, to = 0;
  const booking* booked = nullptr;
};

using week = std::map<wall_time, std::vector<stretch>>;

std::vector<period> merged_time(const std::vector<engagement>& busy) {
  std::vector<entente::interval> parts;
  parts.reserve(busy.size());
  for (const auto& each : busy) parts.push_back({each.time.from, each.time.to - 1});
  std::vector<period> merged;
  for (const auto all = entente::domain::of_intervals(std::move(parts));
       const auto [low, high] : all.intervals())
    merged.push_back({low, high + 1});
  return merged;
}

class week_writer {
public:
  week_writer(const report& made, const attendee& who) : plan_{made.wanted}, who_{who} {
    if (made.found.schedule)
      for (const auto& booked : *made.found.schedule)
        if (booked.involves(who))
          for (const auto time : booked.times) add(stretch::kind::meeting, time, &booked);
    // A room that is always open is shown while people work.
    const bool is_unbounded = who.is_room() && who.is_always_open();
    const auto& worker = is_unbounded ? made.reader() : who;
    for (const auto time : plan_.periods_of(worker, worker.hours)) add(stretch::kind::open, time);
    find_hours();
    if (is_unbounded)
      for (auto& [date, own] : days_) own.push_back({stretch::kind::open, first_, last_});
    if (made.read.busy.contains(&who))
      for (const auto time : merged_time(made.read.busy.at(&who))) add(stretch::kind::busy, time);
  }

  [[nodiscard]] markup write() const {
    std::map<wall_time, week> weeks;
    for (const auto& [date, own] : days_)
      weeks[date - (static_cast<std::int64_t>(weekday_of(date)) * day)][date] = own;
    markup all;
    for (const auto& [monday, own] : weeks) all += write(own);
    return markup::element("div class=weeks", all);
  }

private:
  /// Busy time adds no day to the view.
  void add(stretch::kind what, period time, const booking* booked = nullptr) {
    const auto from = who_.home.clock_at(std::max(time.from, plan_.origin));
    const auto end = std::min(time.to, plan_.origin + (plan_.slots * (plan_.slot_minutes * minute)) + day);
    const auto to = std::max(who_.home.clock_at(end), from + minute);
    for (auto date = quotient_of(from, day) * day; date < to; date += day)
      if (what != stretch::kind::busy || days_.contains(date))
        days_[date].push_back({what, std::max<std::int64_t>(from - date, 0) / minute,
                               (std::min(to - date, day) + minute - 1) / minute, booked});
  }

  void find_hours() {
    for (const auto& [date, own] : days_) {
      for (const auto& each : own) {
        first_ = std::min(first_, each.from / 60 * 60);
        last_ = std::max(last_, (each.to + 59) / 60 * 60);
      }
    }
  }

  [[nodiscard]] std::int64_t shown(std::int64_t minutes) const { return std::clamp(minutes, first_, last_); }

  [[nodiscard]] markup label_of(const stretch& each) const {
    const auto hours = application::clock_text(each.from) + "\u2013" + application::clock_text(each.to);
    if (each.what == stretch::kind::open) return {};
    if (each.booked == nullptr) return markup::element("small", hours + " busy");
    auto label = markup::element("b", each.booked->held->title) + markup::element("small", hours);
    if (!who_.is_room() && !each.booked->location().empty())
      label += markup::element(
          "small", each.booked->room != nullptr ? each.booked->room->name : each.booked->location());
    return label;
  }

  [[nodiscard]] std::string opening_of(const stretch& each, const std::string& area) const {
    if (each.booked == nullptr)
      return std::string{"div class="} + (each.what == stretch::kind::open ? "open" : "busy") + " style='" +
             area + "'";
    return std::string{"div class='meeting"} + (each.booked->moved_from ? " moved" : "") +
           "' style='--hue:" + std::to_string(hue_of(plan_, *each.booked->held)) + ";" + area + "'";
  }

  [[nodiscard]] markup write(week days) const {
    std::set<std::int64_t> lines;
    for (auto at = first_; at <= last_; at += 60) lines.insert(at);
    for (auto& [date, own] : days) {
      std::erase_if(own, [&](const stretch& each) { return shown(each.from) == shown(each.to); });
      std::ranges::stable_sort(own, {}, &stretch::from);
      for (const auto& each : own) lines.insert({shown(each.from), shown(each.to)});
    }
    const auto rows = [&](std::int64_t from, std::int64_t to) {
      const auto row = [&](std::int64_t at) {
        return std::to_string(2 + std::distance(lines.begin(), lines.find(shown(at))));
      };
      return "grid-row:" + row(from) + "/" + row(to);
    };
    markup cells;
    for (auto at = first_; at < last_; at += 60)
      cells +=
          markup::element("div class=hour style='" + rows(at, at + 60) + "'", application::clock_text(at));
    for (int column = 2; const auto& [date, own] : days) {
      const auto place = "grid-column:" + std::to_string(column++) + ";";
      const bool is_free =
          std::ranges::all_of(own, [](const stretch& each) { return each.what == stretch::kind::open; });
      auto content = markup::element("h4 style='" + place + "'", formatted(date, "%a %e %b")) +
                     markup::element("div class=closed style='" + place + "'");
      for (const auto& each : own)
        content += markup::element(opening_of(each, place + rows(each.from, each.to)), label_of(each));
      cells += markup::element(is_free ? "div class='day free'" : "div class=day", content);
    }
    std::string heights = "auto";
    for (auto line = std::next(lines.begin()); line != lines.end(); ++line)
      heights.append(" minmax(")
          .append(std::to_string((*line - *std::prev(line)) * 2 / 3))
          .append("px,auto)");
    return markup::element("div class=week style='--days:" + std::to_string(days.size()) +
                               ";grid-template-rows:" + heights + "'",
                           cells);
  }

  const plan& plan_;
  const attendee& who_;
  week days_;
  /// The hours that are shown.
  std::int64_t first_ = application::minutes_a_day, last_ = 0;
};

}  // namespace

// By the golden angle, so that neighbours differ.
int hue_of(const plan& wanted, const meeting& held) {
  return static_cast<int>((210 + (137 * (&held - wanted.meetings.data()))) % 360);
}

markup weeks_of(const report& made, const attendee& who) { return week_writer{made, who}.write(); }

}  // namespace meetings
