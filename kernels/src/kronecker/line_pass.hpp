#pragma once

#include <memory>
#include <vector>

#include "box.hpp"
#include "kronecker/line_program.hpp"
#include "runtime/executor.hpp"

// One direction of a Kronecker product: a LineProgram on every line of some boxes of a field.

namespace dualdyn {

/// A box of one component of one patch.
struct LineBox {
  Index entry;  ///< its first one in a field
  Index point;  ///< and that entry's control point
  Index3 size;
  Index3 strides;
  std::array<int, 3> programs;  ///< by direction, their numbers in a list
};

/// A pass reads a line of `in`, runs its program, and makes r of the result. It then sets
/// out = scale · r, or adds that to out. `out` may be `in`. All pointers are to the device.
struct LineArguments {
  const double* in = nullptr;
  double* out = nullptr;
  double scale = 1.0;
  bool accumulate = false;
  const double* in_diagonal = nullptr;   ///< multiplies `in`; one per control point, or null
  const double* out_diagonal = nullptr;  ///< multiplies the result to give r; likewise
  const double* others[2] = {};          ///< fields, whose products with r are added to
  double* products[2] = {};              ///< these slots, unless they are null
};

/// Lines that one task takes together: entry i of line j is first + i · stride + j · pitch.
struct LineBundle {
  Index entry;
  Index point;
  Index stride;
  Index pitch;
  int size;
  int lines;
  int program;
};

/// Cuts a box's lines along a direction into bundles of at most so many, plane after plane.
std::vector<LineBundle> bundles_of(const LineBox& box, int direction, Index most_lines);

class LinePasses {
 public:
  virtual ~LinePasses() = default;

  /// The passes from direction `first` to `last`. Only the first reads `in` with its diagonal, and
  /// only the last does the rest of the arguments. Between them the field lies in `work`.
  virtual void run(int first, int last, const LineArguments& arguments, double* work) const = 0;

 protected:
  /// What the pass along `direction` does of such a run.
  static LineArguments arguments_of(int direction, int first, int last, const LineArguments& all,
                                    double* work) {
    LineArguments own = direction == last ? all : LineArguments{nullptr, work};
    own.in = direction == first ? all.in : work;
    own.in_diagonal = direction == first ? all.in_diagonal : nullptr;
    return own;
  }
};

/// The CPU schedule, in cpu/: SIMD lanes across neighbouring lines. A build for a GPU lacks it.
std::unique_ptr<LinePasses> make_lane_line_passes(const Executor& executor, const char* label,
                                                  const std::vector<LineBox>& boxes,
                                                  std::vector<LineProgram> programs, int dimension);

/// The GPU schedule, in gpu/: a thread for each line.
std::unique_ptr<LinePasses> make_team_line_passes(const Executor& executor, const char* label,
                                                  const std::vector<LineBox>& boxes,
                                                  const std::vector<LineProgram>& programs,
                                                  int dimension);

}  // namespace dualdyn
