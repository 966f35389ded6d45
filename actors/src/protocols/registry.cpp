#include "registry.hpp"

#include "abt/actor.hpp"
#include "afc/actor.hpp"
#include "api/names.hpp"
#include "dfs_tree/actor.hpp"
#include "discreet/actor.hpp"
#include "dpop/actor.hpp"
#include "dts/actor.hpp"
#include "local/actor.hpp"

#include <unordered_map>

namespace entente::actors {
namespace {

template <class Agent, auto... Variant>
std::unique_ptr<protocol> make_agent(agent_spec me, const surroundings& around) {
  return std::make_unique<Agent>(std::move(me), around, Variant...);
}

constexpr auto* dts_type = &type_of<dts_actor, dts_agent>;
constexpr auto* afc_type = &type_of<afc_actor, afc_agent>;

using enum partition::shape;

template <inference_plan Plan>
constexpr algorithm_entry on_tables(std::string_view name, std::string_view summary,
                                    std::string_view stands_for = {}) {
  return {.name = name,
          .summary = summary,
          .type = &type_of<inference_actor, inference_agent>,
          .make = make_agent<inference_agent, Plan>,
          .shape = narrow,
          .abilities = abilities::also_optimise,
          .is_complete = Plan != inference_plan::lns,
          .serves_parties = true,
          .runs_search = false,
          .stands_for = stands_for};
}

template <local_variant Variant>
constexpr algorithm_entry in_rounds(std::string_view name, std::string_view summary) {
  return {.name = name,
          .summary = summary,
          .type = &type_of<local_search_actor, local_agent>,
          .make = make_agent<local_agent, Variant>,
          .shape = spanning,
          .audience = audience::neighbours,
          .abilities = abilities::also_optimise,
          .is_complete = false,
          .serves_parties = true,
          .runs_search = false};
}

constexpr algorithm_entry discreet_row{.name = "discreet",
                                       .summary = "one proposal at a time, answered with yes or no",
                                       .type = &type_of<discreet::discreet_actor, discreet::discreet_agent>,
                                       .make = make_agent<discreet::discreet_agent>,
                                       .shape = depth_first,
                                       .audience = audience::neighbours,
                                       .abilities = abilities::also_optimise};

constexpr auto algorithm_rows = std::to_array<algorithm_entry>({
    {.name = "dts",
     .summary = "DFS-tree search: sibling subtrees work at once",
     .type = dts_type,
     .make = make_agent<dts_agent>,
     .shape = shallow,
     .can_stall = true,
     .serves_parties = true,
     .can_reveal_least = true,
     .on_tables = "dts-on-tables",
     .on_tables_with_lns = "dts-with-lns"},
    {.name = "central",
     .summary = "a single agent with the whole problem",
     .type = dts_type,
     .make = make_agent<dts_agent>},
    {.name = "dth",
     .summary = "dts with jumps that can lose solutions, so it proves nothing",
     .type = dts_type,
     .make = make_agent<dts_agent, dts_variant{.jumps = true}>,
     .shape = shallow,
     .abilities = abilities::find_one,
     .is_complete = false},
    {.name = "afc-tree",
     .summary = "afc-ng on each branch of a tree",
     .type = afc_type,
     .make = make_agent<afc_agent, afc_variant::afc_ng>,
     .shape = depth_first,
     .audience = audience::children_and_linked,
     .abilities = abilities::also_optimise,
     .builds_tree = true,
     .serves_parties = true},
    {.name = "afc-ng",
     .summary = "asynchronous forward checking with nogoods",
     .type = afc_type,
     .make = make_agent<afc_agent, afc_variant::afc_ng>,
     .shape = chain,
     .audience = audience::descendants,
     .abilities = abilities::also_optimise,
     .serves_parties = true},
    {.name = "afc",
     .summary = "asynchronous forward checking",
     .type = afc_type,
     .make = make_agent<afc_agent, afc_variant::afc>,
     .shape = chain,
     .audience = audience::descendants,
     .abilities = abilities::also_optimise},
    {.name = "abt",
     .summary = "asynchronous backtracking",
     .type = &type_of<abt_actor, abt_agent>,
     .make = make_agent<abt_agent>,
     .shape = depth_first,
     .audience = audience::linked,
     .abilities = abilities::find_one},
    {.name = "sbt",
     .summary = "synchronous backtracking",
     .type = afc_type,
     .make = make_agent<afc_agent, afc_variant::sbt>,
     .shape = chain,
     .audience = audience::children,
     .abilities = abilities::also_optimise},
    {.name = "dts-plain",
     .summary = "dts as its papers print it, for comparisons",
     .type = dts_type,
     .make = make_agent<dts_agent, dts_variant{.is_plain = true}>,
     .shape = largest_first},
    {.name = "afc-plain",
     .summary = "afc that rejects a whole prefix, as in its paper",
     .type = afc_type,
     .make = make_agent<afc_agent, afc_variant::afc_plain>,
     .shape = chain,
     .audience = audience::descendants,
     .abilities = abilities::find_one},
    {.name = "abt-plain",
     .summary = "abt that answers one message at a time, as in the textbook",
     .type = &type_of<abt_actor, abt_agent>,
     .make = make_agent<abt_agent, abt_variant::plain>,
     .shape = depth_first,
     .audience = audience::linked,
     .abilities = abilities::find_one},
    on_tables<inference_plan::dpop>("dpop", "exact inference on tables, if they fit the memory"),
    on_tables<inference_plan::lns>("lns", "large-neighbourhood search, without proof"),
    in_rounds<local_variant::dsa>("dsa", "the distributed stochastic algorithm, without proof"),
    in_rounds<local_variant::mgm>("mgm", "maximum gain messages, without proof"),
    in_rounds<local_variant::max_sum>("max-sum", "damped belief propagation, without proof"),
    on_tables<inference_plan::dts>("dts-on-tables", "dts with mini-buckets as its bounds", "dts"),
    on_tables<inference_plan::dts_and_lns>("dts-with-lns", "the same in turns with lns", "dts"),
});

}  // namespace

std::span<const algorithm_entry> algorithm_table() { return algorithm_rows; }

const algorithm_entry& algorithm_named(std::string_view name) {
  return entry_named(algorithm_table(), name, "algorithm");
}

std::vector<algorithm_entry> public_algorithms() {
  std::vector<algorithm_entry> rows{algorithm_rows.begin(), algorithm_rows.end()};
  std::erase_if(rows, [](const algorithm_entry& row) { return !row.stands_for.empty(); });
  return rows;
}

const algorithm_entry& public_algorithm_named(std::string_view name) {
  return algorithm_named(entry_named(public_algorithms(), name, "algorithm").name);
}

const algorithm_entry& discreet_algorithm() { return discreet_row; }

const protocol_type& tree_building_protocol() { return type_of<tree_builder_actor, tree_builder>; }

const wire::message_codec* find_codec(std::string_view name) {
  static const auto codecs = [] {
    std::unordered_map<std::string_view, const wire::message_codec*> all{
        {bound::name, &wire::codec_of<bound>}};
    const auto add = [&](const protocol_type& type) {
      for (const auto* codec : type.messages)
        if (all.emplace(codec->name, codec).first->second != codec)
          fail_internally("two messages are called " + in_quotes(codec->name));
    };
    add(tree_building_protocol());
    add(*discreet_row.type);
    for (const auto& row : algorithm_rows) add(*row.type);
    return all;
  }();
  const auto found = codecs.find(name);
  return found != codecs.end() ? found->second : nullptr;
}

void algorithm_entry::require_search(std::string_view asked) const {
  if (!runs_search && asked != automatic)
    refuse("the algorithm " + in_quotes(name) + " works on tables, and runs no search such as " +
           in_quotes(asked));
}

void algorithm_entry::require_able(task wanted) const {
  if (abilities == abilities::all || wanted == task::find_one) return;
  if (abilities == abilities::also_optimise && wanted == task::optimise) return;
  const std::string what = wanted == task::optimise ? "optimise" : "count or list solutions";
  refuse("the algorithm " + in_quotes(name) + " cannot " + what + "; use 'dts' or 'auto'");
}

}  // namespace entente::actors
