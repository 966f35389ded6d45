// What parties that reveal the least give away.
#include "gathering.hpp"
#include "party_checks.hpp"
#include "protocols/discreet/messages.hpp"

#include <numeric>

using namespace entente;
using testing::gathering;

namespace {

/// People with a copy of each of their meetings' hours. Meeting m at hour h is the value 100 m + h, so that a
/// value on the wire shows what was proposed.
class seeded_week {
public:
  static constexpr integer hours = 12, stride = 100;

  explicit seeded_week(std::uint64_t seed)
      : chance_{seed}, has_prices_{seed % 3 == 0}, has_errands_{seed % 2 == 0} {
    std::vector<std::size_t> everyone(people_);
    std::iota(everyone.begin(), everyone.end(), 0);
    const auto meetings = 1 + static_cast<integer>(chance_() % (has_prices_ ? 2 : 4));
    for (integer meeting = 0; meeting < meetings; ++meeting) {
      std::ranges::shuffle(everyone, chance_);
      const auto size = meeting == 0 ? people_ : 2 + (chance_() % (people_ - 1));
      for (std::size_t place = 0; place < size; ++place)
        seats_.push_back({everyone[place], meeting * stride});
    }
    redraw_except({});
  }

  /// Gives everyone another calendar, which is the same at these values.
  void redraw_except(const std::set<integer>& kept) {
    for (auto& each : seats_)
      for (integer hour = 0; hour < hours; ++hour)
        if (!kept.contains(each.first_value + hour))
          each.calendar[hour] = {chance_() % (2 * people_) == 0, chance_() % 4 == 0,
                                 chance_() % 4 == 0 ? static_cast<integer>(chance_() % 9) : 0};
  }

  [[nodiscard]] problem model() const {
    problem made;
    for (std::size_t person = 0; person < people_; ++person) made.add_agent("p" + std::to_string(person));
    for (const auto& each : seats_)
      made.add_variable("s" + std::to_string(made.variables().size()),
                        range(each.first_value, each.first_value + hours - 1), agent{each.person});
    for (std::size_t person = 0; has_errands_ && person < people_; ++person)
      made.add_variable("errand" + std::to_string(person), range(0, 2), agent{person});
    for (std::size_t id = 0; id < seats_.size(); ++id) {
      add_calendar(made, id);
      bool is_linked = false;
      for (std::size_t other = 0; other < id; ++other) {
        if (seats_[other].person == seats_[id].person) made.require(hour_of(id) != hour_of(other));
        if (seats_[other].first_value == seats_[id].first_value &&
            (!std::exchange(is_linked, true) || links_all_))
          made.require(variable{id} == variable{other});
      }
    }
    return made;
  }

private:
  struct entry {
    bool is_busy = false, hinders_errand = false;
    integer price = 0;
  };
  struct seat {
    std::size_t person;
    integer first_value;
    std::array<entry, hours> calendar = {};
  };

  [[nodiscard]] expression hour_of(std::size_t id) const { return variable{id} - seats_[id].first_value; }

  void add_calendar(problem& made, std::size_t id) const {
    const variable start{id}, errand{seats_.size() + seats_[id].person};
    if (has_prices_) made.add_cost(start < 0);
    for (integer hour = 0; hour < hours; ++hour) {
      const auto& [is_busy, hinders_errand, price] = seats_[id].calendar[hour];
      const auto code = seats_[id].first_value + hour;
      if (is_busy) made.require(start != code);
      if (has_errands_ && hinders_errand) made.require(start != code || errand == hour % 3);
      if (has_prices_ && price > 0) made.add_cost(price * (start == code));
      if (has_prices_ && has_errands_ && price > 4) made.add_cost(errand * (start == code));
    }
  }

  std::mt19937_64 chance_;
  bool has_prices_, has_errands_, links_all_ = chance_() % 2 == 0;
  std::size_t people_ = 2 + (chance_() % 5);
  std::vector<seat> seats_;
};

/// All parties ask for the level, or only one does.
auto frames_sent(const problem& model, reveal level, std::optional<std::size_t> asker = {},
                 std::uint64_t network_seed = 0) {
  gathering all{model, {}, network_seed};
  for (std::size_t i = 0; i < all.parties.size(); ++i)
    all.start(i, {.reveal = i == asker.value_or(i) % all.parties.size() ? level : reveal::reasons});
  all.finish();
  testing::require_agreement(all.parties, all.results(), model, {});
  return all.said;
}

using recording_of_frames = decltype(gathering::said);

template <class Visit>
void for_each_message(const recording_of_frames& said, Visit visit) {
  for (const auto& [name, frames] : said) {
    for (const auto& [link, bytes] : frames) {
      const auto content = actors::wire::decode(bytes);
      const auto* parcel = std::get_if<actors::wire::routed>(&content);
      if (const auto* told = parcel != nullptr ? std::get_if<actors::message>(&parcel->content) : nullptr)
        visit(*told, bytes);
    }
  }
}

std::set<integer> values_proposed(const recording_of_frames& said) {
  std::set<integer> all;
  for_each_message(said, [&](const actors::message& told, const std::string& /*bytes*/) {
    if (const auto* asked = told.as<actors::discreet::propose>())
      for (const auto& each : asked->values) all.insert(each.code);
  });
  return all;
}

std::multiset<std::string> messages_in(const recording_of_frames& said) {
  std::multiset<std::string> all;
  for_each_message(said,
                   [&](const actors::message& /*told*/, const std::string& bytes) { all.insert(bytes); });
  return all;
}

}  // namespace

TEST_CASE("with the least revealed, hours that nobody proposed change no byte of any frame") {
  int told_apart_by_reasons = 0;
  for (std::uint64_t seed = 0; seed < testing::seed_count(150); ++seed) {
    CAPTURE(seed);
    seeded_week week{seed};
    const auto model = week.model();
    const auto said = frames_sent(model, reveal::least);
    week.redraw_except(values_proposed(said));
    const auto other = week.model();
    REQUIRE(frames_sent(other, reveal::least) == said);
    // What the agents say is also the same with other timing, and if only one party asks for the least.
    REQUIRE(messages_in(frames_sent(other, reveal::least, seed, 1)) == messages_in(said));
    if (told_apart_by_reasons == 0)
      told_apart_by_reasons +=
          static_cast<int>(frames_sent(other, reveal::reasons) != frames_sent(model, reveal::reasons));
  }
  CHECK(told_apart_by_reasons > 0);
}

TEST_CASE("parties that reveal the least agree with brute force") {
  for (std::uint64_t seed = 0; seed < testing::seed_count(300); ++seed) {
    CAPTURE(seed);
    const auto model = testing::with_named_rules(testing::problem_of_any_kind(seed));
    const options chosen{.reveal = reveal::least};
    gathering all{model, chosen, seed};
    all.start_all();
    all.finish();
    testing::require_right_verdict(all.results()[0], model, chosen);
    testing::require_agreement(all.parties, all.results(), model, chosen);
  }
}

TEST_CASE("a proposer also proposes the hours at which it is busy itself") {
  for (std::size_t busy_one = 0; busy_one < 3; ++busy_one) {
    std::vector<std::vector<integer>> busy(3);
    busy[busy_one] = {0, 1, 2, 20};
    CHECK(values_proposed(frames_sent(testing::common_hour(busy), reveal::least)) ==
          std::set<integer>{0, 1, 2, 3});
  }
}

TEST_CASE("a result says which values each peer was told are ruled out") {
  gathering all{testing::common_hour({{3, 9}, {0, 1, 2, 7}}), {.reveal = reveal::least}, 0};
  all.start_all();
  all.finish();
  const auto results = all.results();
  const bool first_proposes = !results[0].disclosed.at("p1").passed_over.empty();
  const std::string proposer = first_proposes ? "p0" : "p1", other = first_proposes ? "p1" : "p0";
  const auto& answers = results[first_proposes ? 1 : 0].disclosed.at(proposer);
  const auto refused = first_proposes ? std::vector<value>{0, 1, 2} : std::vector<value>{3};
  CHECK(answers.ruled_out.at(proposer + "_hour").values == refused);
  CHECK((answers.nogoods == refused.size() && answers.costs == 0));
  const auto& proposals = results[first_proposes ? 0 : 1].disclosed.at(other);
  CHECK(proposals.passed_over.at(proposer + "_hour").values == std::vector<value>{0, 1, 2, 3});
  CHECK(proposals.ruled_out.empty());
}

TEST_CASE("a start value that is accepted at once passes over nothing") {
  gathering all{testing::common_hour({{3}, {7}}), {}, 0};
  for (std::size_t i = 0; i < all.parties.size(); ++i) {
    options chosen{.reveal = reveal::least};
    chosen.start = assignment{std::vector<value>{20, 20}};
    all.start(i, chosen);
  }
  all.finish();
  for (const auto& found : all.results()) {
    CHECK(found.solution.value()[variable{0}] == value{20});
    CHECK(found.disclosed.begin()->second.passed_over.empty());
  }
}
