#include "seeds.hpp"

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <utility>

namespace entente::testing {

void append_frame(std::string& input, const std::string& frame) {
  input += {static_cast<char>(frame.size() % 256), static_cast<char>(frame.size() / 256)};
  input += frame;
}

std::string_view take_frame(std::string_view& input) {
  if (input.size() < 2) return std::exchange(input, {});
  const auto frame =
      input.substr(2, static_cast<unsigned char>(input[0]) + (256U * static_cast<unsigned char>(input[1])));
  input.remove_prefix(2 + frame.size());
  return frame;
}

}  // namespace entente::testing

#ifdef ENTENTE_FUZZ

extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/) {
  if (const auto* folder = std::getenv("ENTENTE_SEED_FOLDER"))
    for (int number = 0; const auto& seed : entente::testing::seeds())
      std::ofstream{std::filesystem::path{folder} / ("seed" + std::to_string(number++)), std::ios::binary}
          << seed;
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  entente::testing::try_input({reinterpret_cast<const char*>(bytes), size});
  return 0;
}

#else

/// Takes the files of past findings. It is enough that none of them crashes it.
int main(int count, char** findings) {
  for (int i = 1; i < count; ++i) {
    std::ifstream in{findings[i], std::ios::binary};
    if (!in) return 1;
    entente::testing::try_input(std::string{std::istreambuf_iterator{in}, {}});
  }
  const auto all = entente::testing::seeds();
  const auto accepted = std::ranges::count_if(all, entente::testing::try_input);
  std::printf("%td of %zu seeds were accepted\n", accepted, all.size());
  return accepted > 0 && accepted == std::ssize(all) ? 0 : 1;
}

#endif
