#pragma once

#include <vector>

#include "domain.hpp"

// The sides that may touch an obstacle, cut into cells of up to 8 by 8 points. A cell is the unit
// in which contact is looked for, and in which the displacement is taken to the points.

namespace dualdyn {

/// A run of points in one direction along a side, with the B-splines that live there.
struct ContactSegment {
  static constexpr int most_points = 8;
  static constexpr int most_functions = 16;

  double by_function[most_functions][most_points];  ///< zeros beyond the run
  double by_point[most_points][most_functions];
};

struct ContactCell {
  /// The numbers of a point. Each is stored for whole rows, with zeros beyond the cell. Only a
  /// shell has the `offset` from its middle to its faces.
  enum { position, stiffness = 3, damping_time, per_thickness, per_weight, offset };

  int segments[2];
  int functions[2];
  int rows;      ///< of points
  Index corner;  ///< its first control point in a field
  Index strides[2];
  Index first_row;   ///< among those of all cells
  Index first_slot;  ///< a slot is a control point of a cell
  double low[3];     ///< the box around its undeformed points
  double high[3];
  double tangent_share;  ///< of its stiffness that the step limit counts

  // Each control point belongs to the first cell that has it, which adds up its slots.
  Index owned[2];       ///< the range of those
  Index neighbours[2];  ///< and that of the cells with such a slot
};

/// A cell's force on a control point.
struct ContactSlot {
  Index cell;
  Index slot;
};

/// What a rank has of the sides of one contact.
struct ContactCells {
  ContactCells(const Domain& domain, const Model& model, std::size_t number);

  /// All the points of a side, and where this rank keeps its own.
  struct SidePoints {
    Side side;
    Index3 size;
    Box own;
    Index first_cell;
    std::array<std::vector<Index>, 2> cuts;  ///< where the segments begin among its own

    /// The cell of one of its own points, and the place in that.
    std::pair<Index, Index> find(const Index3& at) const;
  };

  int data_size;  ///< the numbers of a point
  std::vector<SidePoints> sides;
  std::vector<ContactSegment> segments;
  std::vector<ContactCell> cells;
  std::vector<double> data;     ///< by cell, number and point
  std::vector<double> weights;  ///< of NURBS, by slot
  Index rows = 0;

  std::vector<Index> points;       ///< the control points, by the cell that they belong to
  std::vector<Index> first_slots;  ///< of each, and the end
  std::vector<ContactSlot> slots;
  std::vector<Index> neighbours;

 private:
  /// Returns the points at which they begin, and the end.
  std::vector<Index> add_segments(const BasisTable& basis);
  void add_side(const Space& space, const Grid& grid, const Contact& contact, double share);
  void add_cell(const Space& space, const Grid& grid, const Box& box, const Contact& contact,
                ContactCell cell);
  void share_points();
};

}  // namespace dualdyn
