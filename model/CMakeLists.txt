find_package(tl-expected REQUIRED)

entente_add_part(model PUBLIC_HEADERS model/check.hpp model/constraints.hpp model/domain.hpp model/error.hpp
                                      model/expression.hpp model/party.hpp model/problem.hpp model/search_order.hpp model/text.hpp model/value.hpp)
target_link_libraries(entente_model PUBLIC tl::expected)
