#include <dualdyn/knot_vector.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

#include <dualdyn/error.hpp>

#include "message.hpp"

namespace dualdyn {
namespace {

constexpr const char* short_knots_hint =
    ". If they are written as Rhino and Kratos do, repeat each end knot once more";

void check_degree(int degree) {
  if (degree < 1 || degree > max_degree) {
    throw InputError(message("the degree must be 1 to ", max_degree, ", not ", degree));
  }
}

void check_order(const std::vector<double>& knots) {
  for (std::size_t i = 0; i < knots.size(); ++i) {
    if (!std::isfinite(knots[i])) throw InputError(message("knot ", i + 1, " is not finite"));
    if (i > 0 && knots[i] < knots[i - 1]) {
      throw InputError(message("knots must not decrease, but knot ", i + 1, " is ", knots[i],
                               " after ", knots[i - 1]));
    }
  }
}

void check_range(const std::vector<double>& knots) {
  if (!knots.empty() && !std::isfinite(knots.back() - knots.front()))
    throw InputError("the range of the knots is too large for a double");
}

void check_multiplicities(const std::vector<double>& knots, int degree) {
  for (auto run = knots.begin(); run != knots.end();) {
    const auto next = std::find_if(run, knots.end(), [&](double knot) { return knot != *run; });
    const auto count = next - run;
    if (run == knots.begin() || next == knots.end()) {
      if (count != degree + 1) {
        throw InputError(message("the end knot ", *run, " is repeated ", count,
                                 " times; an open knot vector of degree ", degree, " needs ",
                                 degree + 1, count == degree ? short_knots_hint : ""));
      }
    } else if (count > degree) {
      throw InputError(message("the inner knot ", *run, " is repeated ", count, " times; degree ",
                               degree, " allows at most ", degree, ", or the patch would tear"));
    }
    run = next;
  }
}

}  // namespace

KnotVector::KnotVector(int degree, std::vector<double> knots)
    : degree_(degree), knots_(std::move(knots)) {
  check_degree(degree);
  if (size() <= degree) {
    throw InputError(message("degree ", degree, " needs at least ", 2 * degree + 2,
                             " knots, found ", knots_.size(),
                             size() + 1 >= degree ? short_knots_hint : ""));
  }
  check_order(knots_);
  check_range(knots_);
  check_multiplicities(knots_, degree);
}

KnotVector KnotVector::uniform(int degree, Index spans) {
  return KnotVector(1, {0.0, 0.0, 1.0, 1.0}).elevated(degree).subdivided(spans);
}

std::vector<double> KnotVector::breaks() const {
  std::vector<double> distinct = knots_;
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  return distinct;
}

KnotVector KnotVector::elevated(int degree) const {
  check_degree(degree);
  if (degree < degree_) {
    throw InputError(message("degree ", degree_, " cannot be lowered to ", degree));
  }
  std::vector<double> knots = knots_;
  for (const double knot : breaks()) knots.insert(knots.end(), degree - degree_, knot);
  std::sort(knots.begin(), knots.end());
  return {degree, std::move(knots)};
}

KnotVector KnotVector::subdivided(Index parts) const {
  if (parts < 1) throw InputError(message("a span needs at least 1 part, not ", parts));
  std::vector<double> knots{front()};
  for (std::size_t i = 1; i < knots_.size(); ++i) {
    const double left = knots_[i - 1];
    const double right = knots_[i];
    for (Index part = 1; left < right && part < parts; ++part) {
      const double knot =
          left + (right - left) * (static_cast<double>(part) / static_cast<double>(parts));
      if (knot <= knots.back() || knot >= right) {
        throw InputError(message("the span at knot ", left, " is too short for ", parts, " parts"));
      }
      knots.push_back(knot);
    }
    knots.push_back(right);
  }
  return {degree_, std::move(knots)};
}

KnotVector KnotVector::inserted(const std::vector<double>& knots) const {
  std::vector<double> merged = knots_;
  for (const double knot : knots) {
    if (!(knot > front() && knot < back())) {
      throw InputError(
          message("the new knot ", knot, " is not between ", front(), " and ", back()));
    }
    merged.push_back(knot);
  }
  std::sort(merged.begin(), merged.end());
  return {degree_, std::move(merged)};
}

}  // namespace dualdyn
