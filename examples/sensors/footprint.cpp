#include "footprint.hpp"

#include <link.h>
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <span>

namespace sensors {
namespace {

// A segment that cannot be written is the same as in its file, and so is safe to drop.
int release_segments(dl_phdr_info* object, std::size_t /*size*/, void* /*unused*/) {
  const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  for (const auto& segment : std::span{object->dlpi_phdr, object->dlpi_phnum}) {
    if (segment.p_type != PT_LOAD || (segment.p_flags & unsigned{PF_W}) != 0) continue;
    const auto start = object->dlpi_addr + segment.p_vaddr;
    const auto first = (start + page - 1) / page * page, end = (start + segment.p_filesz) / page * page;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers.
    if (first < end) madvise(reinterpret_cast<void*>(first), end - first, MADV_DONTNEED);
  }
  return 0;
}

}  // namespace

void bind_functions_now(char** arguments) {
  constexpr auto* setting = "LD_BIND_NOW";
  std::error_code unknown;
  const auto program = std::filesystem::read_symlink("/proc/self/exe", unknown);
  if (!unknown && std::getenv(setting) == nullptr && setenv(setting, "1", 0) == 0)
    execv(program.c_str(), arguments);
}

void release_free_memory() { malloc_trim(0); }

void release_unused_code() {
  release_free_memory();
  dl_iterate_phdr(release_segments, nullptr);
}

void use_one_heap() { mallopt(M_ARENA_MAX, 1); }

}  // namespace sensors
