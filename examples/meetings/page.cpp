#include "page.hpp"

#include "page_style.hpp"
#include "text.hpp"
#include "week_view.hpp"

namespace meetings {
namespace {

markup tagged(const char* tag, const std::string& text) { return markup::element(tag, text); }

std::string summary_of(const report& made) {
  if (made.found.status == entente::status::unsatisfiable) return "There is no schedule.";
  if (!made.found.schedule) return "The search ended before it found a schedule.";
  const auto schedule = made.meetings();
  const auto moved =
      std::ranges::count_if(schedule, [](const booking& each) { return each.moved_from.has_value(); });
  std::vector parts{counted(schedule.size(), "meeting") + " scheduled"};
  if (moved > 0) parts.push_back(std::to_string(moved) + " moved");
  if (!made.found.unscheduled.empty())
    parts.push_back(std::to_string(made.found.unscheduled.size()) + " not scheduled");
  if (made.found.unmet_preferences > 0)
    parts.push_back(counted(*made.found.unmet_preferences, "unmet preference"));
  return listed(parts, ", ") + ".";
}

markup troubles_of(const report& made) {
  markup all;
  const auto add = [&](const markup& subject, const std::string& text) {
    all += markup::element("div class=trouble", subject + markup::element("p", text));
  };
  if (made.found.conflict) add({}, "No schedule: " + made.found.conflict->reason + ".");
  for (const auto& [id, reason] : made.found.unscheduled) {
    const auto& held = made.wanted.meetings[id];
    add(tagged("b", held.title) + tagged("small", "priority " + std::to_string(held.priority)),
        "Because " + reason + ".");
  }
  if (const auto titles = made.cancelled(); !titles.empty()) add(tagged("b", "Cancelled"), listed(titles));
  return all.html().empty() ? all : tagged("h2", "Not scheduled") + all;
}

markup agenda_of(const report& made) {
  const auto schedule = made.meetings();
  if (schedule.empty()) return {};
  markup days;
  for (const auto& [date, sittings] : sittings_by_day(schedule, made.reader().home)) {
    auto own = tagged("h3", formatted(date, "%A %e %B"));
    for (const auto& [booked, time] : sittings) {
      const auto location = booked->location();
      auto card =
          tagged("b", booked->held->title) +
          tagged("small", made.hours_of(time, "\u2013") + (location.empty() ? "" : " \u00B7 " + location)) +
          tagged("small", listed(names_in(booked->people), ", "));
      for (const auto& note : made.notes_on(*booked)) card += tagged("small class=note", note);
      own += markup::element(std::string{"div class='meeting"} + (booked->moved_from ? " moved" : "") +
                                 "' style='--hue:" + std::to_string(hue_of(made.wanted, *booked->held)) + "'",
                             card);
    }
    days += markup::element("div", own);
  }
  return tagged("h2", "All meetings") + tagged("p class=quiet", "On " + made.reader().name + "'s clock.") +
         markup::element("div class=agenda", days);
}

markup body_of(const report& made, const std::string& title) {
  markup links, weeks;
  const attendee* last = nullptr;
  for (int number = 1; const auto* who : served_by(made.wanted, made.only_for)) {
    if (last == nullptr || last->is_room() != who->is_room())
      weeks += tagged("h2", who->is_room() ? "Rooms" : "People") +
               tagged("p class=quiet", "Each on their own clock. Hatched time is taken in their calendar.");
    last = who;
    const auto anchor = "week" + std::to_string(number++);
    const std::string clock =
        who->home.rules() != nullptr ? icaltimezone_get_location(who->home.rules()) : "UTC";
    links += markup::element("a href=#" + anchor, who->name);
    weeks +=
        markup::element("section class=attendee id=" + anchor,
                        markup::element("h3", tagged("span", who->is_room() ? who->location() : who->name) +
                                                  tagged("small", clock)) +
                            weeks_of(made, *who));
  }
  return tagged("h1", title) + tagged("p", summary_of(made)) + markup::element("nav", links) +
         troubles_of(made) + agenda_of(made) + weeks;
}

}  // namespace

void write_page(const report& made, const std::string& file) {
  const auto title = "Meetings, " + formatted(made.wanted.first_day, "%-d %B") + " to " +
                     formatted(made.wanted.last_day, "%-d %B %Y");
  application::require(entente::write_text(
      file, std::string{"<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n"
                        "<meta name=viewport content='width=device-width,initial-scale=1'>\n"} +
                tagged("title", title).html() + "<style>" + page_style + "</style>\n" +
                markup::element("body", body_of(made, title)).html() + "</html>\n"));
}

}  // namespace meetings
