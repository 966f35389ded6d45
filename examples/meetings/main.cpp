// entente-meetings: schedules meetings around people's calendars.
#include "chart.hpp"
#include "invitations.hpp"
#include "page.hpp"
#include "party.hpp"
#include "scheduler.hpp"

#include <iostream>

namespace meetings {
namespace {

struct request {
  std::string plan_file, folder, picture_file, page_file, person, reveal;
  int wait = 60;
  bool is_partial = false;
};

std::optional<std::size_t> person_named(const plan& wanted, const std::string& name) {
  if (name.empty()) return {};
  const auto names = application::names_of(wanted.people);
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    application::refuse("the plan has no person " + entente::in_quotes(name) +
                        entente::suggestion(name, names));
  return found - names.begin();
}

entente::reveal level_for(const request& asked, const std::string& algorithm,
                          std::vector<std::string>& warnings) {
  if (!asked.reveal.empty())
    return asked.reveal == "least" ? entente::reveal::least : entente::reveal::reasons;
  if (algorithm == "auto" || algorithm == "dts") return entente::reveal::least;
  warnings.push_back("the algorithm " + entente::in_quotes(algorithm) +
                     " gives its reasons, and so may tell a peer every time at which you are busy");
  return entente::reveal::reasons;
}

void print_warnings(const std::vector<std::string>& texts) {
  for (const auto& text : texts) std::cerr << application::printable(text) << '\n';
}

entente::status run(const request& asked, const application::command_line& given) {
  if (asked.plan_file.empty()) application::refuse("give a plan file; --help says more");
  const auto wanted = read_plan(asked.plan_file, asked.is_partial);
  const auto me = person_named(wanted, asked.person);
  const diary_request files{me, asked.folder, !asked.page_file.empty()};
  auto warnings = check_output(wanted, files);
  const auto read = read_diaries(wanted, files);
  warnings.insert(warnings.end(), read.warnings.begin(), read.warnings.end());
  auto chosen = given.solving;
  if (me) chosen.reveal = level_for(asked, chosen.algorithm, warnings);
  print_warnings(warnings);

  const rulebook rules{wanted, read};
  auto found =
      me ? take_part(rules, *me, chosen, parameters::seconds{asked.wait}) : schedule_alone(rules, chosen);
  print_warnings(found.warnings);
  found.warnings.insert(found.warnings.begin(), warnings.begin(), warnings.end());

  const report made{wanted, read, found, me};
  if (found.schedule && !asked.folder.empty()) write_invitations(wanted, *found.schedule, read.past, files);
  if (found.schedule && !asked.picture_file.empty()) draw_chart(made, asked.picture_file);
  if (!asked.page_file.empty()) write_page(made, asked.page_file);
  if (given.prints_json) {
    print_json(made);
  } else {
    print_text(made);
  }
  return found.status;
}

}  // namespace
}  // namespace meetings

int main(int count, char** arguments) {
  meetings::request asked;
  application::command_line given{"entente-meetings", "Schedules meetings around people's calendars."};
  given.file("PLAN", asked.plan_file, "The people and their meetings");
  given.flag("--partial", asked.is_partial, "Schedule what fits, by priority, and say why the rest does not");
  given.text("--out", "DIR", asked.folder, "Write a calendar for each person and room here");
  given.text("--html", "FILE", asked.page_file, "Write the schedule as a page");
  given.text("--svg", "FILE", asked.picture_file, "Draw the schedule");
  given.text("--as", "PERSON", asked.person, "Take part as this person, whose calendar stays here");
  given.number("--wait", asked.wait, {0, 1'000'000}, "With --as: seconds to wait for the others");
  given.choice("--reveal", asked.reveal, {"least", "reasons"},
               "With --as: least, the default, says only yes or no to proposed times");
  given.security_flags();
  return given.run(count, arguments, [&] { return meetings::run(asked, given); });
}
