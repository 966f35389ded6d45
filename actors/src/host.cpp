// Each agent is a typed actor that spawns and monitors its children, so the actors form the meta-tree.
// Its handlers only connect a protocol to mailboxes. It searches in slices, each begun by a message to
// itself, so that no other message waits long.
#include "host.hpp"

#include <entente/model/failure.hpp>

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/allowed_unsafe_message_type.hpp>
#include <caf/event_based_actor.hpp>
#include <caf/send.hpp>
#include <caf/typed_event_based_actor.hpp>
#include <condition_variable>
#include <deque>
#include <latch>
#include <mutex>

namespace entente::actors {

template <class Body>
struct posted {
  agent_id from;
  /// The longest chain of checks that led to this message.
  std::uint64_t clock;
  Body body;
};

struct next_slice {};

}  // namespace entente::actors

// These stay inside one process, so they need no serialisation.
template <class Body>
struct caf::allowed_unsafe_message_type<entente::actors::posted<Body>> : std::true_type {};
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(entente::actors::next_slice)

namespace entente::actors {
namespace {

template <class Messages>
struct interface_of;

template <class... Bodies>
struct interface_of<std::variant<Bodies...>> {
  using type = caf::typed_actor<caf::reacts_to<next_slice>, caf::reacts_to<posted<Bodies>>...>;
  static constexpr std::array names{Bodies::name...};

  template <class Slice, class Receive>
  static type::behavior_type behaviour(Slice slice, Receive receive) {
    return {[slice](next_slice) { slice(); }, [receive](posted<Bodies>& letter) { receive(letter); }...};
  }
};

using agent_interface = interface_of<message>;
using agent_handle = agent_interface::type;

/// Written by one agent, and read by the caller at any time.
struct tally {
  std::array<std::atomic<std::uint64_t>, std::variant_size_v<message>> sent{};
  std::atomic<std::uint64_t> checks = 0;
  std::atomic<std::uint64_t> sample_checks = 0;
  std::atomic<std::uint64_t> clock = 0;
};

/// Where the actors meet the calling thread.
class front_desk {
public:
  std::atomic<bool> halt = false;

  /// Waits while the caller is behind, which holds a listing back.
  void post(report news) {
    constexpr std::size_t most_waiting = 256;
    std::unique_lock lock{mutex_};
    changed_.wait(lock, [&] { return halt || reports_.size() < most_waiting; });
    reports_.push_back(std::move(news));
    changed_.notify_all();
  }

  void close(std::optional<error> fault = {}) {
    const std::lock_guard lock{mutex_};
    if (!halt.exchange(true)) fault_ = std::move(fault);
    changed_.notify_all();
  }

  std::vector<report> take(std::chrono::steady_clock::time_point until) {
    std::unique_lock lock{mutex_};
    changed_.wait_until(lock, until, [&] { return fault_ || !reports_.empty(); });
    if (fault_) throw failure{*fault_};
    changed_.notify_all();
    return std::exchange(reports_, {});
  }

private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<report> reports_;
  std::optional<error> fault_;
};

/// Reaches an agent from beyond its parent and children. Letters wait here until it has started.
class address {
public:
  using delivery = std::function<void(const agent_handle&)>;

  void post(delivery letter) {
    const std::lock_guard lock{mutex_};
    if (agent_) return letter(agent_);
    waiting_.push_back(std::move(letter));
  }

  void open(agent_handle agent) {
    const std::lock_guard lock{mutex_};
    agent_ = std::move(agent);
    for (const auto& letter : std::exchange(waiting_, {})) letter(agent_);
  }

  void close() {
    const std::lock_guard lock{mutex_};
    agent_ = nullptr;
  }

private:
  std::mutex mutex_;
  agent_handle agent_;
  std::vector<delivery> waiting_;
};

/// What the actors of one team share.
struct run {
  const entrant& entry;
  std::size_t index;
  front_desk& desk;
  std::uint64_t seed;
  bool lists;
  std::vector<tally> tallies;
  std::vector<address> addresses = std::vector<address>(tallies.size() + 1);
};

class agent_actor final : public agent_handle::base {
public:
  agent_actor(caf::actor_config& config, run* shared, agent_id self, agent_handle parent)
      : agent_handle::base{config}, run_{*shared}, self_{self}, parent_{std::move(parent)} {}

  behavior_type make_behavior() override {
    set_down_handler([this](const caf::down_msg&) {
      if (!run_.desk.halt)
        run_.desk.close(error{error_kind::internal, "internal error: an agent ended too early"});
    });
    step([&] { start(); });
    return agent_interface::behaviour(
        [this] { step([&] { work(); }); },
        [this](auto& letter) {
          clock_ = std::max(clock_, letter.clock);
          step([&] { protocol_->receive(letter.from, std::move(letter.body), out_); });
        });
  }

  void on_exit() override {
    for (const auto& [id, child] : children_) send_exit(child, caf::exit_reason::user_shutdown);
    children_.clear();
    parent_ = nullptr;
    run_.addresses[self_].close();
    protocol_.reset();
  }

private:
  [[nodiscard]] bool is_top() const { return self_ == run_.entry.members.top(); }

  void start() {
    for (const auto child : run_.entry.members.children(self_))
      children_.emplace(child, spawn<agent_actor, caf::monitored>(&run_, child, agent_handle{this}));
    protocol_ = run_.entry.make(run_.entry.members.set_up(self_, {run_.seed, &run_.desk.halt}));
    parent_id_ = is_top()
                     ? caller
                     : run_.entry.members.forest().nodes[self_].parent.value_or(run_.entry.members.top());
    run_.addresses[self_].open(agent_handle{this});
    if (is_top()) protocol_->receive(caller, state{}, out_);
  }

  void work() {
    slice_is_due_ = false;
    protocol_->work(run_.entry.slice, out_);
    if (is_top()) return;
    const auto checks = protocol_->strategy().checks();
    clock_ += checks - run_.tallies[self_].checks.exchange(checks, std::memory_order_relaxed);
    run_.tallies[self_].sample_checks.store(protocol_->strategy().sample_checks(), std::memory_order_relaxed);
    run_.tallies[self_].clock.store(clock_, std::memory_order_relaxed);
  }

  template <class Action>
  void step(Action action) {
    if (run_.desk.halt) return;
    try {
      action();
      for (auto& letter : out_) deliver(std::move(letter));
      out_.clear();
      if (protocol_->has_work() && !std::exchange(slice_is_due_, true))
        send(agent_handle{this}, next_slice{});
    } catch (...) {
      run_.desk.close(current_error());
    }
  }

  void send_afar(envelope letter) {
    run_.addresses[letter.to].post([from = self_, clock = clock_,
                                    content = std::move(letter.content)](const agent_handle& receiver) {
      std::visit(
          [&]<class Body>(const Body& body) { caf::anon_send(receiver, posted<Body>{from, clock, body}); },
          content);
    });
  }

  void deliver(envelope letter) {
    if (letter.to == caller) {
      if (run_.lists && std::holds_alternative<ok>(letter.content))
        send(agent_handle{this}, posted<next>{caller, clock_, {}});
      return run_.desk.post({run_.index, std::move(letter.content)});
    }
    if (!is_top() && letter.to != run_.entry.members.top())
      run_.tallies[self_].sent[letter.content.index()].fetch_add(1, std::memory_order_relaxed);
    const auto child = children_.find(letter.to);
    if (child == children_.end() && letter.to != parent_id_) return send_afar(std::move(letter));
    const auto& receiver = child == children_.end() ? parent_ : child->second;
    std::visit([&]<class Body>(Body& body) { send(receiver, posted<Body>{self_, clock_, std::move(body)}); },
               letter.content);
  }

  run& run_;
  agent_id self_;
  agent_handle parent_;
  agent_id parent_id_ = caller;
  std::map<agent_id, agent_handle> children_;
  std::unique_ptr<protocol> protocol_;
  outbox out_;
  std::uint64_t clock_ = 0;
  bool slice_is_due_ = false;
};

caf::actor_system_config& configured(caf::actor_system_config& config, std::size_t threads) {
  // Work sharing has one fair queue, and its idle threads sleep instead of polling.
  config.set("scheduler.policy", caf::atom("sharing"));
  config.set("scheduler.max-threads", threads);
  config.set("scheduler.max-throughput", 2);
  return config;
}

}  // namespace

struct host::system {
  explicit system(std::size_t threads) : actors{configured(config, threads)} {}
  system(const system&) = delete;
  ~system() {
    desk.close();
    for (const auto& top : tops) caf::anon_send_exit(top, caf::exit_reason::user_shutdown);
    tops.clear();
  }

  front_desk desk;
  std::latch started{1};
  std::deque<run> runs;
  caf::actor_system_config config;
  caf::actor_system actors;
  std::vector<agent_handle> tops;
};

host::host(const std::vector<entrant>& entrants, std::size_t threads, std::uint64_t seed, bool lists)
    : system_{std::make_unique<system>(threads)} {
  for (const auto& entry : entrants)
    system_->runs.push_back(
        {entry, system_->runs.size(), system_->desk, seed, lists, std::vector<tally>(entry.members.top())});
  // An actor starts them all, so that on one thread nothing depends on when this one runs.
  system_->actors.spawn(
      [](caf::event_based_actor* self, system* all) {
        for (auto& team_run : all->runs)
          all->tops.push_back(
              self->spawn<agent_actor>(&team_run, team_run.entry.members.top(), agent_handle{}));
        all->started.count_down();
      },
      system_.get());
  system_->started.wait();
}

host::~host() = default;

std::vector<report> host::wait(std::chrono::steady_clock::time_point until) {
  return system_->desk.take(until);
}

statistics host::measure(std::size_t which) const {
  const auto& measured = system_->runs[which];
  statistics total;
  total.algorithm = measured.entry.algorithm;
  total.agents = measured.tallies.size();
  std::array<std::uint64_t, std::variant_size_v<message>> sent{};
  for (const auto& agent : measured.tallies) {
    total.checks += agent.checks;
    total.sample_checks += agent.sample_checks;
    total.nccc = std::max<std::uint64_t>(total.nccc, agent.clock);
    for (std::size_t type = 0; type < sent.size(); ++type) sent[type] += agent.sent[type];
  }
  for (std::size_t type = 0; type < sent.size(); ++type) {
    total.messages += sent[type];
    if (sent[type] > 0) total.messages_by_type.emplace(agent_interface::names[type], sent[type]);
  }
  return total;
}

}  // namespace entente::actors
