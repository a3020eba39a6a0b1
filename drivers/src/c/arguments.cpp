#include "c/arguments.hpp"

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <new>

#include "message.hpp"

namespace dualdyn::c {

void check_callback(const char* name, int result) {
  if (result != 0) throw CallbackFailure(message(name, " has returned ", result));
}

void copy_text(const char* text, char* to, std::int64_t size) noexcept {
  if (to == nullptr || size < 1) return;
  std::size_t length = std::min<std::size_t>(std::strlen(text), size - 1);
  while (length > 0 && (text[length] & 0xC0) == 0x80) --length;
  *std::copy_n(text, length, to) = '\0';
}

int report_failure(dualdyn_error* error) noexcept {
  const auto report = [&](int code, const char* text) {
    if (error == nullptr) return code;
    copy_text(text, error->message, sizeof error->message);
    return error->code = code;
  };
  try {
    throw;
  } catch (const InputError& failure) {
    return report(DUALDYN_BAD_INPUT, failure.what());
  } catch (const NumericalError& failure) {
    return report(DUALDYN_NUMERICAL_FAILURE, failure.what());
  } catch (const ResourceError& failure) {
    return report(DUALDYN_OUT_OF_RESOURCES, failure.what());
  } catch (const std::filesystem::filesystem_error& failure) {
    return report(DUALDYN_OUT_OF_RESOURCES, failure.what());
  } catch (const std::bad_alloc&) {
    return report(DUALDYN_OUT_OF_RESOURCES, "out of memory");
  } catch (const std::length_error&) {
    return report(DUALDYN_OUT_OF_RESOURCES, "out of memory");
  } catch (const CallbackFailure& failure) {
    return report(DUALDYN_CALLBACK_FAILED, failure.what());
  } catch (const std::exception& failure) {
    return report(DUALDYN_FAULT, failure.what());
  } catch (...) {
    return report(DUALDYN_FAULT, "an unknown exception");
  }
}

void check_size(const char* name, std::int64_t size, std::int64_t expected) {
  if (size != expected)
    throw InputError(message(name, " has ", size, " entries, but must have ", expected));
}

void check_dimension(int dimension) {
  if (dimension < 1 || dimension > 3)
    throw InputError(message("the dimension must be 1 to 3, not ", dimension));
}

std::vector<KnotVector> knot_vectors(int dimension, const int* degrees,
                                     const std::int64_t* knot_counts, const double* knots) {
  check_dimension(dimension);
  given(knots, "the array of knots");
  std::vector<KnotVector> vectors;
  for (int d = 0; d < dimension; ++d) {
    const std::int64_t count = given(knot_counts, "the array of knot counts")[d];
    if (count < 0) throw InputError(message("a direction cannot have ", count, " knots"));
    vectors.emplace_back(given(degrees, "the array of degrees")[d],
                         std::vector(knots, knots + count));
    knots += count;
  }
  return vectors;
}

Support support(int patch, int side, int components) {
  if (side < DUALDYN_U0 || side > DUALDYN_W1)
    throw InputError(message("the side must be DUALDYN_U0 to DUALDYN_W1 (0 to 5), not ", side));
  if (components < 0 || components > DUALDYN_ALL)
    throw InputError(message("the components must be a sum of 1, 2 and 4, not ", components));
  return {{side / 2, side % 2 == 1, patch},
          {(components & DUALDYN_X) != 0, (components & DUALDYN_Y) != 0,
           (components & DUALDYN_Z) != 0}};
}

}  // namespace dualdyn::c
