#include "start_up.hpp"

#include "output.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
#include <latch>
#include <thread>

namespace entente::cli {
namespace {

/// glibc gives each thread a heap of this size, aligned to it.
constexpr std::size_t heap_size = std::size_t{64} << 20U;

/// Grows the calling thread's heap once, and marks what it gained.
void advise_heap() {
  constexpr std::size_t page = 4096, enough_to_grow = std::size_t{1} << 20U;
  char* volatile block = static_cast<char*>(std::malloc(enough_to_grow));
  if (block == nullptr) return;
  // Where the range passes the heap's end, the rest of the advice is refused, and does no harm.
  madvise(block - (reinterpret_cast<std::uintptr_t>(block) % page), heap_size - enough_to_grow,
          MADV_HUGEPAGE);
  std::free(block);
}

}  // namespace

void gain_network([[maybe_unused]] char** arguments) {
#ifdef ENTENTE_NETWORK_PROGRAM
  const auto program =
      std::filesystem::read_symlink("/proc/self/exe").parent_path() / ENTENTE_NETWORK_PROGRAM;
  execv(program.c_str(), arguments);
  leave(complain({.message = std::string{"cannot start this part of entente: "} + std::strerror(errno),
                  .file = program}));
#endif
}

void prepare_heap(const std::string& file, char** arguments) {
  constexpr std::uintmax_t large = 40'000, outgrows_a_heap = 8'000'000;
  std::error_code no_size;
  const auto size = std::filesystem::file_size(file, no_size);
  if (size < large || no_size) return;
  // Only glibc can mark the heaps that it adds later, and it reads this only as a program starts.
  constexpr auto* tunables = "GLIBC_TUNABLES";
  if (size > outgrows_a_heap && std::getenv(tunables) == nullptr &&
      setenv(tunables, "glibc.malloc.hugetlb=1", 0) == 0)
    execv(std::filesystem::read_symlink("/proc/self/exe", no_size).c_str(), arguments);
  mallopt(M_TOP_PAD, heap_size);
  mallopt(M_MMAP_THRESHOLD, heap_size / 2);
  mallopt(M_TRIM_THRESHOLD, 2 * heap_size);
  advise_heap();
  // Threads that start later take over the heaps of these.
  constexpr std::ptrdiff_t heaps = 4;
  static std::latch all_have_one{heaps};
  for (std::ptrdiff_t i = 0; i < heaps; ++i) {
    std::thread{[] {
      advise_heap();
      all_have_one.arrive_and_wait();
    }}.detach();
  }
}

}  // namespace entente::cli
