#include "chart.hpp"

#include "application/picture.hpp"
#include "text.hpp"
#include "week_view.hpp"

namespace meetings {
namespace {

using application::font;
using application::width_of;

constexpr double picture_width = 1000, border = 16, axis_left = 104, axis_width = 350, hours_left = 470;
constexpr double label_left = 558, label_width = picture_width - label_left - border, line_height = 17;
constexpr font bold{.is_bold = true};

/// A piece is broken only if no line would hold it.
std::vector<std::string> lines_of(const std::vector<std::string>& pieces, double width, font face) {
  std::vector<std::string> lines;
  for (const auto& piece : pieces) {
    if (!lines.empty() && width_of(lines.back() + " " + piece, face) <= width) {
      lines.back().append(" ").append(piece);
    } else if (const auto words = parts_of(piece, " "); words.size() > 1 && width_of(piece, face) > width) {
      std::ranges::move(lines_of({words.begin(), words.end()}, width, face), std::back_inserter(lines));
    } else {
      lines.emplace_back();
      for (const char byte : piece) {
        if (width_of(lines.back() + byte, face) > width) lines.emplace_back();
        lines.back() += byte;
      }
    }
  }
  return lines;
}

class chart {
public:
  explicit chart(const report& made) : made_{made}, clock_{made.reader().home} {
    for (const auto& [date, sittings] : days_) {
      for (const auto& each : sittings) {
        first_hour_ = std::min(first_hour_, (clock_.clock_at(each.time.from) - date) / hour);
        last_hour_ = std::max(
            last_hour_, std::min<std::int64_t>((clock_.clock_at(each.time.to) - date + hour - 1) / hour, 24));
      }
    }
    last_hour_ = std::max(last_hour_, first_hour_ + 1);
  }

  /// Returns the height that it took.
  double draw(application::picture& page) const {
    double y = 56;
    const auto hours_a_mark = (last_hour_ - first_hour_ + 7) / 8;
    for (auto at = first_hour_; at <= last_hour_ && !days_.empty(); at += hours_a_mark)
      page.text({x_of(at * hour), y}, application::clock_text(at * 60),
                "text-anchor:middle;fill:#515e6d;font-size:11px");
    y += 6;
    for (const auto& [date, sittings] : days_) {
      const auto top = y;
      page.line({{border, top}, {picture_width - border, top}}, "stroke:#aeb8c4");
      page.text({border, top + line_height + 1}, formatted(date, "%a %d %b"), "font-weight:bold");
      for (const auto& each : sittings) y = draw_label(page, each, y + 3) + 2;
      y += 4;
      for (auto at = first_hour_; at <= last_hour_; ++at)
        page.line({{x_of(at * hour), top}, {x_of(at * hour), y}}, "stroke:#51607022");
    }
    if (!made_.found.unscheduled.empty())
      y = write(page, {border, y + 10}, {"Not scheduled"}, bold, "#b23a27");
    for (const auto& [id, reason] : made_.found.unscheduled)
      y = write(page, {border, y + 3}, {made_.wanted.meetings[id].title + ": " + reason}, {}, "#1c2530");
    return y + border;
  }

  [[nodiscard]] std::string title() const {
    return counted(schedule_.size(), "meeting") +
           (schedule_.empty() ? "" : ", on " + made_.reader().name + "'s clock");
  }

private:
  [[nodiscard]] double x_of(std::int64_t time_of_day) const {
    const auto share = static_cast<double>(time_of_day - (first_hour_ * hour)) /
                       static_cast<double>((last_hour_ - first_hour_) * hour);
    return axis_left + (std::min(share, 1.0) * axis_width);
  }

  /// Returns where it ends.
  static double write(application::picture& page, application::point top_left,
                      const std::vector<std::string>& pieces, font face, const std::string& colour) {
    auto y = top_left.y;
    for (const auto& line : lines_of(pieces, picture_width - border - top_left.x, face)) {
      y += line_height;
      page.text({top_left.x, y - 2}, line, "fill:" + colour + (face.is_bold ? ";font-weight:bold" : ""));
    }
    return y;
  }

  double draw_label(application::picture& page, const sitting& each, double top) const {
    const auto& booked = *each.booked;
    const auto from = remainder_of(clock_.clock_at(each.time.from), day);
    const auto left = x_of(from), right = std::max(x_of(from + each.time.to - each.time.from), left + 2);
    page.line(
        {{left, top + 11}, {right, top + 11}},
        "stroke-width:14;stroke:hsl(" + std::to_string(hue_of(made_.wanted, *booked.held)) + ",55%,62%)",
        booked.held->title);
    page.text({hours_left, top + line_height - 2}, made_.hours_of(each.time, "\u2013"), "fill:#515e6d");
    auto details = names_in(booked.people);
    for (auto& name : details) name += &name == &details.back() ? "" : ",";
    if (!booked.location().empty()) details.push_back("\u00B7 " + booked.location());
    for (const auto& note : made_.notes_on(booked)) details.push_back("\u00B7 " + note);
    const auto indent = width_of(booked.held->title, bold) + 8;
    const auto below = write(page, {label_left, top}, {booked.held->title}, bold, "#1c2530");
    const bool fits_beside = indent + width_of(listed(details, ", ")) <= label_width;
    return write(page,
                 fits_beside ? application::point{label_left + indent, top}
                             : application::point{label_left, below - 2},
                 details, {}, "#515e6d");
  }

  const report& made_;
  const zone& clock_;
  std::vector<booking> schedule_ = made_.meetings();
  std::map<wall_time, std::vector<sitting>> days_ = sittings_by_day(schedule_, clock_);
  std::int64_t first_hour_ = 24, last_hour_ = 0;
};

}  // namespace

void draw_chart(const report& made, const std::string& file) {
  const chart drawing{made};
  // Its height is known once it has been drawn.
  application::picture draft{{}, {}};
  application::picture page{{picture_width, drawing.draw(draft)}, drawing.title()};
  drawing.draw(page);
  page.save(file);
}

}  // namespace meetings
