#pragma once

#include <map>
#include <string>

namespace dualdyn {

/// The named numbers of a case, which every formula may use.
class Constants {
 public:
  Constants() = default;

  /// From the formula of each name, which may use the others in any order. Throws InputError with
  /// the key "constants.NAME".
  explicit Constants(const std::map<std::string, std::string>& formulas);

  /// The text of a formula with each constant's value in its place.
  std::string substituted(const std::string& text) const;

 private:
  std::map<std::string, double, std::less<>> values_;
};

}  // namespace dualdyn
