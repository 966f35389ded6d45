#include <entente/detail/model/natural.hpp>

#include <cmath>

namespace entente {

natural::natural(std::uint64_t number) {
  for (; number != 0; number /= base) limbs_.push_back(static_cast<std::uint32_t>(number % base));
}

std::optional<natural> natural::parse(std::string_view digits) {
  constexpr std::size_t per_limb = 9;
  if (digits.empty() || digits.find_first_not_of("0123456789") != std::string_view::npos) return {};
  natural number;
  for (digits.remove_prefix(std::min(digits.find_first_not_of('0'), digits.size())); !digits.empty();) {
    const auto taken = std::min(per_limb, digits.size());
    number.limbs_.push_back(
        static_cast<std::uint32_t>(std::stoul(std::string{digits.substr(digits.size() - taken)})));
    digits.remove_suffix(taken);
  }
  return number;
}

natural& natural::operator+=(const natural& other) {
  std::uint64_t carry = 0;
  for (std::size_t i = 0; i < other.limbs_.size() || carry != 0; ++i, carry /= base) {
    if (i == limbs_.size()) limbs_.push_back(0);
    carry += limbs_[i] + (i < other.limbs_.size() ? other.limbs_[i] : 0);
    limbs_[i] = static_cast<std::uint32_t>(carry % base);
  }
  return *this;
}

natural& natural::operator*=(const natural& other) {
  std::vector<std::uint32_t> product(limbs_.size() + other.limbs_.size());
  for (std::size_t i = 0; i < limbs_.size(); ++i) {
    std::uint64_t carry = 0;
    for (std::size_t j = 0; j < other.limbs_.size() || carry != 0; ++j, carry /= base) {
      carry += product[i + j] + (j < other.limbs_.size() ? std::uint64_t{limbs_[i]} * other.limbs_[j] : 0);
      product[i + j] = static_cast<std::uint32_t>(carry % base);
    }
  }
  while (!product.empty() && product.back() == 0) product.pop_back();
  limbs_ = std::move(product);
  return *this;
}

double natural::approximation() const {
  double sum = 0;
  for (auto limb = limbs_.rbegin(); limb != limbs_.rend() && std::isfinite(sum); ++limb)
    sum = (sum * base) + *limb;
  return sum;
}

std::string natural::digits() const {
  if (limbs_.empty()) return "0";
  auto text = std::to_string(limbs_.back());
  for (auto i = limbs_.size() - 1; i-- > 0;) text += std::to_string(base + limbs_[i]).substr(1);
  return text;
}

}  // namespace entente
