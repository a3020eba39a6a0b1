#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/core.h>

#include "formats/record.hpp"
#include "text/numbers.hpp"

// The ASCII format of NIED's K-NET and KiK-net: 17 lines of keys and values, and then the counts of
// the recorder.

namespace dualdyn {

std::optional<Record> parse_knet_record(const std::filesystem::path& path,
                                        const std::vector<Line>& lines) {
  const auto top =
      lines.begin() + static_cast<std::ptrdiff_t>(std::min<std::size_t>(lines.size(), 40));
  const auto find = [&](std::string_view key) {
    return std::find_if(lines.begin(), top,
                        [&](const Line& line) { return line.text.rfind(key, 0) == 0; });
  };
  const auto origin = find("Origin Time");
  if (origin == top || find("Station Code") == top || find("Memo.") == top) return std::nullopt;

  /// The numbers after a key, such as those of "3920(gal)/6182761".
  const auto numbers_of = [&](std::string_view key, std::size_t count) {
    const auto line = find(key);
    if (line == top)
      refuse_line(path, origin->number, fmt::format("the K-NET header has no line \"{}\"", key));
    std::vector<double> numbers;
    for (const std::string_view word :
         words(std::string_view(line->text).substr(key.size()), " \t()/Hz")) {
      if (const auto number = parse_number(word); number && *number > 0.0)
        numbers.push_back(*number);
    }
    if (numbers.size() != count)
      refuse_line(path, line->number, "cannot read the K-NET header's " + excerpt(line->text));
    return numbers;
  };
  const double rate = numbers_of("Sampling Freq(Hz)", 1)[0];
  const double count = std::round(rate * numbers_of("Duration Time(s)", 1)[0]);
  const std::vector<double> factor = numbers_of("Scale Factor", 2);
  if (const auto line = find("Scale Factor"); line->text.find("(gal)") == std::string::npos)
    refuse_line(path, line->number, "expected a factor in gal, found " + excerpt(line->text));

  Record record;
  record.heading = "acceleration in gal";
  record.values = read_numbers(path, lines, find("Memo.")->number);
  const auto found = static_cast<double>(record.values.size());
  if (found != count) {
    refuse_line(path, find("Duration Time(s)")->number,
                fmt::format("the header says {} samples, but the file holds {}{}", count, found,
                            found < count ? "; it may have been cut short" : ""));
  }
  // The counts have the sensor's offset, which the header's maximum leaves out too.
  const double mean = std::accumulate(record.values.begin(), record.values.end(), 0.0) / found;
  for (double& value : record.values) value = (value - mean) * factor[0] / factor[1];
  record.times = even_times(record.values.size(), 1 / rate);
  return record;
}

}  // namespace dualdyn
