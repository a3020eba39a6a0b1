#pragma once

#include <string>
#include <vector>

#include <dualdyn/knot_vector.hpp>

namespace dualdyn {

/// What `dualdyn bench` sweeps over. Choices go by their names.
struct SweepOptions {
  std::vector<std::string> physics{"elastic", "wave"};
  std::vector<std::string> shapes{"curved", "affine"};
  std::vector<int> dimensions{3};
  std::vector<int> degrees{3};
  std::vector<double> dofs{2e4, 2e5, 2e6};
  std::vector<std::string> elements;  ///< such as "4x4x2000"; replaces the dimensions and the dofs
  std::vector<std::string> presets{"default"};
  std::vector<std::string> kernels{"auto"};
  std::vector<std::string> precisions{"double"};
  std::vector<int> ranks;  ///< under MPI; by default 1, 2, 4 and so on, and all
  std::vector<std::string> scalings{"strong", "weak"};
  double seconds = 0.5;  ///< of stepping in each run
  std::string compare;   ///< the folder of an earlier sweep
};

}  // namespace dualdyn
