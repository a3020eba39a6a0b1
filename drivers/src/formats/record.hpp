#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "text/text_file.hpp"

namespace dualdyn {

/// In bytes. It bounds the work on each line of a record, and on all the text above its numbers.
inline constexpr std::size_t longest_record_text = std::size_t{1} << 20;

inline constexpr std::size_t most_samples = 10'000'000;

/// Samples in time, as a file has them.
struct Record {
  std::vector<double> times;  ///< empty for a single column
  std::vector<double> values;
  std::string heading;  ///< the text that describes the values
};

/// What a case file may say of a record.
struct RecordOptions {
  std::optional<double> step;
  std::optional<std::string> units;  ///< one of record_units()
  bool acceleration = false;         ///< refuse a file that says it is something else
};

struct Samples {
  std::vector<double> times;
  std::vector<double> values;  ///< in m/s² if there is a unit
  std::string units;           ///< those converted from; empty if nothing names any
};

std::vector<std::string> record_units();

/// Reads a PEER AT2 or USGS SMC file, or one or two columns of text. The content tells which.
Samples read_record(const std::filesystem::path& path, const RecordOptions& options);

/// Nothing if the lines have no PEER header.
std::optional<Record> parse_peer_record(const std::filesystem::path& path,
                                        const std::vector<Line>& lines);

/// Nothing if the lines have no SMC header.
std::optional<Record> parse_smc_record(const std::filesystem::path& path,
                                       const std::vector<Line>& lines);

Record parse_column_record(const std::filesystem::path& path, const std::vector<Line>& lines);

/// Refuses at `line` if the `count` numbers read so far pass the limit.
void check_sample_count(const std::filesystem::path& path, const Line& line, std::size_t count);

/// `count` times from 0 on.
std::vector<double> even_times(std::size_t count, double step);

}  // namespace dualdyn
