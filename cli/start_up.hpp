// Most of a short run goes into loading libraries and touching fresh pages. These keep both down.
#pragma once

#include <string>

namespace entente::cli {

/// The command is installed twice: without the network and TLS libraries, and with them. This hands over from
/// the first to the second, and returns only if that is not needed.
void gain_network(char** arguments);

/// For a large file, asks for the heap in huge pages. For a very large one, it starts the program anew to do
/// so.
void prepare_heap(const std::string& file, char** arguments);

}  // namespace entente::cli
