#include "formats/mfem_numbering.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

namespace dualdyn {
namespace {

/// A face counts its points as the first element that has it goes round it.
struct MfemLocalFace {
  int corner;
  int first_direction;
  int second_direction;
};

constexpr std::array<MfemLocalFace, 6> mfem_local_faces{
    {{2, 0, 1}, {0, 0, 2}, {1, 1, 2}, {3, 0, 2}, {2, 1, 2}, {4, 0, 1}}};

int mfem_corner_of(const MfemCell& element, Index vertex) {
  return static_cast<int>(std::find(element.corners.begin(), element.corners.end(), vertex) -
                          element.corners.begin());
}

}  // namespace

MfemNumbering::MfemNumbering(const Source& source, const MfemTopology& topology,
                             const std::vector<Sizes>& sizes)
    : source_(source), topology_(topology), sizes_(sizes) {
  number_vertices();
  if (topology.dimension > 1) number_edges();
  if (topology.dimension > 2) number_faces();
  std::vector<int> directions(topology.dimension);
  std::iota(directions.begin(), directions.end(), 0);
  // MFEM counts the points within a bar from its second vertex back to its first.
  const int corner = topology.dimension == 1 ? 1 : 0;
  for (std::size_t patch = 0; patch < sizes.size(); ++patch) {
    interiors_.push_back(append(patch, corner, directions));
  }
}

void MfemNumbering::number_vertices() {
  std::vector<bool> used(topology_.vertices);
  for (const MfemCell& element : topology_.elements) {
    for (int corner = 0; corner < 1 << topology_.dimension; ++corner) {
      used[element.corners[corner]] = true;
    }
  }
  const auto unused = std::find(used.begin(), used.end(), false);
  if (unused != used.end()) {
    source_.refuse(topology_.vertices_offset,
                   fmt::format("vertex {} belongs to no element", unused - used.begin()));
  }
  size_ = topology_.vertices;
}

void MfemNumbering::number_edges() {
  std::map<MfemKey, Index> inner_points;
  for (std::size_t patch = 0; patch < sizes_.size(); ++patch) {
    for (int d = 0; d < topology_.dimension; ++d) {
      for (int corner = 0; corner < 1 << topology_.dimension; ++corner) {
        inner_points[mfem_key(topology_.elements[patch], corner, 1 << d)] = sizes_[patch][d] - 2;
      }
    }
  }
  for (const MfemEdge& edge : topology_.edges) {
    const MfemKey key = mfem_edge_key(edge.from, edge.to);
    const auto found = inner_points.find(key);
    if (found == inner_points.end()) {
      source_.refuse(edge.offset,
                     fmt::format("the edge {} {} belongs to no element", edge.from, edge.to));
    }
    // The points run from the lower vertex, however the edge is listed.
    shared_[key] = {size_, std::min(edge.from, edge.to), {std::max(edge.from, edge.to)}};
    size_ += found->second;
  }
}

void MfemNumbering::number_faces() {
  for (std::size_t patch = 0; patch < sizes_.size(); ++patch) {
    for (const auto& [corner, first, second] : mfem_local_faces) {
      const MfemKey key = mfem_key(topology_.elements[patch], corner, 1 << first | 1 << second);
      if (shared_.count(key) == 0) shared_[key] = append(patch, corner, {first, second});
    }
  }
}

MfemNumbering::Block MfemNumbering::append(std::size_t patch, int corner,
                                           const std::vector<int>& directions) {
  const MfemCell& element = topology_.elements[patch];
  Block block{size_, element.corners[corner], {}};
  Index count = 1;
  for (const int d : directions) {
    block.ends.push_back(element.corners[corner ^ 1 << d]);
    count *= sizes_[patch][d] - 2;
  }
  size_ += count;
  return block;
}

void MfemNumbering::place_block(std::size_t patch, const Block& block,
                                std::vector<Index>& places) const {
  const MfemCell& element = topology_.elements[patch];
  const Sizes& size = sizes_[patch];
  const Sizes stride{1, size[0], size[0] * size[1]};
  const int corner = mfem_corner_of(element, block.origin);
  Index first = 0;
  for (int d = 0; d < 3; ++d) first += (corner >> d & 1) * (size[d] - 1) * stride[d];
  Sizes count{1, 1, 1};
  Sizes step{};
  for (std::size_t axis = 0; axis < block.ends.size(); ++axis) {
    const int along = corner ^ mfem_corner_of(element, block.ends[axis]);
    if (along != 1 && along != 2 && along != 4) {
      source_.refuse(element.offset,
                     "this element goes round a face in another order than its neighbour");
    }
    const int d = along / 2;
    count[axis] = size[d] - 2;
    step[axis] = (corner & along) == 0 ? stride[d] : -stride[d];
    first += step[axis];
  }
  Index place = block.start;
  for (Index k = 0; k < count[2]; ++k) {
    for (Index j = 0; j < count[1]; ++j) {
      for (Index i = 0; i < count[0]; ++i) {
        places[first + i * step[0] + j * step[1] + k * step[2]] = place++;
      }
    }
  }
}

std::vector<Index> MfemNumbering::places(std::size_t patch) const {
  const MfemCell& element = topology_.elements[patch];
  std::vector<Index> places(sizes_[patch][0] * sizes_[patch][1] * sizes_[patch][2]);
  const int all = (1 << topology_.dimension) - 1;
  for (int corner = 0; corner <= all; ++corner) {
    place_block(patch, {element.corners[corner], element.corners[corner], {}}, places);
    for (int along = 1; along < all; ++along) {
      if ((corner & along) != 0) continue;
      place_block(patch, shared_.at(mfem_key(element, corner, along)), places);
    }
  }
  place_block(patch, interiors_[patch], places);
  return places;
}

}  // namespace dualdyn
