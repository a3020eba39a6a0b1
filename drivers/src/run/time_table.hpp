#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "case/digest.hpp"
#include "fields/state_visitor.hpp"
#include "text/output_file.hpp"

namespace dualdyn {

/// A CSV file with a row for each time. A checkpoint knows how it began, so a restart can cut it
/// back to that and go on.
class TimeTable {
 public:
  /// Touches no file yet.
  TimeTable(std::filesystem::path path, const std::vector<std::string>& columns);

  /// Only stores numbers, so that writing stays out of the stepping time.
  void add(double number) { pending_.push_back(number); }

  /// Drops them unless the table has been opened.
  void flush();

  /// It must have been flushed.
  void visit_state(StateVisitor& visit);

  /// Whether the file begins as the state says.
  bool can_continue();

  /// Starts the file anew, or after can_continue, cuts it back.
  void open(bool continued);

 private:
  void write(std::string_view text);

  std::filesystem::path path_;
  std::string header_;
  std::size_t columns_;
  std::vector<double> pending_;
  std::optional<OutputFile> file_;
  Index length_ = 0;
  Digest digest_;
  double checksum_ = 0.0;
};

}  // namespace dualdyn
