#include "fields/field_term.hpp"

#include <algorithm>

namespace dualdyn {
namespace {

struct AddTerm {
  const Index* entries;
  const double* values;
  Index count;
  Index per_task;
  double factors[3];
  double scale;
  double* out;
  const double* other;
  double* terms;

  template <class Worker>
  KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const {
    const Index begin = task * per_task;
    const auto length = static_cast<int>(count - begin < per_task ? count - begin : per_task);
    const double* own = values + begin;
    double sum = 0.0;
    DUALDYN_UNROLL
    for (int part = 0; part < 3; ++part) {
      if (factors[part] == 0.0) continue;
      const auto add = [&, factor = scale * factors[part], target = out](const auto& entry) {
        team.for_each(length, [=](Index i) { target[entry(i)] += factor * own[i]; });
        if (terms == nullptr) return;
        sum += factors[part] *
               team.sum_over(length, [&](Index i) { return own[i] * other[entry(i)]; });
      };
      if (entries != nullptr) {
        add([list = entries + begin](Index i) { return list[i]; });
      } else {
        add([first = part * count + begin](Index i) { return first + i; });
      }
    }
    if (terms != nullptr && team.leads()) terms[task] = sum;
  }
};

}  // namespace

FieldTerm::FieldTerm(const SparseVector& vector)
    : entries_(upload("dualdyn::term_entries", vector.entries)),
      values_(upload("dualdyn::term_values", vector.values)) {}

FieldTerm::FieldTerm(const Field& whole) : values_(whole) {}

FieldTerm::FieldTerm(const Field& masses, const Point& direction)
    : values_(masses), factors_(direction) {}

FieldTerm FieldTerm::compressed(const Field& field) {
  const HostArray<double> values = to_host(field);
  const auto size = static_cast<Index>(values.size());
  if (2 * std::count(values.data(), values.data() + size, 0.0) < size) return FieldTerm(field);
  return FieldTerm(SparseVector::of(values.data(), 0, size));
}

void FieldTerm::add(const Executor& executor, double scale, const Field& out, const Field& other,
                    double* product) const {
  const auto count = static_cast<Index>(values_.size());
  const Index tasks = divide_up(count, executor.entries_per_task());
  executor.run("dualdyn::add_term", tasks,
               AddTerm{entries_.size() > 0 ? entries_.data() : nullptr,
                       values_.data(),
                       count,
                       executor.entries_per_task(),
                       {factors_[0], factors_[1], factors_[2]},
                       scale,
                       out.data(),
                       other.data(),
                       executor.terms_for(tasks, product)});
}

}  // namespace dualdyn
