#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "formats/record.hpp"
#include "text/numbers.hpp"

namespace dualdyn {

std::optional<Record> parse_peer_record(const std::filesystem::path& path,
                                        const std::vector<Line>& lines) {
  // Three lines of text, then "5001 0.0050 NPTS, DT" or "NPTS= 7999, DT= .0050 SEC".
  const auto top =
      lines.begin() + static_cast<std::ptrdiff_t>(std::min<std::size_t>(lines.size(), 16));
  const auto header = std::find_if(lines.begin(), top, [](const Line& line) {
    const std::string text = lower_case(line.text);
    return text.find('#') != 0 && text.find("npts") != std::string::npos &&
           text.find("dt") != std::string::npos;
  });
  if (header == top) return std::nullopt;

  std::vector<double> stated;
  for (const std::string_view word : words(header->text, " \t,=")) {
    if (const auto number = parse_number(word)) stated.push_back(*number);
  }
  if (stated.size() < 2 || stated[0] < 1 || stated[0] != std::floor(stated[0]) ||
      stated[1] <= 0.0) {
    refuse_line(path, header->number,
                "expected a count NPTS and a positive step DT, found " + excerpt(header->text));
  }

  Record record;
  record.time_name = header->text.substr(lower_case(header->text).find("dt"));
  record.time_name = record.time_name.substr(0, record.time_name.find(','));
  for (auto line = lines.begin(); line != header; ++line) {
    if (lower_case(line->text).find("units") != std::string::npos) record.heading = line->text;
  }
  // Older files go on to describe their filters.
  record.heading = record.heading.substr(0, record.heading.find(". "));
  if (record.heading.empty()) record.heading = "g";
  for (auto line = header + 1; line != lines.end(); ++line) {
    const auto numbers = parse_packed_numbers(line->text);
    // Some files close with a line of text. More numbers after it would be another record.
    const auto is_text = [](const Line& own) {
      return own.text.empty() || !parse_packed_numbers(own.text);
    };
    if (!numbers && static_cast<double>(record.values.size()) >= stated[0] &&
        std::all_of(line, lines.end(), is_text))
      break;
    if (!numbers) refuse_line(path, line->number, "expected numbers, found " + excerpt(line->text));
    record.values.insert(record.values.end(), numbers->begin(), numbers->end());
    check_sample_count(path, *line, record.values.size());
  }
  // Some files fill their last line with zeros.
  const auto count = [&] { return static_cast<double>(record.values.size()); };
  while (count() > stated[0] && count() < stated[0] + 8 && record.values.back() == 0.0) {
    record.values.pop_back();
  }
  if (count() != stated[0]) {
    refuse_line(path, header->number,
                fmt::format("the header says {} samples, but the file holds {}{}", stated[0],
                            count(), count() < stated[0] ? "; it may have been cut short" : ""));
  }
  record.times = even_times(record.values.size(), stated[1]);
  return record;
}

}  // namespace dualdyn
