// Keeping a sensor's process small.
#pragma once

namespace sensors {

/// Most of a process that has just started is what only its start needed: the libraries' symbols, and the
/// code that read its files. This gives all such pages back. Those that it uses again come back by
/// themselves.
void release_unused_code();

/// A sensor's threads take turns, so a heap for each would mostly hold what another could have used.
void use_one_heap();

}  // namespace sensors
