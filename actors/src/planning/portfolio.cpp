#include "portfolio.hpp"
#include "parameters.hpp"

#include "api/names.hpp"
#include "self_arrangement.hpp"
#include "table_profile.hpp"

namespace entente::actors {
namespace {

constexpr std::string_view general_search = "mac", search_on_tables = "costs";

class planner {
public:
  planner(const problem& model, const integer_problem& lowered, const options& chosen, actor_system* where,
          std::span<const integer> preferred, interruption stop)
      : model_{model},
        lowered_{lowered},
        chosen_{chosen},
        system_{where},
        stop_{std::move(stop)},
        settings_{nullptr, task_of(model, chosen.goal), chosen.memory_budget, preferred},
        search_{strategy_named(chosen.search)} {
    for (const auto& owner : model.agents())
      owners_searches_.push_back(owner.search.empty() ? search_.name
                                                      : strategy_named(owner.search, owner.where).name);
    const bool has_owners = std::ranges::any_of(
        model.variables(), [](const variable_record& record) { return record.owner.has_value(); });
    const std::string_view usual = chosen.agents != 0 ? "metis" : has_owners ? "owner" : search_.partition;
    method_ = &entry_named(partition::methods(), chosen.partition == automatic ? usual : chosen.partition,
                           "partition");
    if (chosen.agents != 0 && method_->name != "metis" && method_->name != "random")
      refuse("a number of agents goes only with the partitions metis and random");
    settings_.rounds = rounds_for(chosen);
    for (const auto& phase : chosen.order.phases)
      if (!std::ranges::all_of(phase.variables, [&](variable item) { return model.owns(item); }))
        refuse("a variable in the search order does not belong to this problem");
    const auto is_open = [](std::string_view name) { return name == automatic; };
    // An agent on tables has no search to swap.
    if (settings_.task == task::optimise && !chosen.steer && !has_strict_order() && is_open(search_.name) &&
        std::ranges::all_of(owners_searches_, is_open))
      profile_ = profile_of(lowered);
  }

  portfolio decide() {
    if (chosen_.algorithm != automatic) {
      const auto* algorithm = &public_algorithm_named(chosen_.algorithm);
      algorithm->require_able(settings_.task);
      algorithm->require_search(chosen_.search);
      if (profile_.suits_tables_alone() && !algorithm->on_tables.empty())
        algorithm = &algorithm_named(algorithm->on_tables);
      return only(algorithm->shape ? divided(*algorithm)
                                   : whole(leads_with_tables() ? search_on_tables : search_.name),
                  {});
    }
    const auto& dts = algorithm_named("dts");
    if (chosen_.partition != automatic || chosen_.agents != 0) {
      if (profile_.suits_tables()) return trees_on_tables(algorithm_named(dts.on_tables_with_lns));
      return only(divided(dts), "a partition was asked for");
    }
    if (has_named_search()) return only(divided(dts), "a search for the blocks was asked for");
    if (settings_.task == task::list)
      return only(whole(search_.name), "one agent lists solutions without messages");
    if (has_strict_order() && (settings_.task == task::find_one || rivals() == 1))
      return only(whole(general_search), "a search order was asked for");
    settings_.memory_budget /= std::max<std::size_t>(2, rivals() + (profile_.suits_tables() ? 1 : 0));
    expect_central_agents(leads_with_tables() || !profile_.suits_tables() ? rivals() : rivals() - 1);
    auto race = only(whole(leads_with_tables() ? search_on_tables : search_.name), {});
    race.reinforce = [self = *this](portfolio& runs) mutable { self.reinforce(runs); };
    // On nodes a central agent would need the whole problem sent again, and leave the others idle.
    // With one thread the run must not depend on when the others join.
    if (!chosen_.nodes.empty() || thread_count(chosen_) == 1) race.complete();
    return race;
  }

private:
  [[nodiscard]] search::strategy_entry strategy_named(std::string_view name, position where = {}) const {
    if (name == automatic) return {automatic, {}, nullptr};
    const auto own = chosen_.custom_searches.find(name);
    if (own == chosen_.custom_searches.end()) return entry_named(search::strategies(), name, "search", where);
    if (!own->second) refuse("the search " + in_quotes(name) + " has no function");
    return {own->first, {}, nullptr};
  }

  [[nodiscard]] bool has_named_search() const {
    const auto is_special = [](std::string_view name) { return name != automatic && name != general_search; };
    return is_special(search_.name) || std::ranges::any_of(owners_searches_, is_special);
  }

  [[nodiscard]] bool has_strict_order() const {
    return !chosen_.order.phases.empty() && !chosen_.order.is_free;
  }

  [[nodiscard]] bool leads_with_tables() const { return profile_.suits_tables() && profile_.has_cost_tables; }

  /// How many central agents can race.
  [[nodiscard]] std::size_t rivals() const {
    const auto cores = chosen_.nodes.empty() ? thread_count(chosen_) : chosen_.nodes.size();
    return std::max<std::size_t>(
        1, std::min({cores, parameters::most_rivals,
                     parameters::most_rivals_constraints / (1 + lowered_.constraints.size())}));
  }

  /// They are to race with the same search. In a count, each would only repeat the others' work.
  void expect_central_agents(std::size_t agents) {
    const bool has_rivals = agents > 1 && settings_.task != task::count;
    settings_.rivals = has_rivals ? static_cast<std::uint32_t>(agents - 1) : 0;
    settings_.trades_nogoods = has_rivals && !leads_with_tables();
  }

  portfolio trees_on_tables(const algorithm_entry& algorithm) {
    const auto cores =
        std::min(chosen_.nodes.empty() ? thread_count(chosen_) : 1, parameters::most_racing_trees);
    const std::size_t with_nogoods = profile_.suits_tables_alone() ? 0 : 1,
                      trees = std::max<std::size_t>(cores - with_nogoods, 1);
    settings_.rivals = static_cast<std::uint32_t>(trees - 1);
    settings_.memory_budget /= trees + with_nogoods;
    auto race = only(divided(algorithm),
                     "a partition was asked for; the costs fit tables, so dts takes turns with lns");
    for (auto settings = race.runs.front().agents.settings(); ++settings.variation < trees;) {
      settings.stall_limit = 0;
      const auto& first = race.runs.front();
      race.runs.push_back({agent_tree{lowered_, first.agents.forest(),
                                      std::vector(first.blocks.names.size(), no_search), settings},
                           first.partition, first.blocks});
    }
    if (with_nogoods == 0) return race;
    settings_.rivals = 0;
    race.runs.push_back(divided(algorithm_named(algorithm.stands_for)));
    race.reason += "; a tree with nogoods races too, for the constraints";
    return race;
  }

  void reinforce(portfolio& runs) {
    if (leads_with_tables()) return reinforce_tables(runs);
    reinforce_search(runs);
    if (!profile_.suits_tables()) return;
    settings_.variation = 0;
    expect_central_agents(1);
    runs.runs.push_back(whole(search_on_tables));
    runs.reason += "; one searches on tables";
  }

  void reinforce_tables(portfolio& runs) {
    runs.reason = "the costs fit tables";
    for (settings_.variation = 1; settings_.variation <= settings_.rivals; ++settings_.variation)
      runs.runs.push_back(whole(search_on_tables));
    if (settings_.rivals > 0)
      runs.reason += "; " + std::to_string(runs.runs.size()) +
                     " central agents race, some for the proof and some for solutions";
    if (profile_.is_wholly_tabular && lowered_.constraints.size() < lowered_.costs.size()) return;
    runs.reason += "; mac races too, for the constraints";
    settings_.variation = settings_.rivals = 0;
    runs.runs.push_back(
        whole(general_search, profile_.is_wholly_tabular ? parameters::shorter_beside_tables : 1));
  }

  /// Its variables would all be in one separator, and partitioning a large one takes longer than solving it.
  [[nodiscard]] bool has_spanning_constraint() const {
    const auto spans = [&](const auto& part) {
      return part.scope.size() > std::max(lowered_.domains.size() / 2, parameters::spanning_scope);
    };
    return std::ranges::any_of(lowered_.constraints, spans) || std::ranges::any_of(lowered_.costs, spans);
  }

  void add_tree_if_thin(portfolio& runs) {
    auto tree = tree_to_race();
    const auto blocks = tree.blocks.names.size();
    const bool is_thin = blocks > 1 && has_thin_separators(tree.agents.forest());
    runs.reason = blocks < 2 ? "the problem does not fall into blocks"
                  : is_thin  ? "the separators are thin"
                             : "the separators between its blocks are wide";
    if (is_thin) race_beside(std::move(tree), runs);
  }

  void reinforce_search(portfolio& runs) {
    if (has_spanning_constraint()) {
      runs.reason = "one constraint has most of the variables";
    } else {
      add_tree_if_thin(runs);
    }
    for (settings_.variation = 1; settings_.variation <= settings_.rivals; ++settings_.variation)
      runs.runs.push_back(whole(search_.name));
    if (settings_.rivals > 0)
      runs.reason +=
          "; " + std::to_string(settings_.rivals + 1) + " central agents race, each searching in its own way";
  }

  [[nodiscard]] bool shares_one_thread() const {
    return settings_.task == task::optimise && chosen_.nodes.empty() && thread_count(chosen_) == 1;
  }

  [[nodiscard]] run tree_to_race() const {
    auto alone = *this;
    alone.expect_central_agents(1);
    alone.settings_.keeps_pace = shares_one_thread();
    const bool shares_turns = settings_.task == task::count && chosen_.nodes.empty();
    return alone.divided(algorithm_named("dts"), shares_turns);
  }

  /// The tree gets half of the threads, and all of the nodes.
  void race_beside(run tree, portfolio& runs) {
    const auto expected_rivals = settings_.rivals;
    expect_central_agents(chosen_.nodes.empty() ? (expected_rivals + 1) / 2 : 1);
    settings_.keeps_pace = shares_one_thread();
    // The first agent is made anew if it must keep pace, or has left the good solutions to a rival.
    const bool lost_rivals = settings_.task == task::optimise && expected_rivals > 0 && settings_.rivals == 0;
    if (!chosen_.nodes.empty() || settings_.keeps_pace || lost_rivals)
      runs.withdrawn.splice(runs.withdrawn.end(), runs.runs);
    if (chosen_.nodes.empty()) {
      if (runs.runs.empty()) runs.runs.push_back(whole(search_.name));
      runs.reason += "; a central agent races beside the tree";
    }
    runs.runs.push_back(std::move(tree));
  }

  /// Local search pays where all constraints are on pairs of small domains, and most where they are
  /// tables. Of central agents that race, every other one makes the other choice.
  [[nodiscard]] std::string_view search_for(const partition::meta_node& node, std::string_view asked) const {
    if (asked != automatic) return asked;
    const auto is_small = [&](variable_id id) {
      return lowered_.domains[id].size() <= parameters::most_walked_values;
    };
    if (settings_.task != task::find_one || !std::ranges::all_of(node.variables, is_small))
      return general_search;
    std::size_t pairs = 0, tables = 0;
    for (const auto index : node.constraints) {
      const auto& rule = lowered_.constraints[index];
      pairs += rule.scope.size() <= 2 ? 1 : 0;
      tables += std::holds_alternative<tuples>(rule.body) ? 1 : 0;
    }
    if (pairs < node.constraints.size() || pairs == 0) return general_search;
    const bool suits_walking = 10 * tables >= 9 * pairs && 2 * node.separator.size() < node.variables.size();
    return suits_walking == (settings_.variation % 2 == 0) ? "mac-walk" : general_search;
  }

  static portfolio only(run entry, std::string reason) {
    portfolio result{{}, std::move(reason)};
    result.runs.push_back(std::move(entry));
    return result;
  }

  /// A nogood rules out few contexts of a wide separator, and DTS then thrashes.
  static bool has_thin_separators(const partition::meta_forest& forest) {
    std::size_t inside = 0, between = 0;
    for (const auto& node : forest.nodes) {
      inside += std::max(node.variables.size(), parameters::thin_separator);
      between += node.separator.size();
    }
    return between <= inside;
  }

  [[nodiscard]] run_settings settings_for(const algorithm_entry& algorithm) const {
    auto settings = settings_;
    settings.algorithm = &algorithm;
    return settings;
  }

  [[nodiscard]] run whole(std::string_view search, std::uint64_t shorter = 1) const {
    partition::division one{std::vector<partition::block_id>(lowered_.domains.size()), {"all"}};
    auto forest = arrange(lowered_, one, std::vector<agent_id>{0});
    auto settings = settings_for(algorithm_named("central"));
    if (!chosen_.order.phases.empty() && settings.variation == 0) settings.order = &chosen_.order;
    const auto name = settings.order != nullptr && search == automatic ? general_search
                                                                       : search_for(forest.nodes[0], search);
    if (chosen_.algorithm == automatic) settings.slice = parameters::central_slice / shorter;
    return {agent_tree{lowered_, std::move(forest), {name}, settings}, "none", std::move(one)};
  }

  /// With `shares_turns`, its agents' turns together are no longer than a central agent's. In a count all of
  /// them are busy all the time.
  [[nodiscard]] run divided(const algorithm_entry& algorithm, bool shares_turns = false) const {
    auto blocks = method_->divide(model_, lowered_, {chosen_.agents, chosen_.seed, stop_});
    self_arrangement built;
    if (algorithm.builds_tree && system_ != nullptr)
      built = arrange_by_messages(neighbours_of(lowered_, blocks, stop_), *system_);
    auto forest = built.visit.empty() ? arrange(lowered_, blocks, *algorithm.shape, stop_)
                                      : arrange(lowered_, blocks, built.visit);
    auto searches = method_->name == "owner" ? owners_searches_ : decltype(owners_searches_){};
    searches.resize(forest.nodes.size(), search_.name);
    for (std::size_t id = 0; id < searches.size(); ++id)
      searches[id] = algorithm.runs_search ? search_for(forest.nodes[id], searches[id]) : no_search;
    auto settings = settings_for(algorithm);
    if (shares_turns)
      settings.slice = std::min(settings.slice, 1 + (parameters::central_slice / searches.size()));
    // A search that was asked for by name is left to run in the tree that it was given.
    if (algorithm.can_stall && settings_.task == task::find_one && !has_named_search())
      settings.stall_limit = stall_limit_after(0, searches.size());
    if (!algorithm.stands_for.empty() && profile_.suits_tables_alone()) settings.stall_limit = 1;
    return {agent_tree{lowered_, std::move(forest), std::move(searches), settings},
            std::string{method_->name}, std::move(blocks), built.work};
  }

  const problem& model_;
  const integer_problem& lowered_;
  const options& chosen_;
  actor_system* system_;
  interruption stop_;
  run_settings settings_;
  search::strategy_entry search_;
  std::vector<std::string_view> owners_searches_;
  const partition::method* method_;
  /// As it is at first, it suits no tables.
  table_profile profile_;
};

}  // namespace

void run::rebuild(const integer_problem& lowered, const stalled& news) {
  if (const auto name = agents.settings().algorithm->stands_for; !name.empty()) {
    const auto& plain = algorithm_named(name);
    return agents.hand_over(plain, arrange(lowered, blocks, *plain.shape));
  }
  std::vector<std::uint32_t> failures(agents.top());
  for (const auto [agent, count] : news.branch)
    if (agent < failures.size()) failures[agent] = count;
  urgency.resize(failures.size());
  std::ranges::transform(urgency, failures, urgency.begin(), urgency_after);
  agents.rearrange(arrange(lowered, blocks, visit_by_urgency(lowered, blocks, urgency)),
                   stall_limit_after(++rebuilds, failures.size()));
}

void portfolio::complete() {
  if (reinforce) std::exchange(reinforce, {})(*this);
}

const run& portfolio::main() const {
  return *std::ranges::max_element(runs, {}, [](const run& entry) { return entry.agents.top(); });
}

portfolio plan_portfolio(const problem& model, const integer_problem& lowered, const options& chosen,
                         actor_system* where, std::span<const integer> preferred, interruption stop) {
  try {
    return planner{model, lowered, chosen, where, preferred, std::move(stop)}.decide();
  } catch (const failure& fault) {
    auto cause = fault.cause();
    if (cause.where.line != 0) cause.file = model.source();
    throw failure{std::move(cause)};
  }
}

}  // namespace entente::actors
