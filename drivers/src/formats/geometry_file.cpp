#include "formats/geometry_file.hpp"

#include <set>
#include <utility>

#include "formats/geopdes.hpp"
#include "formats/gismo.hpp"
#include "formats/mfem.hpp"
#include "text/scanner.hpp"
#include "text/text_file.hpp"

namespace dualdyn {
namespace {

GeometryFile parse_any_geometry(const Source& source) {
  Scanner start(source);
  if (start.peek().substr(0, 1) == "<") return parse_gismo(source);
  if (start.at_number()) return parse_geopdes(source);
  if (start.accept("mfem")) return parse_mfem(source);
  const char* what = "the start of a GeoPDEs, G+Smo XML or MFEM NURBS file";
  const std::string found = excerpt(start.word(what));
  start.refuse(std::string("expected ") + what + ", found " + found);
}

/// A side that a boundary lists twice would take its load twice.
std::vector<Side> distinct_sides(const std::vector<Side>& sides) {
  std::set<std::array<int, 3>> seen;
  std::vector<Side> distinct;
  for (const Side& side : sides) {
    if (seen.insert({side.patch, side.direction, side.upper ? 1 : 0}).second) {
      distinct.push_back(side);
    }
  }
  return distinct;
}

}  // namespace

GeometryFile read_geometry_file(const std::filesystem::path& path) {
  GeometryFile file = parse_any_geometry({path, read_plain_text(path)});
  for (auto& [number, sides] : file.boundaries) sides = distinct_sides(sides);
  return file;
}

}  // namespace dualdyn
