#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "formats/record.hpp"
#include "text/numbers.hpp"

namespace dualdyn {
namespace {

/// What the lines of text say of the values. An acceleration without a unit is in g.
std::string peer_heading(const std::vector<Line>& titles) {
  std::string heading = "g";
  bool names_units = false;
  for (const Line& line : titles) {
    const std::string lower = lower_case(line.text);
    const auto has = [&](const char* part) { return lower.find(part) != std::string::npos; };
    const bool names_other =
        lower.find("velocity") == 0 || lower.find("displacement") == 0 ||
        (lower.find("acceleration") == 0 && (has("/s") || has(" gal") || has("(gal")));
    if (!has("units") && (names_units || !names_other)) continue;
    names_units = has("units");
    // Some files go on with their filters or their peaks.
    heading = line.text.substr(0, std::min(lower.find(". "), lower.find("pga=")));
  }
  return heading.empty() ? "g" : heading;
}

}  // namespace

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
  const std::string counts = lower_case(header->text);
  for (const std::string_view word : words(counts, " \t,=")) {
    if (const auto number = parse_number(word.substr(0, word.find("sec"))))
      stated.push_back(*number);
  }
  if (stated.size() < 2 || stated[0] < 1 || stated[0] != std::floor(stated[0]) ||
      stated[1] <= 0.0) {
    refuse_line(path, header->number,
                "expected a count NPTS and a positive step DT, found " + excerpt(header->text));
  }

  Record record;
  record.time_name = header->text.substr(lower_case(header->text).find("dt"));
  record.time_name = record.time_name.substr(0, record.time_name.find(','));
  record.heading = peer_heading({lines.begin(), header});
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
