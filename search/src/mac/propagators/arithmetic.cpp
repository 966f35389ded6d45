// Bounds propagation on maxima and products, whose cost does not depend on the size of the domains.
#include "mac/propagators/propagators.hpp"
#include "mac/propagators/view_bounds.hpp"

namespace entente::search::mac {
namespace {

/// The half of a maximum that linear constraints cannot say: some item reaches the result.
class reached final : public propagator {
public:
  reached(std::vector<view> items, view result, integer sign)
      : items_{std::move(items)}, result_{result}, sign_{sign} {}

  bool propagate(store& domains, reason /*self*/) override {
    const auto needed = least(domains, result_, sign_);
    integer highest = -saturation;
    const view* able = nullptr;
    std::size_t able_count = 0;
    for (const auto& item : items_) {
      highest = std::max(highest, most(domains, item, sign_));
      if (most(domains, item, sign_) < needed) continue;
      able = &item;
      ++able_count;
    }
    reason_lits_.clear();
    if (highest < most(domains, result_, sign_)) {
      highest = std::max(highest, needed - 1);
      for (const auto item : items_) say_least(domains, item, -sign_, -highest, reason_lits_);
      return raise(domains, result_, -sign_, -highest, domains.because(reason_lits_));
    }
    if (able_count != 1 || least(domains, *able, sign_) >= needed) return true;
    say_least(domains, result_, sign_, needed, reason_lits_);
    for (const auto& item : items_)
      if (&item != able) say_least(domains, item, -sign_, 1 - needed, reason_lits_);
    return raise(domains, *able, sign_, needed, domains.because(reason_lits_));
  }

private:
  std::vector<view> items_;
  view result_;
  integer sign_;
  lits reason_lits_;
};

class product final : public propagator {
public:
  product(view left, view right, view result) : left_{left}, right_{right}, result_{result} {}

  bool propagate(store& domains, reason /*self*/) override {
    auto bounds = product_bounds(bounds_of(domains, left_), bounds_of(domains, right_));
    if (left_.x == right_.x && left_.offset == right_.offset) bounds.low = std::max<integer>(bounds.low, 0);
    return confine(domains, result_, bounds, left_, right_) && divide(domains, left_, right_) &&
           divide(domains, right_, left_);
  }

private:
  static interval bounds_of(const store& domains, view item) {
    return {least(domains, item), most(domains, item)};
  }

  bool divide(store& domains, view factor, view other) {
    const auto top = bounds_of(domains, result_), bottom = bounds_of(domains, other);
    if (bottom.low <= 0 && bottom.high >= 0) return true;
    interval bounds{saturation, -saturation};
    for (const auto a : {top.low, top.high})
      for (const auto b : {bottom.low, bottom.high})
        bounds = {std::min(bounds.low, -floor_divide(-a, b)), std::max(bounds.high, floor_divide(a, b))};
    return confine(domains, factor, bounds, result_, other);
  }

  bool confine(store& domains, view target, interval bounds, view one, view other) {
    if (bounds.low <= least(domains, target) && most(domains, target) <= bounds.high) return true;
    reason_lits_.clear();
    say_bounds(domains, one, reason_lits_);
    say_bounds(domains, other, reason_lits_);
    const auto why = domains.because(reason_lits_);
    return raise(domains, target, 1, bounds.low, why) && raise(domains, target, -1, -bounds.high, why);
  }

  view left_;
  view right_;
  view result_;
  lits reason_lits_;
};

class gaps final : public propagator {
public:
  gaps(var x, domain values) : x_{x}, values_{std::move(values)} {}

  bool propagate(store& domains, reason /*self*/) override {
    const auto& parts = values_.intervals();
    for (const integer sign : {1, -1}) {
      const auto bound = sign > 0 ? domains.min(x_) : domains.max(x_);
      const auto after =
          std::partition_point(parts.begin(), parts.end(), [&](interval part) { return part.high < bound; });
      if (after->low <= bound) continue;
      const interval gap{std::prev(after)->high + 1, after->low - 1};
      lits reason_lits;
      say_least(domains, {x_}, sign, sign > 0 ? gap.low : -gap.high, reason_lits);
      if (!raise(domains, {x_}, sign, (sign > 0 ? gap.high : -gap.low) + 1, domains.because(reason_lits)))
        return false;
    }
    return true;
  }

private:
  var x_;
  domain values_;
};

}  // namespace

void add_maximum(propagation_engine& engine, std::vector<view> items, view result, integer sign) {
  for (const auto item : items)
    engine.add({{{sign, item.x}, {-sign, result.x}}, sign * (result.offset - item.offset)});
  auto scope = items;
  scope.push_back(result);
  engine.add(std::make_unique<reached>(std::move(items), result, sign), scope);
}

void add_product(propagation_engine& engine, view left, view right, view result) {
  engine.add(std::make_unique<product>(left, right, result), std::vector{left, right, result});
}

void add_gaps(propagation_engine& engine, var x, domain values) {
  engine.add(std::make_unique<gaps>(x, std::move(values)), std::vector{view{x}});
}

}  // namespace entente::search::mac
