#include "kronecker/line_cuts.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "kronecker/line_program.hpp"

namespace dualdyn {
namespace {

/// The inverse of a Gram matrix decays by 0.8 or less a row, so beyond this it is below round-off.
constexpr Index farthest_coupling = 256;

/// Moves one Transfer between a field and a message. A task has a piece of one row of lines.
struct MoveLines {
  static constexpr int per_task = 512;

  LineExchange::Transfer transfer;
  const double* weights;  ///< null to receive
  const Index* rows;
  double* field;
  double* message;

  static Index tasks(const LineExchange::Transfer& own) {
    return divide_up(own.lines[0], per_task) * own.lines[1];
  }

  template <class Worker>
  KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const {
    const LineExchange::Transfer own = transfer;
    const Index first = task / own.lines[1] * per_task;
    const Index outer = task % own.lines[1];
    const auto count =
        static_cast<int>(own.lines[0] - first < per_task ? own.lines[0] - first : per_task);
    const Index pitch = own.pitches[0];
    double* lines = field + own.entry + first * pitch + outer * own.pitches[1];
    for (int row = 0; row < own.rows; ++row) {
      double* sums =
          message + own.place + (row * Index{own.lines[1]} + outer) * own.lines[0] + first;
      if (weights == nullptr) {
        double* target = lines + rows[own.table + row] * own.stride;
        team.for_each(count, [=](Index i) { target[i * pitch] += sums[i]; });
        continue;
      }
      // The columns go in fours, which spares loads and stores of the sums. Zeros pad the weights.
      team.for_each(count, [=](Index i) { sums[i] = 0.0; });
      const double* weight = weights + own.table + row * ((own.columns + 3) / 4 * 4);
      for (int column = 0; column < own.columns; column += 4) {
        const auto in = [&](int k) {
          return lines + (column + k < own.columns ? column + k : column) * own.stride;
        };
        const double *a = in(0), *b = in(1), *c = in(2), *d = in(3);
        const double u = weight[column], v = weight[column + 1], w = weight[column + 2],
                     x = weight[column + 3];
        const auto add = [=](Index i, Index at) {
          sums[i] += u * a[at] + v * b[at] + w * c[at] + x * d[at];
        };
        if (pitch == 1) {
          team.for_each(count, [=](Index i) { add(i, i); });
        } else {
          team.for_each(count, [=](Index i) { add(i, i * pitch); });
        }
      }
    }
  }
};

/// What a rank with the rows `begin` to `end` has to send for a coupling.
struct Contribution {
  Contribution(const LineCoupling& coupling, Index begin, Index end) : first(end), last(begin) {
    begin = std::max(begin, coupling.first_column);
    end = std::min(end, coupling.first_column + coupling.columns);
    for (std::size_t row = 0; row < coupling.rows.size(); ++row) {
      for (Index column = begin; column < end; ++column) {
        if (std::abs(weight(coupling, row, column)) <= coupling.negligible) continue;
        if (rows.empty() || rows.back() != row) rows.push_back(row);
        first = std::min(first, column);
        last = std::max(last, column);
      }
    }
  }

  static double weight(const LineCoupling& coupling, std::size_t row, Index column) {
    return coupling.weights[row * coupling.columns + column - coupling.first_column];
  }

  std::vector<std::size_t> rows;  ///< places in the coupling's list
  Index first;                    ///< the columns that matter
  Index last;
};

/// The transfers with one other rank, as they grow.
struct RankTransfers {
  std::vector<LineExchange::Transfer> sent;
  std::vector<LineExchange::Transfer> received;
};

/// Places the transfers in the message one after the other, and returns their size.
Index append(std::vector<LineExchange::Transfer> transfers, Index& place,
             std::vector<LineExchange::Transfer>& all) {
  const Index begin = place;
  for (LineExchange::Transfer& transfer : transfers) {
    transfer.place = place;
    place += Index{transfer.rows} * transfer.lines[0] * transfer.lines[1];
    // Rows of lines that follow each other in the field are read in longer runs as one.
    if (transfer.pitches[1] == transfer.lines[0] * transfer.pitches[0])
      transfer.lines[0] *= std::exchange(transfer.lines[1], 1);
    all.push_back(transfer);
  }
  return place - begin;
}

bool is_cut(const Domain& domain, int direction) {
  for (const Space& patch : domain.patches()) {
    for (const auto& holder : domain.holders(patch.number())) {
      if (holder.second.owned.begin[direction] > 0) return true;
    }
  }
  return false;
}

}  // namespace

LineCoupling::LineCoupling(const BandMatrix& matrix, Index begin, Index end, LineAction action)
    : own(principal_part(matrix, begin, end)),
      negligible(action == LineAction::solve ? 1e-19 : 0.0) {
  if (end - begin == matrix.size()) return;
  const Index margin = action == LineAction::solve ? farthest_coupling : matrix.reach();
  first_column = std::max<Index>(0, begin - margin);
  columns = std::min(matrix.size(), end + margin) - first_column;
  BandMatrix others = principal_part(matrix, first_column, first_column + columns);
  decouple(others, begin - first_column, end - first_column);
  const BandFactors factored = action == LineAction::solve ? BandFactors(others) : BandFactors();
  for (Index row = begin; row < end; ++row) {
    if (matrix.begin(row) >= begin && matrix.end(row) <= end) continue;
    std::vector<double> coupled(columns);
    for (Index k = matrix.begin(row); k < matrix.end(row); ++k) {
      if (k < begin || k >= end)
        coupled[k - first_column] = action == LineAction::solve ? -matrix(row, k) : matrix(row, k);
    }
    if (std::all_of(coupled.begin(), coupled.end(), [](double entry) { return entry == 0.0; }))
      continue;
    if (action == LineAction::solve) {
      factored.solve(coupled.data(), 1, 1, 0);
      for (Index column = begin + own.begin(row - begin); column < begin + own.end(row - begin);
           ++column) {
        for (Index k = matrix.begin(column); k < matrix.end(column); ++k)
          own.at(row - begin, column - begin) += coupled[k - first_column] * matrix(k, column);
      }
    }
    rows.push_back(row);
    weights.insert(weights.end(), coupled.begin(), coupled.end());
  }
}

LineExchange::LineExchange(const Executor& executor, const Domain& domain, int direction,
                           const Matrices& matrices, LineAction action)
    : executor_(executor) {
  if (!is_cut(domain, direction)) return;
  const int d = direction;
  const std::array<int, 2> across{d == 0 ? 1 : 0, d == 2 ? 1 : 2};
  std::map<int, RankTransfers> by_rank;
  std::vector<double> weights;
  std::vector<Index> rows;
  for (std::size_t s = 0; s < domain.spaces().size(); ++s) {
    const Space& space = domain.spaces()[s];
    const Box& ours = space.window().owned;
    const Index3 steps = strides(space.size());
    for (std::size_t c = 0; c < matrices[s].size(); ++c) {
      const LineCoupling our_coupling(*matrices[s][c], ours.begin[d], ours.end[d], action);
      for (const auto& [rank, window] : domain.holders(space.number())) {
        const Box& theirs = window.owned;
        Box lines = intersection(ours, theirs);
        const Index gap = lines.begin[d] - lines.end[d];
        lines.begin[d] = ours.begin[d];
        lines.end[d] = ours.end[d];
        if (rank == domain.share().rank || lines.empty() || gap >= farthest_coupling) continue;
        const Transfer common{
            static_cast<Index>(c) * domain.points() + space.field_point(lines.begin),
            steps[d],
            {steps[across[0]], steps[across[1]]},
            {static_cast<int>(lines.size()[across[0]]), static_cast<int>(lines.size()[across[1]])},
            0,
            0,
            0,
            0};

        const Contribution incoming(our_coupling, theirs.begin[d], theirs.end[d]);
        if (!incoming.rows.empty()) {
          Transfer& transfer = by_rank[rank].received.emplace_back(common);
          transfer.rows = static_cast<int>(incoming.rows.size());
          transfer.table = static_cast<Index>(rows.size());
          for (const std::size_t row : incoming.rows)
            rows.push_back(our_coupling.rows[row] - ours.begin[d]);
        }

        const LineCoupling their_coupling(*matrices[s][c], theirs.begin[d], theirs.end[d], action);
        const Contribution outgoing(their_coupling, ours.begin[d], ours.end[d]);
        if (outgoing.rows.empty()) continue;
        Transfer& transfer = by_rank[rank].sent.emplace_back(common);
        transfer.entry += (outgoing.first - ours.begin[d]) * steps[d];
        transfer.rows = static_cast<int>(outgoing.rows.size());
        transfer.columns = static_cast<int>(outgoing.last + 1 - outgoing.first);
        transfer.table = static_cast<Index>(weights.size());
        for (const std::size_t row : outgoing.rows) {
          for (Index k = 0; k < round_up(transfer.columns, 4); ++k)
            weights.push_back(k < transfer.columns
                                  ? Contribution::weight(their_coupling, row, outgoing.first + k)
                                  : 0.0);
        }
      }
    }
  }
  Routes routes;
  Index out_place = 0;
  Index in_place = 0;
  for (const auto& [rank, transfers] : by_rank)
    routes.push_back({rank, append(transfers.sent, out_place, sent_),
                      append(transfers.received, in_place, received_)});
  weights_ = upload("dualdyn::line_weights", weights);
  rows_ = upload("dualdyn::line_rows", rows);
  mailbox_.emplace(executor, "dualdyn::line_buffer", routes, 1);
}

void LineExchange::start(const double* field) const {
  double* outbox = mailbox_->outbox().data();
  for (const Transfer& transfer : sent_) {
    executor_.run(
        "dualdyn::pack_lines", MoveLines::tasks(transfer),
        MoveLines{transfer, weights_.data(), nullptr, const_cast<double*>(field), outbox});
  }
  mailbox_->start(1);
}

void LineExchange::finish(double* field) const {
  mailbox_->finish();
  for (const Transfer& transfer : received_) {
    executor_.run("dualdyn::unpack_lines", MoveLines::tasks(transfer),
                  MoveLines{transfer, nullptr, rows_.data(), field, mailbox_->inbox().data()});
  }
}

}  // namespace dualdyn
