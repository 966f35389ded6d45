#include <doctest/doctest.h>

#include "simulated_network.hpp"
#include "support/brute_force.hpp"
#include "wire/version.hpp"

#include <algorithm>

using entente::actors::network::link_event;
using entente::testing::simulated_network;

namespace {

std::vector<std::string> frames_among(const std::vector<link_event>& events) {
  std::vector<std::string> frames;
  for (const auto& news : events)
    if (news.what == link_event::frame) frames.push_back(news.bytes);
  return frames;
}

void let_pass(simulated_network& world, double seconds) {
  for (const auto end = world.now() + seconds; world.now() < end;) world.step();
}

/// The world of a layer that a test talks to in raw bytes.
struct raw_world final : entente::actors::network::connections {
  std::uint64_t connect(const std::string& /*address*/) override { return ++dials; }
  void write(std::uint64_t /*to*/, std::string_view bytes) override { written += bytes; }
  void disconnect(std::uint64_t /*which*/, bool /*flushes*/) override { ++disconnections; }
  void deliver(link_event news) override { events.push_back(std::move(news)); }
  std::uint64_t random_number() override { return chance(); }

  std::mt19937_64 chance{1};
  std::uint64_t dials = 0, disconnections = 0;
  std::string written;
  std::vector<link_event> events;
};

/// The pauses between dials, in 20 s in which each fails at once.
std::vector<double> pauses_between_dials(std::uint64_t seed, bool connects) {
  raw_world world;
  world.chance.seed(seed);
  entente::actors::network::link_layer layer{world, 1};
  layer.dial(1, {"far", "", 60});
  std::vector<double> pauses;
  for (int tick = 0, last = 0; tick < 2000; ++tick) {
    if (world.dials > pauses.size()) {
      pauses.push_back((tick - std::exchange(last, tick)) * simulated_network::tick);
      if (connects) layer.on_handshake_step(world.dials);
      layer.on_closed(world.dials, {entente::error_kind::unreachable, {}});
    }
    layer.set_time((tick + 1) * simulated_network::tick);
    layer.tend();
  }
  pauses.erase(pauses.begin());
  return pauses;
}

/// After how many seconds a caller is dropped that sends a byte of its handshake so often.
int seconds_until_dropped(int between_bytes) {
  raw_world world;
  entente::actors::network::link_layer layer{world, 1};
  layer.on_accepted(1);
  int second = 0;
  while (world.disconnections == 0 && second < 100) {
    if (second % between_bytes == 0) layer.on_handshake_step(1);
    layer.set_time(++second);
    layer.tend();
  }
  return second;
}

}  // namespace

TEST_CASE("failed handshakes are retried ever more slowly and out of step, and refused dials soon") {
  const auto pauses = pauses_between_dials(1, true);
  CHECK((pauses.front() >= 0.1 && pauses.front() < 0.22));
  CHECK((pauses.back() >= 1 && std::ranges::max(pauses) < 2.02));
  CHECK(pauses != pauses_between_dials(2, true));
  CHECK(std::ranges::max(pauses_between_dials(1, false)) < 0.52);
}

TEST_CASE("a slow handshake goes on, but neither a silent nor an endless one") {
  CHECK(seconds_until_dropped(1000) == 7);
  CHECK(seconds_until_dropped(5) == 31);
}

TEST_CASE("an earlier version is refused by its number, whichever end dials") {
  namespace network = entente::actors::network;
  // An empty record begins with the number of its kind and a checksum, just as a version is written.
  const auto second = "entente\n" + network::encode_record(network::record_kind{2}, {}).substr(0, 16);
  const std::string first{"\1\0\0\0\0\0\0\x20", 8};
  for (const bool dials : {false, true}) {
    for (const auto& [version, greeting] : {std::pair{1, first}, std::pair{2, second}}) {
      raw_world world;
      network::link_layer layer{world, 1};
      if (dials) {
        layer.dial(1, {"far"});
      } else {
        layer.on_accepted(1);
      }
      layer.on_ready(1, {});
      layer.on_bytes(1, greeting);
      CHECK(world.events.at(0).what == (dials ? link_event::lost : link_event::refused));
      CHECK(world.events.at(0).cause.message == entente::actors::wire::versions_differ(version));
      CHECK(world.written.starts_with(network::preamble()) == (dials || version == 2));
    }
  }
}

TEST_CASE("a link delivers each frame once and in order, whatever happens to its connections") {
  std::ptrdiff_t resumed = 0;
  for (std::uint64_t seed = 0; seed < entente::testing::seed_count(200); ++seed) {
    CAPTURE(seed);
    std::mt19937_64 chance{seed};
    simulated_network world{seed};
    simulated_network::host near{world, "near"}, far{world, "far"};
    const auto link = near.dial({"far", "", 60});
    std::vector<std::string> there, back;
    for (int step = 0; step < 300; ++step, world.step()) {
      near.send(link, there.emplace_back(std::to_string(step) + std::string(chance() % 90, 'x')));
      if (!far.events.empty()) far.send(far.events[0].link, back.emplace_back(std::to_string(step)));
      if (step == 150 && seed % 3 == 0) world.cause(simulated_network::mishap::silence);
      if (chance() % 20 == 0)
        world.cause(chance() % 2 == 0 ? simulated_network::mishap::cut
                                      : simulated_network::mishap::changed_bit);
    }
    let_pass(world, 7);
    REQUIRE(frames_among(far.events) == there);
    REQUIRE(frames_among(near.events) == back);
    resumed += std::ranges::count(near.events, link_event::resumed, &link_event::what);
  }
  CHECK(resumed > 0);
}

TEST_CASE("a link is lost after the grace period, and at once when another process answers") {
  simulated_network world{1};
  simulated_network::host near{world, "near"};
  std::optional<simulated_network::host> far{std::in_place, world, "far"};
  near.dial({"far"});
  let_pass(world, 20);
  CHECK(near.events.back().what == link_event::opened);
  far.reset();
  let_pass(world, simulated_network::grace - 1);
  CHECK(near.events.back().what == link_event::interrupted);
  SUBCASE("nobody comes") {
    let_pass(world, 1.5);
    CHECK(near.events.back().what == link_event::lost);
  }
  SUBCASE("it is restarted") {
    far.emplace(world, "far");
    let_pass(world, 0.9);
    CHECK(near.events.back().what == link_event::forgotten);
    CHECK(far->events.empty());
  }
}
