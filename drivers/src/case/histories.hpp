#pragma once

#include "case/case_file.hpp"

// The functions of time in a case: formulas, tables and records.

namespace dualdyn {

enum class Quantity { force, acceleration, displacement };

/// Adds the keys that describe a record.
Section::Keys with_record_keys(Section::Keys others);

/// The record of a section with those keys.
History read_recorded(const Section& section, Quantity quantity, Case& into);

/// A formula in t, a list of [time, value], or a table with the keys of a record.
History read_history(const Section& section, const std::string& key, Quantity quantity, Case& into);

History scaled(History history, double factor);

}  // namespace dualdyn
