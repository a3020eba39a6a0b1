#include "kronecker/kronecker_lines.hpp"

#include <deque>
#include <map>
#include <numeric>
#include <utility>

namespace dualdyn {
namespace {

/// Decouples the rows outside `free` in a direction, and returns them.
std::vector<Index> hold_ends(BandMatrix& matrix, const Box& free, int direction) {
  std::vector<Index> fixed;
  if (free.begin[direction] > 0) fixed.push_back(0);
  if (free.end[direction] < matrix.size()) fixed.push_back(matrix.size() - 1);
  for (const Index row : fixed) decouple(matrix, row, row + 1);
  return fixed;
}

void scale_by_points(const FieldAlgebra& algebra, Index points, const double* diagonal,
                     const double* in, double* out) {
  algebra.for_entries(
      "dualdyn::scale_lines", KOKKOS_LAMBDA(Index i) {
        const Index point = i - (i >= points ? points : 0) - (i >= 2 * points ? points : 0);
        out[i] = (diagonal != nullptr ? diagonal[point] : 1.0) * in[i];
      });
}

}  // namespace

/// Collects the boxes, and keeps each distinct program once.
struct KroneckerLines::Builder {
  int add(const BandMatrix& matrix, LineAction action, const std::vector<Index>& fixed) {
    LineProgram program =
        action == LineAction::solve ? solve_program(matrix, fixed) : product_program(matrix);
    // The sizes and the sum of the factors find the candidates.
    const std::pair key{program.factors.size(),
                        std::accumulate(program.factors.begin(), program.factors.end(), 0.0)};
    const auto same = [](const RowUpdate& a, const RowUpdate& b) {
      return a.row == b.row && a.begin == b.begin && a.count == b.count;
    };
    if (const auto found = known.find(key); found != known.end()) {
      const LineProgram& other = programs[found->second];
      if (other.factors == program.factors &&
          std::equal(other.updates.begin(), other.updates.end(), program.updates.begin(),
                     program.updates.end(), same))
        return found->second;
    }
    programs.push_back(std::move(program));
    return known[key] = static_cast<int>(programs.size()) - 1;
  }

  std::vector<LineBox> boxes;
  std::vector<LineProgram> programs;
  std::map<std::pair<std::size_t, double>, int> known;
};

KroneckerLines::KroneckerLines(const Executor& executor, const char* label, LineAction action,
                               const std::vector<KroneckerSum>& patches, int dimension,
                               const std::vector<Box>& free)
    : algebra_(executor, 0, 0), action_(action), dimension_(dimension) {
  Builder builder;
  for (const KroneckerSum& sum : patches) {
    for (const KroneckerSum::Term& term : sum.terms) {
      LineBox box{term.out * sum.field_points + sum.offset,
                  sum.offset,
                  sum.size(),
                  strides(sum.size()),
                  {}};
      for (int d = 0; d < dimension; ++d) {
        BandMatrix matrix = sum.matrices[d][term.matrix[d]];
        const std::vector<Index> fixed =
            hold_ends(matrix, free.empty() ? whole(box.size) : free[builder.boxes.size()], d);
        box.programs[d] = builder.add(matrix, action, fixed);
      }
      builder.boxes.push_back(box);
    }
  }
  finish(executor, label, std::move(builder));
}

KroneckerLines::KroneckerLines(const Executor& executor, const char* label, LineAction action,
                               const Domain& domain, int components,
                               const std::function<KroneckerFactors(const Space&, int)>& factors,
                               bool held)
    : algebra_(executor, domain.points(), components),
      action_(action),
      dimension_(domain.dimension()) {
  Builder builder;
  std::deque<BandMatrix> cut_matrices;
  std::array<LineExchange::Matrices, 3> matrices;
  for (const Space& space : domain.spaces()) {
    const Box& owned = space.window().owned;
    const Index point = space.field_point(owned.begin);
    for (LineExchange::Matrices& own : matrices) own.emplace_back();
    for (int c = 0; c < components; ++c) {
      KroneckerFactors whole_factors = factors(space, c);
      LineBox box{c * domain.points() + point, point, owned.size(), strides(space.size()), {}};
      for (int d = 0; d < dimension_; ++d) {
        BandMatrix& matrix = whole_factors[d];
        std::vector<Index> fixed =
            held ? hold_ends(matrix, space.free_box(c), d) : std::vector<Index>();
        for (Index& row : fixed) row -= owned.begin[d];
        box.programs[d] = builder.add(
            LineCoupling(matrix, owned.begin[d], owned.end[d], action).own, action, fixed);
        if (box.size[d] < matrix.size())
          matrices[d].back().push_back(&cut_matrices.emplace_back(std::move(matrix)));
      }
      builder.boxes.push_back(box);
    }
  }
  for (int d = 0; d < dimension_; ++d)
    exchanges_.emplace_back(executor, domain, d, matrices[d], action);
  finish(executor, label, std::move(builder));
}

void KroneckerLines::finish(const Executor& executor, const char* label, Builder&& builder) {
  for (const LineBox& box : builder.boxes) {
    const auto entries = static_cast<double>(product(box.size));
    for (int d = 0; d < dimension_; ++d) {
      const auto factors = static_cast<double>(builder.programs[box.programs[d]].factors.size());
      cost_.flops += 2 * factors * entries / static_cast<double>(box.size[d]);
    }
    // A line must be whole before its first result is known, so the field passes through memory
    // twice.
    cost_ += {4 * entries,
              (dimension_ > 1 ? 40 : 24) * entries + (box.entry == box.point ? 16 * entries : 0.0)};
  }
  if constexpr (!separate_memory) {
    if (!executor.teams()) {
      passes_ = make_lane_line_passes(executor, label, builder.boxes, std::move(builder.programs),
                                      dimension_);
      return;
    }
  }
  passes_ = make_team_line_passes(executor, label, builder.boxes, builder.programs, dimension_);
}

void KroneckerLines::run(const LineArguments& arguments, double* work) const {
  const auto is_cut = [&](int d) { return !exchanges_.empty() && exchanges_[d].is_needed(); };
  LineArguments rest = arguments;
  // Passes run together up to the next cut. An exchange works on the field between two passes.
  for (int first = 0, last = 0; first < dimension_; first = ++last) {
    if (is_cut(first)) {
      if (rest.in != work || rest.in_diagonal != nullptr)
        scale_by_points(algebra_, algebra_.points(), rest.in_diagonal, rest.in, work);
      rest.in = work;
      rest.in_diagonal = nullptr;
      exchanges_[first].start(work);
      if (action_ == LineAction::solve) exchanges_[first].finish(work);
    }
    const bool adds_after = is_cut(first) && action_ == LineAction::multiply;
    while (last + 1 < dimension_ && !is_cut(last + 1) && !adds_after) ++last;
    LineArguments part = last + 1 == dimension_ ? rest : LineArguments{rest.in, work};
    part.in_diagonal = std::exchange(rest.in_diagonal, nullptr);
    passes_->run(first, last, part, work);
    rest.in = work;
    if (adds_after) exchanges_[first].finish(part.out);
  }
}

}  // namespace dualdyn
