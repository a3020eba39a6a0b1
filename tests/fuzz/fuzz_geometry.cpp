#include "formats/geometry_file.hpp"
#include "fuzz_input.hpp"

namespace dualdyn::fuzz {
namespace {

void check_geometry(const GeometryFile& file) {
  require(!file.patches.empty(), "there is a patch");
  const int dimension = file.patches.front().dimension();
  for (const Patch& patch : file.patches) {
    require(patch.dimension() == dimension, "the patches have one dimension");
  }
  const auto check_side = [&](const Side& side) {
    require(side.patch >= 0 && side.patch < static_cast<int>(file.patches.size()) &&
                side.direction >= 0 && side.direction < dimension,
            "every side exists");
  };
  for (const auto& [number, sides] : file.boundaries) {
    require(!sides.empty(), "a boundary has a side");
    for (const Side& side : sides) check_side(side);
  }
  for (const auto& sides : file.interfaces) {
    for (const Side& side : sides) check_side(side);
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer sets the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  const InputFile file(bytes, size);
  try {
    check_geometry(read_geometry_file(file.path()));
  } catch (const InputError& error) {
    check_refusal(error, file);
  }
  return 0;
}

}  // namespace dualdyn::fuzz
