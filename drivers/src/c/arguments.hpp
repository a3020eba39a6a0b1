#pragma once

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include <dualdyn.h>

#include <dualdyn/error.hpp>
#include <dualdyn/knot_vector.hpp>
#include <dualdyn/model.hpp>

// What all functions of the C interface do with their arguments and their failures.

namespace dualdyn::c {

class CallbackFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Throws CallbackFailure unless the result is 0.
void check_callback(const char* name, int result);

/// Reports the exception that is being handled, and returns its code.
int report_failure(dualdyn_error* error) noexcept;

template <class Action>
int guarded(dualdyn_error* error, const Action& action) noexcept {
  try {
    action();
  } catch (...) {
    return report_failure(error);
  }
  if (error == nullptr) return DUALDYN_OK;
  error->code = DUALDYN_OK;
  error->message[0] = '\0';
  return DUALDYN_OK;
}

template <class T>
T* given(T* pointer, const char* name) {
  if (pointer == nullptr) throw InputError(std::string(name) + " is a null pointer");
  return pointer;
}

/// `make` returns a new object. The handle is NULL after a failure.
template <class Handle, class Make>
int create(Handle** handle, dualdyn_error* error, const Make& make) noexcept {
  return guarded(error, [&] {
    *given(handle, "the place for the handle") = nullptr;
    *handle = make();
  });
}

/// Cuts it to fit, between two characters of UTF-8.
void copy_text(const char* text, char* to, std::int64_t size) noexcept;

void check_size(const char* name, std::int64_t size, std::int64_t expected);
void check_dimension(int dimension);

std::vector<KnotVector> knot_vectors(int dimension, const int* degrees,
                                     const std::int64_t* knot_counts, const double* knots);
Support support(int patch, int side, int components);

/// Throws InputError with the known names unless it is one of them.
template <class Entries>
const auto& look_up(const std::string& what, const char* name, const Entries& entries) {
  std::string known;
  for (const auto& [own, value] : entries) {
    if (std::string(own) == given(name, what.c_str())) return value;
    known += (known.empty() ? "" : ", ") + std::string(own);
  }
  throw InputError(what + " is \"" + name + "\", but must be one of " + known);
}

}  // namespace dualdyn::c
