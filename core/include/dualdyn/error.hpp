#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace dualdyn {

/// The model or an argument is wrong; changing the input mends it.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& reason) : std::runtime_error(reason), reason_(reason) {}

  /// `key` names the faulty part as a case file would, such as "material.poisson".
  InputError(std::string key, const std::string& reason)
      : std::runtime_error(key + ": " + reason), key_(std::move(key)), reason_(reason) {}

  const std::string& key() const { return key_; }
  const std::string& reason() const { return reason_; }

 private:
  std::string key_;
  std::string reason_;
};

/// The computation broke down: it ran away, left the finite numbers or did not converge.
class NumericalError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The machine lacks the memory, or a result cannot be written.
class ResourceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace dualdyn
