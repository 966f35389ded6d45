// What a party does with its peers' frames. The first byte chooses the party and the algorithm, and the first
// byte of each frame the peer that sends it.
#include <entente/entente.hpp>

#include "actors/simulated_party.hpp"
#include "seeds.hpp"
#include "verdict.hpp"

#include <deque>

namespace entente::testing {
namespace {

using namespace actors;
using parties::peer_id;

constexpr std::array algorithm_names{"dts", "afc-tree", "afc-ng", "dpop", "lns", "mgm", "max-sum", "auto"};

options options_of(std::size_t choice) {
  const std::string name = algorithm_names[choice % algorithm_names.size()];
  return {.algorithm = name, .rounds = 4, .reveal = name == "auto" ? reveal::least : reveal::reasons};
}

const std::vector<party>& circle() {
  static const auto all = [] {
    problem model;
    std::vector<variable> x;
    for (const std::string name : {"a", "b", "c", "d"})
      x.push_back(model.add_variable(name, range(1, 3), model.add_agent(name)));
    const auto room = model.add_variable("room", {"attic", "cellar"}, agent{1});
    model.require(x[0] < x[1] && x[1] != x[2] && x[2] == x[3] && (x[3] > x[0] || room == "attic"));
    model.minimize(0.5 * x[0] - x[2] + x[3]);
    return split(model, 1).value();
  }();
  return all;
}

/// A party whose links are all open. That to a peer has twice the peer's number, plus one if it was dialled
/// or else two.
class member final : private network::links {
public:
  member(std::size_t choice, std::function<void(peer_id, std::string)> send)
      : me_{circle()[choice % 4]}, send_{std::move(send)}, party_{me_, options_of(choice / 4), *this} {
    party_.begin(0, {.wait = 1});
    for (peer_id peer = 0; peer < peers().size(); ++peer)
      party_.step({{network::link_event::opened, link_to(peer)}}, 0, 1);
  }

  [[nodiscard]] const std::vector<std::string>& peers() const { return party_.peers(); }
  [[nodiscard]] const simulated_party& state() const { return party_; }

  void receive(peer_id from, std::string bytes) {
    party_.step({{network::link_event::frame, link_to(from), std::move(bytes)}}, 0, 1000);
    for (int slices = 0; slices < 20; ++slices) party_.step({}, 0, 1000);
  }

private:
  [[nodiscard]] network::link_id link_to(peer_id peer) const {
    return (2 * peer) + (me_.name < peers()[peer] ? 1 : 2);
  }

  network::link_id dial(network::dial_order order) override {
    const auto found = std::ranges::find(peers(), order.address,
                                         [&](const std::string& name) { return me_.addresses.at(name); });
    return link_to(static_cast<peer_id>(found - peers().begin()));
  }
  void send(network::link_id link, std::string bytes) override {
    send_(static_cast<peer_id>((link - 1) / 2), std::move(bytes));
  }
  void close(network::link_id /*link*/) override {}

  const party& me_;
  std::function<void(peer_id, std::string)> send_;
  simulated_party party_;
};

}  // namespace

std::vector<std::string> seeds() {
  std::vector<std::string> inputs;
  for (std::size_t first = 0; first < 4 * algorithm_names.size(); first += 4) {
    std::deque<std::tuple<std::size_t, peer_id, std::string>> on_the_way;
    std::deque<member> all;
    for (std::size_t id = 0; id < 4; ++id) {
      inputs.emplace_back(1, static_cast<char>(first + id));
      all.emplace_back(first + id, [&on_the_way, id](peer_id to, std::string content) {
        on_the_way.emplace_back(id, to, std::move(content));
      });
    }
    for (; !on_the_way.empty(); on_the_way.pop_front()) {
      const auto& [sender, peer, content] = on_the_way.front();
      const std::size_t receiver = all[sender].peers()[peer][0] - 'a';
      const auto& known = all[receiver].peers();
      const auto from = static_cast<peer_id>(std::ranges::find(known, circle()[sender].name) - known.begin());
      append_frame(inputs[first + receiver], static_cast<char>(from) + content);
      all[receiver].receive(from, content);
    }
  }
  return inputs;
}

bool try_input(std::string_view input) {
  return !input.empty() && is_accepted([&] {
    member me{static_cast<unsigned char>(input[0]), [](peer_id /*to*/, const std::string& /*content*/) {}};
    for (input.remove_prefix(1); !input.empty();) {
      const auto bytes = take_frame(input);
      if (bytes.empty()) refuse("no sender");
      me.receive(static_cast<peer_id>(static_cast<unsigned char>(bytes[0]) % me.peers().size()),
                 std::string{bytes.substr(1)});
    }
    if (!me.state().is_over()) refuse("unfinished");
    or_throw(me.state().outcome());
  });
}

}  // namespace entente::testing
