#pragma once

#include <string>
#include <vector>

#include "case/histories.hpp"

// What supports and loads share: a field in space times a factor in time.

namespace dualdyn {

/// The first of "x", "y" and "z".
Section::Keys axis_names(int count);

/// The key `time`, or else the constant 1.
TimeFunction read_factor(const Section& section, Quantity quantity, Case& into);

/// Formulas with t in them give a term for each function of time.
std::vector<PrescribedMotion::Term> read_terms(const Section& section, const std::string& key,
                                               const std::vector<Formula>& formulas,
                                               const TimeFunction& factor);

}  // namespace dualdyn
