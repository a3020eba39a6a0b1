#pragma once

#include <map>
#include <vector>

#include "formats/mfem_topology.hpp"

namespace dualdyn {

/// The order of the control points in MFEM's global form: the vertices, then the points within the
/// edges, within the faces and within the patches.
class MfemNumbering {
 public:
  /// The counts of control points in the directions of a patch, and 1 beyond its dimension.
  using Sizes = std::array<Index, 3>;

  /// The arguments must outlive this. The topology has all its edges, and the sizes agree on them.
  MfemNumbering(const Source& source, const MfemTopology& topology,
                const std::vector<Sizes>& sizes);

  Index size() const { return size_; }

  /// The places of a patch's control points, with the first direction running fastest.
  std::vector<Index> places(std::size_t patch) const;

 private:
  /// The points within a vertex, an edge, a face or a patch. They start next to the vertex `origin`
  /// and run towards each of `ends`, fastest towards the first.
  struct Block {
    Index start = 0;
    Index origin = 0;
    std::vector<Index> ends;
  };

  void number_vertices();
  void number_edges();
  void number_faces();
  Block append(std::size_t patch, int corner, const std::vector<int>& directions);
  void place_block(std::size_t patch, const Block& block, std::vector<Index>& places) const;

  const Source& source_;
  const MfemTopology& topology_;
  const std::vector<Sizes>& sizes_;
  std::map<MfemKey, Block> shared_;
  std::vector<Block> interiors_;
  Index size_ = 0;
};

}  // namespace dualdyn
