#include "fields/halo.hpp"

#include <algorithm>
#include <type_traits>

namespace dualdyn {
namespace {

/// Between the pieces of a field and a buffer.
struct MovePieces {
  enum class Kind { pack, add, replace, clear };

  Kind kind;
  Span<const Halo::Piece> pieces;
  Span<double> field;
  Span<double> buffer;
  Index points;

  template <class Worker, class Move>
  KOKKOS_FORCEINLINE_FUNCTION void for_entries(const Worker& team, Index task,
                                               const Move& move) const {
    const Halo::Piece piece = pieces(task);
    const auto components = static_cast<Index>(field.size()) / points;
    const int count = piece.length * piece.rows;
    for (Index c = 0; c < components; ++c) {
      const Index entry = c * points + piece.first;
      const Index place = components * piece.place + c * count;
      if constexpr (std::is_same_v<Worker, SingleThread>) {
        for (Index row = 0; row < piece.rows; ++row) {
          for (Index i = 0; i < piece.length; ++i)
            move(entry + row * piece.pitch + i, place + row * piece.length + i);
        }
      } else {
        team.for_each(count, [&](int i) {
          move(entry + i / piece.length * piece.pitch + i % piece.length, place + i);
        });
      }
    }
  }

  template <class Worker>
  KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const {
    if (kind == Kind::pack) {
      for_entries(team, task, [&](Index entry, Index place) { buffer(place) = field(entry); });
    } else if (kind == Kind::add) {
      for_entries(team, task, [&](Index entry, Index place) { field(entry) += buffer(place); });
    } else if (kind == Kind::replace) {
      for_entries(team, task, [&](Index entry, Index place) { field(entry) = buffer(place); });
    } else {
      for_entries(team, task, [&](Index entry, Index) { field(entry) = 0.0; });
    }
  }
};

void add_pieces(const Space& space, const Box& box, Index& place,
                std::vector<Halo::Piece>& pieces) {
  if (box.empty()) return;
  const Index length = box.size()[0];
  const Index rows = std::max<Index>(1, 4096 / length);
  for (Index k = box.begin[2]; k < box.end[2]; ++k) {
    for (Index j = box.begin[1]; j < box.end[1]; j += rows) {
      pieces.push_back({space.field_point({box.begin[0], j, k}), space.size()[0], place,
                        static_cast<int>(length),
                        static_cast<int>(std::min(rows, box.end[1] - j))});
      place += length * pieces.back().rows;
    }
  }
}

}  // namespace

Halo::Halo(const Executor& executor, const Domain& domain)
    : executor_(executor),
      domain_(domain),
      shared_(make_plan(&Overlap::shared, &Overlap::shared, Arrival::added)),
      owners_(make_plan(&Overlap::theirs, &Overlap::ours, Arrival::added)),
      ghosts_(make_plan(&Overlap::ours, &Overlap::theirs, Arrival::replaces)) {
  for (const Space& patch : domain.patches()) all_points_ += patch.points();
  std::vector<unsigned char> owned(domain.points());
  for (const Space& space : domain.spaces())
    for_each_index(space.window().owned,
                   [&](const Index3& at) { owned[space.field_point(at)] = 1; });
  owned_ = upload("dualdyn::owned_points", owned);
}

Halo::Plan Halo::make_plan(Box Overlap::*sent, Box Overlap::*received, Arrival arrival) const {
  const std::vector<Overlap>& overlaps = domain_.overlaps();
  Routes routes;
  std::vector<Piece> outgoing;
  std::vector<std::vector<Piece>> incoming;  // by round
  std::vector<std::size_t> rounds;
  Index out_place = 0;
  Index in_place = 0;
  for (const Overlap& overlap : overlaps) {
    std::size_t round = 0;
    for (std::size_t i = 0; i < rounds.size(); ++i) {
      if (overlaps[i].patch == overlap.patch &&
          !intersection(overlaps[i].*received, overlap.*received).empty())
        round = std::max(round, rounds[i] + 1);
    }
    rounds.push_back(round);
    incoming.resize(std::max(incoming.size(), round + 1));
    const Space& space = *domain_.space_of(overlap.patch);
    add_pieces(space, overlap.*sent, out_place, outgoing);
    add_pieces(space, overlap.*received, in_place, incoming[round]);
    if (routes.empty() || routes.back().rank != overlap.rank)
      routes.push_back({overlap.rank, 0, 0});
    routes.back().sent += (overlap.*sent).count();
    routes.back().received += (overlap.*received).count();
  }
  std::vector<Piece> all;
  std::vector<Index> ends;
  for (const std::vector<Piece>& round : incoming) {
    all.insert(all.end(), round.begin(), round.end());
    ends.push_back(static_cast<Index>(all.size()));
  }
  return {{executor_, "dualdyn::halo_buffer", routes, domain_.components()},
          upload("dualdyn::halo_pieces", outgoing),
          upload("dualdyn::halo_pieces", all),
          ends,
          arrival};
}

void Halo::start(const Plan& plan, const Field& field) const {
  executor_.run("dualdyn::pack_halo", static_cast<Index>(plan.sent.size()),
                MovePieces{MovePieces::Kind::pack, plan.sent, field, plan.mailbox.outbox(),
                           domain_.points()});
  plan.mailbox.start(static_cast<Index>(field.size()) / domain_.points());
}

void Halo::finish(const Plan& plan, const Field& field) const {
  plan.mailbox.finish();
  Index begin = 0;
  for (const Index end : plan.rounds) {
    executor_.run("dualdyn::unpack_halo", end - begin,
                  MovePieces{plan.arrival == Arrival::added ? MovePieces::Kind::add
                                                            : MovePieces::Kind::replace,
                             Span<const Piece>(plan.received.data() + begin, end - begin), field,
                             plan.mailbox.inbox(), domain_.points()});
    begin = end;
  }
}

void Halo::spread(const Field& field) const {
  start_spread(field);
  finish_spread(field);
}

void Halo::clear_ghosts(const Field& field) const {
  executor_.run("dualdyn::clear_ghosts", static_cast<Index>(ghosts_.received.size()),
                MovePieces{MovePieces::Kind::clear, ghosts_.received, field, {}, domain_.points()});
}

void Halo::complete(const Field& field) const {
  start_sum(field, SumAt::owners);
  finish_sum(field, SumAt::owners);
  spread(field);
}

void Halo::number_entries(const Field& field) const {
  const HostArray<double> numbers = to_host(field);
  Index first = 0;
  for (const Space& patch : domain_.patches()) {
    if (const Space* space = domain_.space_of(patch.number())) {
      for_each_index(space->window().stored, [&](const Index3& at) {
        for (Index c = 0; c * domain_.points() < static_cast<Index>(field.size()); ++c) {
          numbers(c * domain_.points() + space->field_point(at)) =
              static_cast<double>(c * all_points_ + first + flatten(at, patch.size()));
        }
      });
    }
    first += patch.points();
  }
  write_back(numbers, field);
}

}  // namespace dualdyn
