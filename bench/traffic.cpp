// Counts what the ranks would send in a step of the elastic timing case, without running it.
// Usage: dualdyn_traffic UNKNOWNS RANKS
#include <algorithm>
#include <iostream>
#include <map>
#include <string>

#include "domain.hpp"
#include "timing/problems.hpp"

int main(int argc, char** argv) try {
  using namespace dualdyn;
  if (argc != 3) throw std::invalid_argument("usage: dualdyn_traffic UNKNOWNS RANKS");
  const Model model = TimingProblem{}.with_dofs(std::stod(argv[1])).model();
  const int ranks = std::stoi(argv[2]);
  if (ranks < 1) throw std::invalid_argument("there must be a rank");
  std::map<std::string, Index> most;
  Index dofs = 0;
  for (int rank = 0; rank < ranks; ++rank) {
    const Domain domain(model, {rank, ranks});
    std::map<std::string, Index> own{
        {"elements", domain.spaces().front().window().elements.count()},
        {"entries", domain.entries()},
        {"messages", 0},
        {"bytes", 0}};
    for (const Overlap& overlap : domain.overlaps()) {
      own["messages"] += overlap.ours.empty() ? 1 : 2;
      own["bytes"] += 8 * domain.components() * (overlap.shared.count() + overlap.ours.count());
    }
    for (const auto& [name, count] : own) most[name] = std::max(most[name], count);
    dofs += domain.dofs();
  }
  std::cout << "unknowns " << dofs << "\nmean elements of a rank "
            << product(model.refinement.subdivisions) / ranks << '\n';
  for (const auto& [name, count] : most)
    std::cout << "most " << name << " of a rank " << count << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
