#pragma once

#include <optional>
#include <vector>

#include "domain.hpp"
#include "fields/mailbox.hpp"

// Lines of a patch that run through several ranks.
//
// Let m be the rows that a rank owns, and o all others. Then its part of a product and of a solve
// is
//
//     (A x)_m = A_mm x_m + A_mo x_o,      (A⁻¹ b)_m = (A_mm - A_mo A_oo⁻¹ A_om)⁻¹ (b_m - A_mo
//     A_oo⁻¹ b_o).
//
// A_mo has only a few rows, at the cuts. So each other rank sends as many numbers for each line, in
// one exchange, and the rest is local. The weights of a solve decay geometrically, so ranks far
// from a cut send nothing.

namespace dualdyn {

enum class LineAction { multiply, solve };

/// How the rows from `begin` to `end` of a matrix depend on the others.
struct LineCoupling {
  LineCoupling(const BandMatrix& matrix, Index begin, Index end, LineAction action);

  BandMatrix own;           ///< A_mm, or its Schur complement
  double negligible;        ///< weights up to this need not be applied
  std::vector<Index> rows;  ///< those of A_mo that are not zero
  Index first_column = 0;
  Index columns = 0;
  std::vector<double> weights;  ///< by row and column: A_mo, or -A_mo A_oo⁻¹
};

/// The exchange for the lines of one direction. The executor must outlive it.
class LineExchange {
 public:
  /// By space and component, the matrix on the whole patch.
  using Matrices = std::vector<std::vector<const BandMatrix*>>;

  LineExchange(const Executor& executor, const Domain& domain, int direction,
               const Matrices& matrices, LineAction action);

  /// Whether any rank has a cut across this direction. Else none need call the next two.
  bool is_needed() const { return mailbox_.has_value(); }

  /// Sends what the others need of this rank's lines.
  void start(const double* field) const;

  /// Adds what they have sent to the rows at the cuts.
  void finish(double* field) const;

  /// The numbers for the lines that two ranks share. They lie in a message by row and line.
  struct Transfer {
    Index entry;       ///< of the first line, at the first column that is read or at row 0
    Index stride;      ///< along a line
    Index pitches[2];  ///< across the lines
    int lines[2];
    int rows;
    int columns;
    Index table;  ///< where its weights begin if it is sent, and its rows if it is received
    Index place;  ///< in the message
  };

 private:
  const Executor& executor_;
  std::vector<Transfer> sent_;
  std::vector<Transfer> received_;
  Array<double> weights_;
  Array<Index> rows_;
  std::optional<Mailbox> mailbox_;
};

}  // namespace dualdyn
