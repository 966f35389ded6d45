#include "lineup.hpp"

#include "names.hpp"
#include "self_arrangement.hpp"

namespace entente {
namespace actors {
namespace {

constexpr std::string_view automatic = "auto";

template <class Table>
std::vector<choice> choices_of(const Table& table, std::string_view default_summary) {
  std::vector<choice> all{{automatic, default_summary}};
  for (const auto& entry : table) all.push_back({entry.name, entry.summary});
  return all;
}

class planner {
public:
  planner(const problem& model, const integer_problem& lowered, const options& chosen, stage* where,
          std::span<const integer> preferred)
      : model_{model},
        lowered_{lowered},
        chosen_{chosen},
        stage_{where},
        terms_{nullptr, task_of(model, chosen.goal), chosen.memory_budget, preferred},
        search_{strategy_named(chosen.search)} {
    for (const auto& owner : model.agents())
      owners_searches_.push_back(owner.search.empty() ? search_.name : strategy_named(owner.search, owner.where).name);
    const bool has_owners =
        std::ranges::any_of(model.variables(), [](const variable_record& record) { return record.owner.has_value(); });
    const std::string_view usual = chosen.agents != 0 ? "metis" : has_owners ? "owner" : search_.partition;
    method_ = &entry_named(partition::methods(), chosen.partition == automatic ? usual : chosen.partition,
                           "partition");
    if (chosen.agents != 0 && method_->name != "metis" && method_->name != "random")
      refuse("a number of agents goes only with the partitions metis and random");
  }

  lineup decide() {
    if (chosen_.algorithm != automatic) {
      const auto& algorithm = algorithm_named(chosen_.algorithm);
      algorithm.require_able(terms_.task);
      return only(algorithm.shape ? divided(algorithm) : whole(), {});
    }
    const auto& dts = algorithm_named("dts");
    if (chosen_.partition != automatic || chosen_.agents != 0) return only(divided(dts), "a partition was asked for");
    const auto is_special = [](std::string_view name) { return name != search::strategies().front().name; };
    if (is_special(search_.name) || std::ranges::any_of(owners_searches_, is_special))
      return only(divided(dts), "a search for the blocks was asked for");
    if (terms_.task == task::list) return only(whole(), "one agent lists solutions without messages");
    auto tree = divided(dts);
    if (tree.block_names.size() < 2) return only(whole(), "the problem does not fall into blocks");
    if (!has_thin_separators(tree.members.forest())) return only(whole(), "the separators between its blocks are wide");
    // Taking turns with many agents, it needs longer turns to get its share of the time.
    constexpr std::uint64_t most_turns = 32;
    terms_.slice *= std::min<std::uint64_t>(tree.block_names.size(), most_turns);
    auto race = only(std::move(tree), "the separators are thin; a central agent races beside the tree");
    race.entrants.push_back(whole());
    return race;
  }

private:
  [[nodiscard]] search::strategy_entry strategy_named(std::string_view name, position where = {}) const {
    if (name == automatic) return search::strategies().front();
    const auto own = chosen_.custom_searches.find(name);
    if (own == chosen_.custom_searches.end()) return entry_named(search::strategies(), name, "search", where);
    if (!own->second) refuse("the search " + in_quotes(name) + " has no function");
    return {own->first, {}, nullptr};
  }

  static lineup only(entrant entry, std::string reason) {
    lineup result{{}, std::move(reason)};
    result.entrants.push_back(std::move(entry));
    return result;
  }

  /// A nogood rules out few contexts of a wide separator, and DTS then thrashes.
  static bool has_thin_separators(const partition::meta_forest& forest) {
    constexpr std::size_t always_thin = 4;
    std::size_t inside = 0, between = 0;
    for (const auto& node : forest.nodes) {
      inside += std::max(node.variables.size(), always_thin);
      between += node.separator.size();
    }
    return between <= inside;
  }

  [[nodiscard]] team::terms terms_for(const algorithm_entry& algorithm) const {
    auto agreed = terms_;
    agreed.algorithm = &algorithm;
    return agreed;
  }

  [[nodiscard]] entrant whole() const {
    const partition::division one{std::vector<partition::block_id>(lowered_.domains.size()), {"all"}};
    return {team{lowered_, arrange(lowered_, one, std::vector<agent_id>{0}), {search_.name}, terms_for(algorithm_named("central"))},
            "none", one.names};
  }

  [[nodiscard]] entrant divided(const algorithm_entry& algorithm) const {
    auto blocks = method_->divide(model_, lowered_, {chosen_.agents, chosen_.seed});
    self_arrangement built;
    if (algorithm.builds_tree && stage_ != nullptr) built = arrange_by_messages(neighbours_of(lowered_, blocks), *stage_);
    auto forest = built.visit.empty() ? arrange(lowered_, blocks, *algorithm.shape) : arrange(lowered_, blocks, built.visit);
    auto searches = method_->name == "owner" ? owners_searches_ : decltype(owners_searches_){};
    searches.resize(forest.nodes.size(), search_.name);
    return {team{lowered_, std::move(forest), std::move(searches), terms_for(algorithm)},
            std::string{method_->name}, std::move(blocks.names), built.work};
  }

  const problem& model_;
  const integer_problem& lowered_;
  const options& chosen_;
  stage* stage_;
  team::terms terms_;
  search::strategy_entry search_;
  std::vector<std::string_view> owners_searches_;
  const partition::method* method_;
};

}  // namespace

lineup line_up(const problem& model, const integer_problem& lowered, const options& chosen, stage* where,
               std::span<const integer> preferred) {
  try {
    return planner{model, lowered, chosen, where, preferred}.decide();
  } catch (const failure& fault) {
    auto cause = fault.cause();
    if (cause.where.line != 0) cause.file = model.source();
    throw failure{std::move(cause)};
  }
}

}  // namespace actors

std::vector<choice> algorithms() {
  return actors::choices_of(actors::algorithm_table(), "chosen from the problem's structure");
}
std::vector<choice> searches() { return actors::choices_of(search::strategies(), "mac"); }
std::vector<choice> partitions() {
  return actors::choices_of(partition::methods(),
                            "owner where the problem has owners, or else metis (tree for tsa)");
}

}  // namespace entente
