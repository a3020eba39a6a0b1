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
  std::vector<double> times;  ///< empty if the file has none
  std::vector<double> values;
  std::string heading;    ///< the text that describes the values, with any title
  std::string name;       ///< the part of it that can describe nothing else
  std::string time_name;  ///< likewise of the times
  std::vector<std::string> warnings;
};

/// One of a file's columns or channels.
struct Column {
  std::size_t number = 0;  ///< from 1; 0 if it has a name instead
  std::string name{};
};

/// What a case file may say of a record.
struct RecordOptions {
  std::optional<double> step{};
  std::optional<std::string> units{};  ///< one of record_units()
  bool acceleration = false;           ///< refuse a file that says it is something else
  bool displacement = false;           ///< a length is wanted
  bool scaled = false;                 ///< the user has given a factor
  std::optional<Column> column{};
  std::optional<std::string> time_units{};  ///< one of record_time_units()
};

struct Samples {
  std::vector<double> times;
  std::vector<double> values;  ///< in m/s² or m if there is a unit
  std::string units;           ///< those converted from; empty if none were
  std::vector<std::string> warnings;
};

std::vector<std::string> record_units();
std::vector<std::string> record_time_units();

/// Reads any of the formats below. The content tells which.
Samples read_record(const std::filesystem::path& path, const RecordOptions& options);

// Each of these gives nothing if the lines lack the header of its format.
std::optional<Record> parse_peer_record(const std::filesystem::path& path,
                                        const std::vector<Line>& lines);
std::optional<Record> parse_smc_record(const std::filesystem::path& path,
                                       const std::vector<Line>& lines);
std::optional<Record> parse_knet_record(const std::filesystem::path& path,
                                        const std::vector<Line>& lines);
std::optional<Record> parse_esm_record(const std::filesystem::path& path,
                                       const std::vector<Line>& lines);
/// CSMIP and COSMOS files, which may hold several channels and quantities.
std::optional<Record> parse_channel_record(const std::filesystem::path& path,
                                           const std::vector<Line>& lines,
                                           const RecordOptions& options);

Record parse_column_record(const std::filesystem::path& path, const std::vector<Line>& lines,
                           const RecordOptions& options);

/// Checks the quantity, and converts the values and the times. Returns the unit of the values that
/// it converted from, if any.
std::string convert_units(const std::filesystem::path& path, const RecordOptions& options,
                          Record& record);

/// All numbers from line `first` on.
std::vector<double> read_numbers(const std::filesystem::path& path, const std::vector<Line>& lines,
                                 std::size_t first);

/// Refuses at `line` if the `count` numbers read so far pass the limit.
void check_sample_count(const std::filesystem::path& path, const Line& line, std::size_t count);

/// `count` times from 0 on.
std::vector<double> even_times(std::size_t count, double step);

}  // namespace dualdyn
