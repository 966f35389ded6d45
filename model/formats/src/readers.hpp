// One reader for each format. Each adds to an empty problem, and throws a `failure` for what it cannot read.
#pragma once

#include <entente/formats.hpp>

#include <string_view>

namespace entente::formats {

struct yaml_node;
class warnings;
class xml_document;

void read_native(const yaml_node& root, problem& model);
void read_party(const yaml_node& root, party& member);
void read_pydcop(const yaml_node& root, problem& model, warnings& notes);
void read_xcsp3(const xml_document& document, problem& model, warnings& notes);
void read_xcsp2(const xml_document& document, problem& model, warnings& notes);

bool is_wcsp(std::string_view text);
void read_wcsp(std::string_view text, problem& model);

void read_flatzinc(std::string_view text, problem& model, warnings& notes);

bool is_dimacs(std::string_view text);
void read_dimacs(std::string_view text, std::optional<integer> colours, problem& model, warnings& notes);

}  // namespace entente::formats
