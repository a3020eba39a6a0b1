#include "fields/joint_sums.hpp"

#include <algorithm>
#include <map>

#include "fields/field_algebra.hpp"

namespace dualdyn {

JointSums::JointSums(const Executor& executor, const std::vector<const Joint*>& joints, int width)
    : executor_(executor),
      width_(width),
      values_(allocate_untouched<double>("dualdyn::joint_sums",
                                         width * static_cast<Index>(joints.size()))) {
  std::map<int, Index> places;  // per rank: first its count, then its next place
  for (const Joint* joint : joints) {
    for (const int rank : joint->ranks) ++places[rank];
  }
  Routes routes;
  Index all = 0;
  for (auto& [rank, count] : places) {
    routes.push_back({rank, count, count});
    all += std::exchange(count, all);
  }
  std::vector<Index> sent(all);
  std::vector<Index> starts{0};
  std::vector<Index> terms;
  for (const Joint* joint : joints) {
    const std::vector<int>& ranks = joint->ranks;
    for (const int rank : ranks) sent[terms.emplace_back(places[rank]++)] = starts.size() - 1;
    const auto later = std::upper_bound(ranks.begin(), ranks.end(), executor.ranks().share().rank);
    terms.insert(terms.end() - (ranks.end() - later), -1);
    starts.push_back(static_cast<Index>(terms.size()));
  }
  sent_ = upload("dualdyn::joint_outbox", sent);
  starts_ = upload("dualdyn::joint_term_starts", starts);
  terms_ = upload("dualdyn::joint_terms", terms);
  mailbox_.emplace(executor, "dualdyn::joint_buffer", routes, width);
}

void JointSums::complete() const {
  const Index width = width_;
  const Span<double> values = values_;
  const Span<double> outbox = mailbox_->outbox();
  const Span<const Index> sent = sent_;
  FieldAlgebra(executor_, static_cast<Index>(outbox.size()), 1)
      .for_entries(
          "dualdyn::pack_joints",
          KOKKOS_LAMBDA(Index i) { outbox(i) = values(sent(i / width) * width + i % width); });
  mailbox_->start(width);
  mailbox_->finish();
  const Span<double> inbox = mailbox_->inbox();
  const Span<const Index> starts = starts_;
  const Span<const Index> terms = terms_;
  FieldAlgebra(executor_, mailbox_->has_routes() ? static_cast<Index>(values.size()) : 0, 1)
      .for_entries(
          "dualdyn::add_joints", KOKKOS_LAMBDA(Index i) {
            double sum = 0.0;
            for (Index k = starts(i / width); k < starts(i / width + 1); ++k)
              sum += terms(k) < 0 ? values(i) : inbox(terms(k) * width + i % width);
            values(i) = sum;
          });
}

void JointSums::complete(std::vector<double>& numbers) const {
  copy_in(numbers.data(), values_);
  complete();
  copy_out(values_, numbers.data());
}

}  // namespace dualdyn
