#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <dualdyn/error.hpp>

#include "case/formula.hpp"

namespace dualdyn {

/// Where each key stands, such as "probe[1].point" at "case.toml:31".
using Places = std::map<std::string, std::string>;

/// A table of a case file, read with checks. Every fault is an InputError with the full key.
class Section {
 public:
  using Keys = std::vector<std::string>;

  /// The top level of a file's text after the overrides, each "key=value". Each key that is seen
  /// from here on is entered in `places`, which must outlive all sections. The table [constants] is
  /// put into every formula.
  static Section open(const std::filesystem::path& file, const std::string& text,
                      const std::vector<std::string>& overrides, const Keys& known, Places& places);

  /// A table that may be absent, and is then empty. Keys beyond `known` are errors.
  Section table(const std::string& key, const Keys& known) const;

  /// [[key]], or a single [key]. Their paths are "key[i]", or just "key" unless `numbered`.
  std::vector<Section> tables(const std::string& key, const Keys& known,
                              bool numbered = true) const;

  const std::string& path() const { return path_; }
  bool has(const std::string& key) const;
  bool is_table(const std::string& key) const;
  bool is_list(const std::string& key) const;
  bool is_text(const std::string& key) const;

  /// The only one of the keys that is there.
  std::string one_of(const Keys& keys) const;

  // Each of these refuses a key that is missing or of another type.
  double number(const std::string& key) const;  ///< finite; may be a formula without variables
  double positive(const std::string& key) const;
  Index integer(const std::string& key, Index least, Index most) const;
  bool flag(const std::string& key) const;
  std::string text(const std::string& key) const;
  Formula formula(const std::string& key) const;

  // These take a list, or a single value as a list of one.
  std::vector<double> numbers(const std::string& key) const;
  std::vector<std::vector<double>> rows(const std::string& key) const;
  std::vector<Index> integers(const std::string& key, Index least, Index most) const;
  std::vector<std::string> texts(const std::string& key) const;
  std::vector<Formula> formulas(const std::string& key) const;
  /// With nothing in the place of `word`.
  std::vector<std::optional<Formula>> formulas_or(const std::string& key,
                                                  const std::string& word) const;

  /// The place of `value` among the options; refuses others with the nearest one.
  std::size_t match(const std::string& key, const std::string& value, const Keys& options) const;

  /// The value that the key names; the first if it is absent.
  template <class Value>
  Value choice(const std::string& key,
               const std::vector<std::pair<std::string, Value>>& options) const {
    Keys names;
    for (const auto& option : options) names.push_back(option.first);
    return options[has(key) ? match(key, text(key), names) : 0].second;
  }

  /// Every value below here by its full key, in one spelling however the file has it. The first of
  /// several tables has no number, and a list of one is its entry.
  std::map<std::string, std::string> flattened() const;

  [[noreturn]] void refuse(const std::string& key, const std::string& reason) const;

  /// Refuses the first of the keys that is there, if any.
  void refuse_keys(const Keys& keys, const std::string& reason) const {
    for (const std::string& key : keys) {
      if (has(key)) refuse(key, reason);
    }
  }

  /// Runs `action`, and blames the key for its InputError.
  template <class Action>
  auto blame(const std::string& key, const Action& action) const -> decltype(action()) {
    try {
      return action();
    } catch (const InputError& error) {
      if (!error.key().empty()) throw;
      refuse(key, error.reason());
    }
  }

 private:
  struct Node;
  Section(std::shared_ptr<const Node> node, std::string path, const Keys& known);

  std::string full_key(const std::string& key) const;

  std::shared_ptr<const Node> node_;
  std::string path_;
};

}  // namespace dualdyn
