// Frames and messages as bytes. CAF's own serialisation drops what it cannot decode without a word, and
// believes any length that it is told; a peer's fault has to be named here, and must not cost more memory
// than it sent.
//
// A struct is the fields that its `fields` lists. Numbers are base-128 varints, signed ones zigzagged; a list
// is its length and its items; a choice is its index and its content; a message is its name and its fields.
#pragma once

#include "planning/agent_spec.hpp"
#include "runtime/tally.hpp"

#include <entente/detail/model/failure.hpp>
#include <entente/detail/model/natural.hpp>

#include <bit>
#include <tuple>
#include <variant>

namespace entente::actors::wire {

/// The structs of the other parts know nothing of the wire, so their fields are listed here.
template <class T>
auto listed_fields(T& x) {
  using plain = std::remove_const_t<T>;
  if constexpr (std::is_empty_v<T>) {
    return std::tie();
  } else if constexpr (std::same_as<plain, interval>) {
    return std::tie(x.low, x.high);
  } else if constexpr (std::same_as<plain, node>) {
    return std::tie(x.code, x.count, x.number);
  } else if constexpr (std::same_as<plain, tuples>) {
    return std::tie(x.cells, x.allowed);
  } else if constexpr (std::same_as<plain, relation>) {
    return std::tie(x.scope, x.body);
  } else if constexpr (std::same_as<plain, cost_term>) {
    return std::tie(x.scope, x.amount);
  } else if constexpr (std::same_as<plain, search::literal>) {
    return std::tie(x.variable, x.values);
  } else if constexpr (std::same_as<plain, search::hint>) {
    return std::tie(x.variable, x.log_odds);
  } else if constexpr (std::same_as<plain, search::block>) {
    return std::tie(x.domains, x.own_count, x.constraints, x.optimises, x.costs, x.subtree_costs);
  } else {
    return plain::fields(x);
  }
}

struct any_field {
  template <class T>
  operator T() const;
};

template <class T, std::size_t... Places>
constexpr bool has_more_fields(std::index_sequence<Places...> /*listed*/) {
  return requires { T{(static_cast<void>(Places), any_field{})..., any_field{}}; };
}

template <class T>
auto fields_of(T& x) {
  constexpr auto listed = std::tuple_size_v<decltype(listed_fields(x))>;
  static_assert(!has_more_fields<T>(std::make_index_sequence<listed>{}), "a field is missing from the list");
  return listed_fields(x);
}

template <class Real>
using bits_of = std::conditional_t<sizeof(Real) == sizeof(std::uint32_t), std::uint32_t, std::uint64_t>;

class writer {
public:
  std::string bytes;

  template <class T>
  void put(const T& item) {
    if constexpr (std::is_enum_v<T>) {
      put_number(static_cast<std::uint64_t>(item));
    } else if constexpr (std::is_floating_point_v<T>) {
      put_number(std::bit_cast<bits_of<T>>(item));
    } else if constexpr (std::is_signed_v<T>) {
      put_number((static_cast<std::uint64_t>(item) << 1U) ^ (item < 0 ? UINT64_MAX : 0));
    } else if constexpr (std::is_unsigned_v<T>) {
      put_number(item);
    } else {
      std::apply([&](const auto&... fields) { (put(fields), ...); }, fields_of(item));
    }
  }

  template <class T>
  void put(const std::vector<T>& items) {
    put(items.size());
    for (const auto& item : items) put(item);
  }

  template <class T, std::size_t Size>
  void put(const std::array<T, Size>& items) {
    for (const auto& item : items) put(item);
  }

  template <class T>
  void put(const std::optional<T>& item) {
    put(item.has_value());
    if (item) put(*item);
  }

  template <class T>
  void put(const std::shared_ptr<const T>& item) {
    put(*item);
  }

  template <class... Kinds>
  void put(const std::variant<Kinds...>& item) {
    put(item.index());
    std::visit([this](const auto& content) { put(content); }, item);
  }

  void put(const std::string& text) {
    put(text.size());
    bytes += text;
  }

  void put(const message& content);
  void put(const message_count& counted);
  void put(const domain& values) { put(values.intervals()); }
  void put(const expression& formula) { put(formula.content().nodes); }
  void put(const natural& count) { put(count.digits()); }
  static void put(const code_test& /*unused*/) {
    refuse("a constraint that is C++ code cannot be sent to a node");
  }

  /// Flat, since only the parts matter to the receiver.
  void put(const std::shared_ptr<witness>& whole) {
    std::vector parts{whole.get()};
    for (std::size_t i = 0; i < parts.size(); ++i)
      for (const auto& child : parts[i]->children) parts.push_back(child.get());
    put(whole->handle);
    put(parts.size() - 1);
    for (const auto* part : parts) {
      put(part->agent);
      put(part->values);
    }
  }

private:
  void put_number(std::uint64_t number) {
    for (; number >= 0x80; number >>= 7U) bytes += static_cast<char>(number | 0x80U);
    bytes += static_cast<char>(number);
  }
};

[[noreturn]] inline void refuse_frame(const std::string& fault) {
  throw failure{{error_kind::unreachable, "a message " + fault}};
}

constexpr auto last_of(op /*unused*/) { return op::no_overlap; }
constexpr auto last_of(task /*unused*/) { return task::list; }
constexpr auto last_of(status /*unused*/) { return status::unknown; }
constexpr auto last_of(error_kind /*unused*/) { return error_kind::unreachable; }

class reader {
public:
  explicit reader(std::string_view bytes) : rest_{bytes} {}

  [[nodiscard]] bool is_at_end() const { return rest_.empty(); }

  template <class T>
  T take() {
    T item{};
    get(item);
    return item;
  }

private:
  std::uint64_t number(std::uint64_t most = UINT64_MAX) {
    std::uint64_t total = 0;
    for (unsigned shift = 0;; shift += 7) {
      if (rest_.empty() || shift >= 64) refuse_frame("is cut short");
      const auto byte = static_cast<unsigned char>(rest_[0]);
      rest_.remove_prefix(1);
      total |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) break;
    }
    if (total > most) refuse_frame("has a number that is out of range");
    return total;
  }

  /// Every item takes at least a byte.
  std::size_t length() {
    const auto count = number();
    if (count > rest_.size()) refuse_frame("is cut short");
    return count;
  }

  template <class T>
  void get(T& item) {
    if constexpr (std::is_enum_v<T>) {
      item = static_cast<T>(number(static_cast<std::uint64_t>(last_of(T{}))));
    } else if constexpr (std::is_floating_point_v<T>) {
      item = std::bit_cast<T>(take<bits_of<T>>());
    } else if constexpr (std::is_signed_v<T>) {
      const auto folded = number();
      item = static_cast<T>((folded >> 1U) ^ ((folded & 1U) != 0 ? UINT64_MAX : 0));
    } else if constexpr (std::is_unsigned_v<T>) {
      item = static_cast<T>(number(std::numeric_limits<T>::max()));
    } else {
      std::apply([&](auto&... fields) { (get(fields), ...); }, fields_of(item));
    }
  }

  template <class T>
  void get(std::vector<T>& items) {
    auto left = length();
    if constexpr (std::is_trivially_copyable_v<T> && sizeof(T) <= sizeof(node)) items.reserve(left);
    for (; left > 0; --left) items.push_back(take<T>());
  }

  template <class T, std::size_t Size>
  void get(std::array<T, Size>& items) {
    for (auto& item : items) get(item);
  }

  template <class T>
  void get(std::optional<T>& item) {
    if (take<bool>()) item = take<T>();
  }

  template <class T>
  void get(std::shared_ptr<const T>& item) {
    item = std::make_shared<const T>(take<T>());
  }

  template <class... Kinds>
  void get(std::variant<Kinds...>& item) {
    auto before = number(sizeof...(Kinds) - 1);
    const auto take_if_chosen = [&]<class Kind>(Kind* /*unused*/) {
      if (before-- == 0) get(item.template emplace<Kind>());
    };
    (take_if_chosen(static_cast<Kinds*>(nullptr)), ...);
  }

  void get(std::string& text) {
    const auto size = length();
    text = rest_.substr(0, size);
    rest_.remove_prefix(size);
  }

  void get(message& content);
  void get(message_count& counted);

  void get(domain& values) {
    auto parts = take<std::vector<interval>>();
    for (const auto [low, high] : parts)
      if (low < -largest_integer || low > high || high > largest_integer)
        refuse_frame("has a malformed set of values");
    values = domain::of_intervals(std::move(parts));
  }

  void get(expression& formula) { formula = expression{detail::tree{take<std::vector<node>>(), {}}}; }
  static void get(code_test& /*unused*/) { refuse_frame("has a constraint of an unknown kind"); }

  void get(natural& count) {
    const auto parsed = natural::parse(take<std::string>());
    if (!parsed) refuse_frame("has a malformed count");
    count = *parsed;
  }

  void get(std::shared_ptr<witness>& whole) {
    const auto handle = number();
    const auto others = length();
    const auto take_part = [this] {
      auto part = std::make_shared<witness>();
      get(part->agent);
      get(part->values);
      return part;
    };
    whole = take_part();
    whole->handle = handle;
    while (whole->children.size() < others) whole->children.push_back(take_part());
  }

  std::string_view rest_;
};

/// How one type of message is written and read.
struct message_codec {
  std::string_view name;
  void (*write)(const message& content, writer& out);
  message (*read)(reader& in);
};

template <class Body>
inline constexpr message_codec codec_of{
    Body::name, [](const message& content, writer& out) { out.put(*content.as<Body>()); },
    [](reader& in) -> message { return in.take<Body>(); }};

}  // namespace entente::actors::wire
