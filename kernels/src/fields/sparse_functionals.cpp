#include "fields/sparse_functionals.hpp"

#include <algorithm>

#include "fields/integrals.hpp"
#include "message.hpp"

namespace dualdyn {
namespace {

constexpr Index most_per_piece = 4096;

/// out[run] = Σ weights[k] · field[entries[k]] over a run of k; without a field, just the weights.
struct SumRuns {
  const Index* starts;
  Index runs;
  Index runs_per_task;
  const double* weights;
  const Index* entries;
  const double* field;
  double* out;

  template <class Worker>
  KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const {
    for (Index run = task * runs_per_task; run < (task + 1) * runs_per_task && run < runs; ++run) {
      const Index first = starts[run];
      const double sum = team.sum_over(starts[run + 1] - first, [&](Index i) {
        return weights[first + i] * (field == nullptr ? 1.0 : field[entries[first + i]]);
      });
      if (team.leads()) out[run] = sum;
    }
  }
};

}  // namespace

SparseFunctionals::SparseFunctionals(const Executor& executor,
                                     const std::vector<SparseVector>& vectors)
    : executor_(&executor), size_(static_cast<Index>(vectors.size())) {
  std::vector<Index> entries;
  std::vector<double> weights;
  std::vector<Index> piece_starts{0};
  std::vector<Index> first_pieces{0};
  for (const SparseVector& vector : vectors) {
    entries.insert(entries.end(), vector.entries.begin(), vector.entries.end());
    weights.insert(weights.end(), vector.values.begin(), vector.values.end());
    const auto end = static_cast<Index>(entries.size());
    do {
      piece_starts.push_back(std::min(end, piece_starts.back() + most_per_piece));
    } while (piece_starts.back() < end);
    first_pieces.push_back(static_cast<Index>(piece_starts.size()) - 1);
  }
  entries_ = upload("dualdyn::functional_entries", entries);
  weights_ = upload("dualdyn::functional_weights", weights);
  piece_starts_ = upload("dualdyn::functional_pieces", piece_starts);
  first_pieces_ = upload("dualdyn::functional_vectors", first_pieces);
  piece_sums_ = allocate_untouched<double>("dualdyn::functional_sums", first_pieces.back());
}

void SparseFunctionals::evaluate(const ConstField& field, double* results) const {
  if (size_ == 0) return;
  const auto pieces = static_cast<Index>(piece_sums_.size());
  const bool whole = pieces == size_;
  const Index per_task = executor_->teams() ? 1 : whole ? 64 : 2;
  executor_->run("dualdyn::functionals", divide_up(pieces, per_task),
                 SumRuns{piece_starts_.data(), pieces, per_task, weights_.data(), entries_.data(),
                         field.data(), whole ? results : piece_sums_.data()});
  if (whole) return;
  executor_->run(
      "dualdyn::functional_sums", 1,
      SumRuns{first_pieces_.data(), size_, size_, piece_sums_.data(), nullptr, nullptr, results});
}

std::vector<double> SparseFunctionals::read(const ConstField& field) const {
  const Array<double> results = allocate_untouched<double>("dualdyn::functional_results", size_);
  evaluate(field, results.data());
  std::vector<double> values(size_);
  executor_->fetch(results.data(), size_, values.data());
  executor_->ranks().sum(values.data(), size_);
  return values;
}

SparseFunctionals probe_functionals(const Executor& executor, const Domain& domain,
                                    const std::vector<Probe>& probes) {
  std::vector<SparseVector> vectors;
  for (std::size_t i = 0; i < probes.size(); ++i) {
    SparseVector shapes =
        shape_values(domain, domain.locate(probes[i].location, message("probe[", i, "]")));
    for (int c = 0; c < domain.components(); ++c) {
      vectors.push_back(shapes);
      for (Index& entry : shapes.entries) entry += domain.points();
    }
  }
  return {executor, vectors};
}

}  // namespace dualdyn
