#include "attendance.hpp"

#include "text.hpp"

#include <algorithm>

namespace meetings {
namespace {

std::string bare_address(std::string_view text) {
  const auto address = upper(trimmed(text));
  return std::string{trimmed(std::string_view{address}.substr(address.starts_with("MAILTO:") ? 7 : 0))};
}

/// Apple's servers put an id of their own in the value, and the address in a parameter.
bool bears_address(const property& attendee, const std::string& address) {
  const auto value = bare_address(attendee.value);
  return value == address || bare_address(attendee.parameter("EMAIL")) == address ||
         (value.find('@') == std::string::npos && bare_address(attendee.parameter("CN")) == address);
}

bool is_declined(const component& given, const std::string& address) {
  auto own = given.all("ATTENDEE");
  std::erase_if(own, [&](const property* each) { return !bears_address(*each, address); });
  return !address.empty() && !own.empty() && std::ranges::all_of(own, [](const property* each) {
    return upper(each->parameter("PARTSTAT")) == "DECLINED";
  });
}

}  // namespace

bool is_cancelled(const component& given, const component& calendar) {
  const auto status = upper(given.text("STATUS"));
  return status == "CANCELLED" || status == "CANCELED" || upper(calendar.text("METHOD")) == "CANCEL";
}

bool takes_time(const component& given, const component& calendar, const std::string& email) {
  const auto shown = upper(given.text("X-MICROSOFT-CDO-BUSYSTATUS"));
  return !is_cancelled(given, calendar) && upper(given.text("TRANSP")) != "TRANSPARENT" && shown != "FREE" &&
         shown != "WORKINGELSEWHERE" && !is_declined(given, bare_address(email));
}

}  // namespace meetings
