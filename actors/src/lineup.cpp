#include "lineup.hpp"

#include "protocols/afc.hpp"
#include "protocols/dts.hpp"

#include <entente/model/failure.hpp>

#include <array>

namespace entente {
namespace actors {
namespace {

struct algorithm_entry {
  std::string_view name;
  std::string_view summary;
  protocol_factory make;
  bool divides;
  partition::shape shape = partition::shape::shallow;
  bool finds_only_one = false;
};

constexpr algorithm_entry dts{"dts", "DFS-tree search: sibling subtrees work at once", make_dts, true};
constexpr algorithm_entry central{"central", "a single agent with the whole problem", make_dts, false};
constexpr std::array algorithm_table{
    dts,
    central,
    algorithm_entry{"afc-tree", "afc-ng on each branch of a tree", make_afc_tree, true,
                    partition::shape::depth_first, true},
    algorithm_entry{"afc-ng", "asynchronous forward checking with nogoods", make_afc_ng, true,
                    partition::shape::chain, true},
    algorithm_entry{"afc", "asynchronous forward checking", make_afc, true, partition::shape::chain, true},
    algorithm_entry{"sbt", "synchronous backtracking", make_sbt, true, partition::shape::chain, true},
};

constexpr std::string_view automatic = "auto";
constexpr std::uint64_t usual_slice = 50'000;

template <class Table>
const auto& entry_named(const Table& table, std::string_view name, const std::string& kind,
                        position where = {}) {
  std::vector<std::string_view> known;
  std::string list;
  for (const auto& entry : table) {
    if (entry.name == name) return entry;
    list += ", " + std::string{known.emplace_back(entry.name)};
  }
  refuse(
      "unknown " + kind + " " + in_quotes(name) + " (there are: auto" + list + ")" + suggestion(name, known),
      where);
}

template <class Table>
std::vector<choice> choices_of(const Table& table, std::string_view default_summary) {
  std::vector<choice> all{{automatic, default_summary}};
  for (const auto& entry : table) all.push_back({entry.name, entry.summary});
  return all;
}

const search::strategy_entry* strategy_named(std::string_view name, position where = {}) {
  return name == automatic ? &search::strategies().front()
                           : &entry_named(search::strategies(), name, "search", where);
}

class planner {
public:
  planner(const problem& model, const integer_problem& lowered, const options& chosen)
      : model_{model},
        lowered_{lowered},
        chosen_{chosen},
        task_{task_of(model, chosen.goal)},
        search_{strategy_named(chosen.search)} {
    for (const auto& owner : model.agents())
      owners_searches_.push_back(owner.search.empty() ? search_ : strategy_named(owner.search, owner.where));
    const bool has_owners =
        std::any_of(model.variables().begin(), model.variables().end(),
                    [](const variable_record& record) { return record.owner.has_value(); });
    std::string_view usual = has_owners && chosen.agents == 0 ? "owner" : "metis";
    if (usual == "metis" && chosen.agents == 0 && search_->name == "tsa") usual = "tree";
    method_ = &entry_named(partition::methods(), chosen.partition == automatic ? usual : chosen.partition,
                           "partition");
    if (chosen.agents != 0 && method_->name != "metis" && method_->name != "random")
      refuse("a number of agents goes only with the partitions metis and random");
  }

  lineup decide() {
    if (chosen_.algorithm != automatic) {
      const auto& algorithm = entry_named(algorithm_table, chosen_.algorithm, "algorithm");
      if (algorithm.finds_only_one && task_ != task::find_one)
        refuse("the algorithm " + in_quotes(algorithm.name) +
               " cannot count, list or optimise; use 'dts' or 'auto'");
      return algorithm.divides ? divided(algorithm) : whole();
    }
    if (chosen_.partition != automatic || chosen_.agents != 0)
      return because(divided(dts), "a partition was asked for");
    const auto is_special = [](const auto* entry) { return entry != search::strategies().data(); };
    if (is_special(search_) || std::any_of(owners_searches_.begin(), owners_searches_.end(), is_special))
      return because(divided(dts), "a search for the blocks was asked for");
    if (task_ == task::list) return because(whole(), "one agent lists solutions without messages");
    auto tree = divided(dts);
    if (tree.block_names.size() < 2) return because(whole(), "the problem does not fall into blocks");
    if (!has_thin_separators(tree.entrants[0].members.forest()))
      return because(whole(), "the separators between its blocks are wide");
    // Taking turns with many agents, it needs longer turns to get its share of the time.
    constexpr std::uint64_t most_turns = 32;
    tree.entrants.push_back(
        whole_entrant(usual_slice * std::min<std::uint64_t>(tree.block_names.size(), most_turns)));
    return because(std::move(tree), "the separators are thin; a central agent races beside the tree");
  }

private:
  static lineup because(lineup chosen, std::string reason) {
    chosen.reason = std::move(reason);
    return chosen;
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

  [[nodiscard]] entrant whole_entrant(std::uint64_t slice) const {
    const partition::division one{std::vector<partition::block_id>(lowered_.domains.size()), {"all"}};
    return {central.name, central.make,
            team{lowered_, arrange(lowered_, one, partition::shape::depth_first), {search_}, task_}, slice};
  }

  [[nodiscard]] lineup whole() const { return {{whole_entrant(usual_slice)}, "none", {"all"}, {}}; }

  [[nodiscard]] lineup divided(const algorithm_entry& algorithm) const {
    auto blocks = method_->divide(model_, lowered_, {chosen_.agents, chosen_.seed});
    auto forest = arrange(lowered_, blocks, algorithm.shape);
    auto searches = method_->name == "owner" ? owners_searches_ : decltype(owners_searches_){};
    searches.resize(forest.nodes.size(), search_);
    lineup result{{}, std::string{method_->name}, std::move(blocks.names), {}};
    result.entrants.push_back({algorithm.name, algorithm.make,
                               team{lowered_, std::move(forest), std::move(searches), task_}, usual_slice});
    return result;
  }

  const problem& model_;
  const integer_problem& lowered_;
  const options& chosen_;
  task task_;
  const search::strategy_entry* search_;
  std::vector<const search::strategy_entry*> owners_searches_;
  const partition::method* method_;
};

}  // namespace

lineup line_up(const problem& model, const integer_problem& lowered, const options& chosen) {
  try {
    return planner{model, lowered, chosen}.decide();
  } catch (const failure& fault) {
    auto cause = fault.cause();
    if (cause.where.line != 0) cause.file = model.source();
    throw failure{std::move(cause)};
  }
}

}  // namespace actors

std::vector<choice> algorithms() {
  return actors::choices_of(actors::algorithm_table, "chosen from the problem's structure");
}
std::vector<choice> searches() { return actors::choices_of(search::strategies(), "mac"); }
std::vector<choice> partitions() {
  return actors::choices_of(partition::methods(),
                            "owner where the problem has owners, or else metis (tree for tsa)");
}

}  // namespace entente
