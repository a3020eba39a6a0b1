#include <cmath>

#include "formats/record.hpp"
#include "fuzz_input.hpp"

namespace dualdyn::fuzz {
namespace {

void check_samples(const Samples& samples) {
  require(samples.values.size() >= 2 && samples.times.size() == samples.values.size(),
          "there are two or more samples, each with its time");
  for (std::size_t i = 0; i < samples.times.size(); ++i) {
    require(std::isfinite(samples.times[i]) && std::isfinite(samples.values[i]),
            "the samples are finite");
    require(i == 0 || samples.times[i] > samples.times[i - 1], "the times rise");
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer sets the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  const InputFile file(bytes, size);
  // The length picks the options, so that a real record is a seed as it stands.
  RecordOptions options;
  options.acceleration = size % 2 == 0;
  if (size % 5 == 0) options.step = 0.005;
  if (size % 7 == 0) options.units = "g";
  options.displacement = size % 4 == 1;
  if (size % 3 == 0) options.column = Column{size % 9 / 3 + 1};
  try {
    check_samples(read_record(file.path(), options));
  } catch (const InputError& error) {
    check_refusal(error, file);
  }
  return 0;
}

}  // namespace dualdyn::fuzz
