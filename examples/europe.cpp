// Colours the mainland regions of four countries so that neighbours differ. Each country is an agent. It
// colours its own regions, and the others hear only of those on its borders.
#include <entente/entente.hpp>

#include <iostream>

namespace {

struct region {
  const char* country;
  const char* name;
  /// Its neighbours among the regions before it.
  std::vector<const char*> borders;
};

std::vector<region> regions() {
  return {
      {"Portugal", "Norte", {}},
      {"Portugal", "Centro", {"Norte"}},
      {"Portugal", "Lisboa", {"Centro"}},
      {"Portugal", "Alentejo", {"Centro", "Lisboa"}},
      {"Portugal", "Algarve", {"Alentejo"}},
      {"Spain", "Galicia", {"Norte"}},
      {"Spain", "Asturias", {"Galicia"}},
      {"Spain", "Cantabria", {"Asturias"}},
      {"Spain", "Basque Country", {"Cantabria"}},
      {"Spain", "Navarre", {"Basque Country"}},
      {"Spain", "La Rioja", {"Basque Country", "Navarre"}},
      {"Spain", "Aragon", {"Navarre", "La Rioja"}},
      {"Spain", "Catalonia", {"Aragon"}},
      {"Spain",
       "Castile and León",
       {"Norte", "Centro", "Galicia", "Asturias", "Cantabria", "Basque Country", "La Rioja", "Aragon"}},
      {"Spain", "Madrid", {"Castile and León"}},
      {"Spain", "Valencia", {"Catalonia", "Aragon"}},
      {"Spain", "Extremadura", {"Centro", "Alentejo", "Castile and León"}},
      {"Spain", "Castile-La Mancha", {"Castile and León", "Madrid", "Aragon", "Valencia", "Extremadura"}},
      {"Spain", "Murcia", {"Valencia", "Castile-La Mancha"}},
      {"Spain", "Andalusia", {"Alentejo", "Algarve", "Extremadura", "Castile-La Mancha", "Murcia"}},
      {"France", "Nouvelle-Aquitaine", {"Basque Country", "Navarre", "Aragon"}},
      {"France", "Occitanie", {"Aragon", "Catalonia", "Nouvelle-Aquitaine"}},
      {"France", "Provence", {"Occitanie"}},
      {"France", "Auvergne-Rhône-Alpes", {"Nouvelle-Aquitaine", "Occitanie", "Provence"}},
      {"France", "Pays de la Loire", {"Nouvelle-Aquitaine"}},
      {"France", "Brittany", {"Pays de la Loire"}},
      {"France", "Centre-Val de Loire", {"Nouvelle-Aquitaine", "Auvergne-Rhône-Alpes", "Pays de la Loire"}},
      {"France", "Normandy", {"Brittany", "Pays de la Loire", "Centre-Val de Loire"}},
      {"France", "Bourgogne-Franche-Comté", {"Auvergne-Rhône-Alpes", "Centre-Val de Loire"}},
      {"France", "Île-de-France", {"Normandy", "Centre-Val de Loire", "Bourgogne-Franche-Comté"}},
      {"France", "Hauts-de-France", {"Normandy", "Île-de-France"}},
      {"France", "Grand Est", {"Hauts-de-France", "Île-de-France", "Bourgogne-Franche-Comté"}},
      {"Belgium", "Wallonia", {"Hauts-de-France", "Grand Est"}},
      {"Belgium", "Flanders", {"Hauts-de-France", "Wallonia"}},
      {"Belgium", "Brussels", {"Flanders"}},
  };
}

}  // namespace

int main() {
  entente::problem map;
  for (const auto& [country, name, borders] : regions()) {
    if (map.agents().empty() || map.agents().back().name != country) map.add_agent(country);
    const auto colour =
        map.add_variable(name, {"red", "green", "blue", "yellow"}, entente::agent{map.agents().size() - 1});
    for (const auto* neighbour : borders)
      map.require(colour != map.find_variable(neighbour).value_or(entente::variable{}));
  }

  const auto result = entente::solve(map, {.algorithm = "dts", .partition = "owner"});
  if (!result || !result->solution) {
    std::cerr << (result ? std::string{to_string(result->status)} : to_string(result.error())) << '\n';
    return 1;
  }
  for (std::size_t i = 0; const auto& place : regions())
    std::cout << place.country << ", " << place.name << ": " << result->solution->values()[i++].as_symbol()
              << '\n';
  std::cout << result->stats.agents << " agents sent " << result->stats.messages << " messages\n";
}
