#pragma once

#include <cmath>
#include <ostream>
#include <string>

#include <doctest/doctest.h>

namespace dualdyn::test {

/// Marks a test that `./dev quick` leaves out: one that takes more than about two seconds.
inline const doctest::test_suite slow("slow");

inline const double pi = std::acos(-1.0);

/// Equal within a relative tolerance. Unlike doctest's default, with no absolute part.
inline doctest::Approx near(double expected, double tolerance) {
  return doctest::Approx(expected).epsilon(tolerance).scale(0.0);
}

inline bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

/// The message of the Error that `action` throws; empty if it throws nothing.
template <class Error, class Action>
std::string error_of(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

inline void check_contains(const std::string& text, const std::string& part) {
  CHECK_MESSAGE(contains(text, part), "\"", text, "\" lacks \"", part, "\"");
}

}  // namespace dualdyn::test
