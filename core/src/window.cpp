#include "window.hpp"

namespace dualdyn {

Windows::Windows(const std::vector<KnotVector>& knots) : knots_(knots) {
  for (std::size_t d = 0; d < knots.size(); ++d) {
    const double* spans = knots[d].knots().data() + knots[d].degree();
    for (Index i = 0; i + knots[d].degree() < knots[d].size(); ++i) {
      if (spans[i] < spans[i + 1]) firsts_[d].push_back(i);
    }
  }
}

Box Windows::all_elements() const {
  Box all;
  for (std::size_t d = 0; d < knots_.size(); ++d)
    all.end[d] = static_cast<Index>(firsts_[d].size());
  return all;
}

Window Windows::operator()(const Box& elements) const {
  Window window{elements, {}, {}};
  for (std::size_t d = 0; d < knots_.size(); ++d) {
    const int degree = knots_[d].degree();
    const Index size = knots_[d].size();
    const Index first = firsts_[d][elements.begin[d]];
    window.owned.end[d] = size;
    if (elements.begin[d] > 0) {
      window.owned.begin[d] = first + degree / 2;
      window.from[d] = knots_[d].knots()[first + degree];
    }
    if (elements.end[d] < all_elements().end[d]) {
      window.owned.end[d] = firsts_[d][elements.end[d]] + degree / 2;
      window.to[d] = knots_[d].knots()[firsts_[d][elements.end[d]] + degree];
    }
    // That is as far as its elements, the duals and a row of the stiffness reach.
    const Index begin = window.owned.begin[d] - degree;
    const Index end = window.owned.end[d] + degree;
    // The rule of a joint looks as deep into the patch. Whoever stores a point that it looks at
    // stores the joint too.
    window.stored.begin[d] = begin <= degree ? 0 : begin;
    window.stored.end[d] = end >= size - degree ? size : end;
  }
  return window;
}

}  // namespace dualdyn
