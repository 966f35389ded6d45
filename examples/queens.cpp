// Places n queens so that none attacks another. Usage: queens [N]
#include <entente/entente.hpp>

#include <iostream>
#include <sstream>

int main(int count, char** arguments) {
  int size = 0;
  std::istringstream given{count > 1 ? arguments[1] : "8"};
  if (!(given >> size) || !given.eof() || size < 1) {
    std::cerr << "usage: queens [N], where N is at least 1\n";
    return 2;
  }

  entente::problem board;
  entente::expressions columns, rising, falling;
  for (int row = 0; row < size; ++row) {
    const auto queen = board.add_variable("row" + std::to_string(row), entente::range(0, size - 1));
    columns.emplace_back(queen);
    rising.push_back(queen + row);
    falling.push_back(queen - row);
  }
  board.require(all_different(columns) && all_different(rising) && all_different(falling));

  const auto result = entente::solve(board);
  if (!result) {
    std::cerr << to_string(result.error()) << '\n';
    return 1;
  }
  std::cout << to_string(result->status) << '\n';
  if (!result->solution) return 0;
  for (const auto& queen : result->solution->values()) {
    for (int column = 0; column < size; ++column) std::cout << (queen == column ? " Q" : " .");
    std::cout << '\n';
  }
}
