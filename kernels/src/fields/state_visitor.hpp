#pragma once

#include <string>
#include <vector>

#include <dualdyn/field.hpp>
#include <dualdyn/knot_vector.hpp>

namespace dualdyn {

/// What the copies of a control point hold; see Domain.
enum class Copies { equal, add_up };

/// Reads or overwrites, by name, all that a run needs to go on with the same bits. Checkpoints keep
/// these names, so a name must never change its meaning.
class StateVisitor {
 public:
  virtual ~StateVisitor() = default;

  virtual void field(const std::string& name, const Field& field, Copies copies) = 0;
  virtual void numbers(const std::string& name, double* numbers, std::size_t count) = 0;

  void operator()(const std::string& name, double& number) { numbers(name, &number, 1); }
  void operator()(const std::string& name, std::vector<double>& list) {
    numbers(name, list.data(), list.size());
  }

  /// A count below 2^53, or a flag.
  template <class Whole>
  void whole(const std::string& name, Whole& value) {
    auto number = static_cast<double>(value);
    numbers(name, &number, 1);
    value = static_cast<Whole>(number);
  }
};

}  // namespace dualdyn
