#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include <dualdyn/block.hpp>
#include <dualdyn/properties.hpp>

#include "c/arguments.hpp"
#include "case/names.hpp"

// NOLINTBEGIN(readability-identifier-naming): dualdyn.h names them

struct dualdyn_model {
  /// A field of C has as many components as the finished model.
  struct Callback {
    dualdyn_function function = nullptr;
    void* context = nullptr;
  };

  dualdyn::Model model;
  dualdyn::TimeStepping stepping;
  std::optional<dualdyn::Index> steps;
  std::optional<int> communicator;
  std::set<std::string> given_keys;  ///< by the case file, `set_number` or `set_text`
  dualdyn::Preset preset;
  std::map<std::size_t, Callback> load_values;
  Callback displacement;
  Callback velocity;
  std::vector<std::string> notes;
  std::function<dualdyn::InputError(const dualdyn::InputError&)> locate;  ///< in its case file

  /// With those fields.
  dualdyn::Model finished() const;

  /// Returns make(finished()), and says where in the case file an error lies.
  template <class Make>
  auto build(const Make& make) const {
    try {
      return make(finished());
    } catch (const dualdyn::InputError& error) {
      if (locate) throw locate(error);
      throw;
    }
  }
};

struct dualdyn_properties {
  dualdyn_properties(const dualdyn_model& source, const dualdyn::Properties& found,
                     std::function<std::vector<dualdyn::Block>()> make_blocks);

  const std::vector<dualdyn::Block>& blocks() const;

  std::map<std::string, double> numbers;
  std::map<std::string, std::vector<std::string>> texts;

 private:
  std::function<std::vector<dualdyn::Block>()> make_blocks_;
  mutable std::vector<dualdyn::Block> blocks_;  // made on first use
};

// NOLINTEND(readability-identifier-naming)
