#pragma once

#include <algorithm>
#include <vector>

#include <dualdyn/knot_vector.hpp>

namespace dualdyn {

/// Takes values at rising times to even ones, from `begin` up to the last, by polynomials through
/// the six nearest.
class Resampling {
 public:
  Resampling(const std::vector<double>& times, double begin, double interval)
      : width_(std::min<Index>(6, static_cast<Index>(times.size()))) {
    const auto count = static_cast<Index>((times.back() - begin) / interval + 1e-6) + 1;
    for (Index i = 0; i < count; ++i) {
      const double time = begin + interval * static_cast<double>(i);
      const Index after = std::upper_bound(times.begin(), times.end(), time) - times.begin();
      const Index first =
          std::clamp<Index>(after - width_ / 2, 0, static_cast<Index>(times.size()) - width_);
      firsts_.push_back(first);
      for (Index a = first; a < first + width_; ++a) {
        double weight = 1.0;
        for (Index b = first; b < first + width_; ++b)
          weight *= a == b ? 1.0 : (time - times[b]) / (times[a] - times[b]);
        weights_.push_back(weight);
      }
    }
  }

  template <class Real>
  std::vector<Real> operator()(const std::vector<Real>& values) const {
    std::vector<Real> samples;
    const double* weight = weights_.data();
    for (const Index first : firsts_) {
      double sum = 0.0;
      for (Index a = first; a < first + width_; ++a) sum += *weight++ * values[a];
      samples.push_back(static_cast<Real>(sum));
    }
    return samples;
  }

 private:
  Index width_;
  std::vector<Index> firsts_;
  std::vector<double> weights_;
};

}  // namespace dualdyn
