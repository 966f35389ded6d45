#pragma once

#include "output.hpp"

namespace entente::cli {

/// One self-contained HTML page. Without a recording it shows only the answer.
std::string report_page(const std::string& title, const std::string& result_json, const problem& model,
                        const result& known);

}  // namespace entente::cli
