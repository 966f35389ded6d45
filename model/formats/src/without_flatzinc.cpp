#include "readers.hpp"

#include <entente/detail/model/failure.hpp>

namespace entente::formats {

void read_flatzinc(std::string_view /*text*/, problem& /*model*/, warnings& /*notes*/) {
  refuse("this is FlatZinc, and this entente was built with ENTENTE_MINIZINC=OFF");
}

}  // namespace entente::formats
