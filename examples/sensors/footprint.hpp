// Keeping a sensor's process small.
#pragma once

namespace sensors {

/// A function that is bound on its first call brings in pages of every library's symbols, and they stay. So
/// this starts the program anew with all bound at once, unless they are already.
void bind_functions_now(char** arguments);

/// Most of a process that has just started is what only its start needed: the libraries' symbols, and the
/// code that read its files. This gives all such pages back. Those that it uses again come back by
/// themselves.
void release_unused_code();

/// A step's messages leave holes in the heap, which would add up from step to step.
void release_free_memory();

/// A sensor's threads take turns, so a heap for each would mostly hold what another could have used.
void use_one_heap();

}  // namespace sensors
