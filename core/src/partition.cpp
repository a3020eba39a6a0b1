#include "partition.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <dualdyn/error.hpp>

#include "message.hpp"

namespace dualdyn {
namespace {

double cost_of(const Part& part) {
  return part.cost * static_cast<double>(part.elements.count());
}

struct Amount {
  Index elements = 0;
  double cost = 0.0;

  explicit Amount(const std::vector<Part>& parts) {
    for (const Part& part : parts) {
      elements += part.elements.count();
      cost += cost_of(part);
    }
  }
};

/// The longest. Cuts across the rows of a field are the dearest, and those between planes the
/// cheapest, so the later directions win a near tie.
int direction_to_cut(const Index3& size) {
  int best = 0;
  for (int d = 1; d < 3; ++d) {
    if (size[d] > 1 && 5 * size[d] >= 4 * size[best]) best = d;
  }
  return best;
}

/// Two lists that are not empty, of which the first has about the cost `wanted`. A patch is not cut
/// for a gain below `slack`.
std::array<std::vector<Part>, 2> halve(const std::vector<Part>& parts, double wanted,
                                       double slack) {
  auto middle = parts.begin();
  for (; middle + 1 != parts.end() && cost_of(*middle) <= wanted; ++middle)
    wanted -= cost_of(*middle);
  std::array<std::vector<Part>, 2> halves{{{parts.begin(), middle}, {middle + 1, parts.end()}}};
  const int d = direction_to_cut(middle->elements.size());
  const Index length = middle->elements.size()[d];
  Index cut = std::llround(wanted / cost_of(*middle) * static_cast<double>(length));
  if (wanted < slack) cut = 0;
  if (wanted > cost_of(*middle) - slack) cut = length;
  cut = std::clamp<Index>(cut, halves[0].empty() ? 1 : 0, length - (halves[1].empty() ? 1 : 0));
  Part low = *middle;
  Part high = *middle;
  low.elements.end[d] = high.elements.begin[d] = middle->elements.begin[d] + cut;
  if (cut > 0) halves[0].push_back(low);
  if (cut < length) halves[1].insert(halves[1].begin(), high);
  return halves;
}

void deal(const std::vector<Part>& parts, int ranks, std::vector<std::vector<Part>>& dealt) {
  if (ranks == 1) return dealt.push_back(parts);
  const double each = Amount(parts).cost / ranks;
  const int half = ranks / 2;
  const auto [low, high] = halve(parts, each * half, 0.01 * each);
  // Few elements cannot be cut evenly, and then the ranks follow the cut.
  const auto first = static_cast<int>(std::clamp<Index>(
      std::llround(Amount(low).cost / each), std::max<Index>(1, ranks - Amount(high).elements),
      std::min<Index>(ranks - 1, Amount(low).elements)));
  deal(low, first, dealt);
  deal(high, ranks - first, dealt);
}

}  // namespace

std::vector<std::vector<Part>> partition(const std::vector<Part>& patches, int ranks) {
  if (const Index elements = Amount(patches).elements; elements < ranks) {
    throw InputError("geometry.subdivisions",
                     message(ranks, " ranks need as many elements, but the model has ", elements,
                             "; use fewer ranks or more subdivisions"));
  }
  std::vector<std::vector<Part>> dealt;
  deal(patches, ranks, dealt);
  return dealt;
}

}  // namespace dualdyn
