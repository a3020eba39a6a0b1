#pragma once

#include "case/case_file.hpp"
#include "variation.hpp"

// The functions of time in a case: formulas, tables and records.

namespace dualdyn {

enum class Quantity { force, acceleration, displacement };

/// A history, and what PrescribedMotion::Term says of the start. The case's initial fields and its
/// end must have been read.
struct TimeFunction {
  History history;
  bool starts_displaced = false;
  bool starts_moving = false;
};

/// Adds the keys that describe a record.
Section::Keys with_record_keys(Section::Keys others);

/// The record of a section with those keys.
TimeFunction read_recorded(const Section& section, Quantity quantity, Case& into);

/// A formula in t, a list of [time, value], or a table with the keys of a record.
TimeFunction read_history(const Section& section, const std::string& key, Quantity quantity,
                          Case& into);

}  // namespace dualdyn
