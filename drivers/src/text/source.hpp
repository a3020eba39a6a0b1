#pragma once

#include <filesystem>
#include <string>

#include <dualdyn/error.hpp>

namespace dualdyn {

/// A file's text. Readers keep offsets into it, and lines are counted only for an error.
struct Source {
  std::filesystem::path path;
  std::string text;

  /// Throws an InputError that names the file and the line of `offset`.
  [[noreturn]] void refuse(std::size_t offset, const std::string& reason) const;

  /// Runs `action`, and gives its InputError the file and the line of `offset`.
  template <class Action>
  auto blame(std::size_t offset, const Action& action) const -> decltype(action()) {
    try {
      return action();
    } catch (const InputError& error) {
      refuse(offset, error.what());
    }
  }
};

}  // namespace dualdyn
