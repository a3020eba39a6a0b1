#include <map>

#include <fmt/core.h>

#include "formats/record.hpp"
#include "text/numbers.hpp"

// The ASCII format of the Engineering Strong Motion database and of ITACA: lines of "KEY: value",
// and then one sample a line.

namespace dualdyn {

std::optional<Record> parse_esm_record(const std::filesystem::path& path,
                                       const std::vector<Line>& lines) {
  std::map<std::string, Line> header;
  std::size_t first = 0;
  for (; first < lines.size() && first < 200; ++first) {
    const std::string_view text = lines[first].text;
    const std::size_t colon = text.find(':');
    if (colon != std::string_view::npos) {
      header[std::string(text.substr(0, colon))] = {lines[first].number,
                                                    std::string(trimmed(text.substr(colon + 1)))};
    } else if (!text.empty() && (header.count("USER5") > 0 || parse_packed_numbers(text))) {
      break;
    }
  }
  if (header.count("SAMPLING_INTERVAL_S") == 0 || header.count("NDATA") == 0) return std::nullopt;

  const Line& type = header["DATA_TYPE"];
  if (lower_case(type.text).find("spectr") != std::string::npos) {
    refuse_line(
        path, type.number,
        "this ESM file holds a spectrum, not samples in time: it says " + excerpt(type.text));
  }
  if (const Line& units = header["UNITS"];
      lower_case(units.text).find("count") != std::string::npos)
    refuse_line(path, units.number, "these are a recorder's raw counts; use the processed file");
  const Line& interval = header["SAMPLING_INTERVAL_S"];
  const double step = parse_number(interval.text).value_or(0.0);
  if (step <= 0.0)
    refuse_line(path, interval.number, "expected a positive step, found " + excerpt(interval.text));
  Record record;
  record.heading = type.text + " in " + header["UNITS"].text;
  record.values = read_numbers(path, lines, first);
  record.times = even_times(record.values.size(), step);
  if (parse_number(header["NDATA"].text) != static_cast<double>(record.values.size())) {
    record.warnings.push_back(fmt::format("its header says {} samples, but it holds {}",
                                          excerpt(header["NDATA"].text), record.values.size()));
  }
  return record;
}

}  // namespace dualdyn
