#include "case/section.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

#include <fmt/format.h>

#include "case/constants.hpp"
#include "case/document.hpp"
#include "case/suggestion.hpp"
#include "text/text_file.hpp"

namespace dualdyn {
namespace {

[[noreturn]] void refuse_type(const toml::node& node, const char* expected) {
  std::ostringstream found;
  if (node.is_value()) {
    found << toml::node_view<const toml::node>(node);
  } else {
    found << (node.is_array() ? "a list" : "a table");
  }
  throw InputError(fmt::format("expected {}, found {}", expected, found.str()));
}

std::string as_text(const toml::node& node) {
  if (!node.is_string()) refuse_type(node, "text in quotes");
  return node.ref<std::string>();
}

double as_number(const toml::node& node, const Constants& constants = {}) {
  double value = 0.0;
  if (node.is_string()) {
    const Formula formula(constants.substituted(as_text(node)));
    if (formula.depends_on_space() || formula.depends_on_time()) refuse_type(node, "a number");
    value = formula({}, 0.0);
  } else if (node.is_number()) {
    value = node.is_integer() ? static_cast<double>(node.ref<std::int64_t>()) : node.ref<double>();
  } else {
    refuse_type(node, "a number");
  }
  if (!std::isfinite(value)) refuse_type(node, "a finite number");
  return value;
}

std::string as_formula_text(const toml::node& node) {
  if (!node.is_string() && !node.is_number()) refuse_type(node, "a number or a formula in quotes");
  return node.is_string() ? as_text(node) : fmt::format("{}", as_number(node));
}

Formula as_formula(const toml::node& node, const Constants& constants) {
  return Formula(constants.substituted(as_formula_text(node)));
}

Index as_integer(const toml::node& node, Index least, Index most, const Constants& constants) {
  const double value = as_number(node, constants);
  if (value != std::floor(value)) refuse_type(node, "a whole number");
  if (value < static_cast<double>(least) || value > static_cast<double>(most)) {
    throw InputError(fmt::format("must be from {} to {}, not {}", least, most, value));
  }
  return static_cast<Index>(value);
}

template <class Convert>
auto as_list(const toml::node& node, const Convert& convert) {
  std::vector<decltype(convert(node))> list;
  if (!node.is_array()) return decltype(list){convert(node)};
  for (const toml::node& entry : *node.as_array()) list.push_back(convert(entry));
  if (list.empty()) throw InputError("the list is empty");
  return list;
}

std::string spelled(const toml::node& node) {
  if (node.is_string()) return fmt::format("\"{}\"", as_text(node));
  if (node.is_number()) return fmt::format("{}", as_number(node));
  if (node.is_boolean()) return node.ref<bool>() ? "true" : "false";
  if (!node.is_array()) return "?";
  const std::vector<std::string> entries =
      node.as_array()->empty() ? std::vector<std::string>() : as_list(node, spelled);
  return entries.size() == 1 ? entries.front() : fmt::format("[{}]", fmt::join(entries, ", "));
}

void flatten_table(const toml::table& table, const std::string& prefix,
                   std::map<std::string, std::string>& values) {
  for (const auto& [name, node] : table) {
    const std::string key = prefix + std::string(name.str());
    if (!node.is_table() && !node.is_array_of_tables()) {
      values[key] = spelled(node);
      continue;
    }
    int index = 0;
    for (const toml::table* entry :
         as_list(node, [](const toml::node& own) { return own.as_table(); })) {
      flatten_table(*entry, index == 0 ? key + "." : fmt::format("{}[{}].", key, index), values);
      ++index;
    }
  }
}

}  // namespace

struct Section::Node {
  std::shared_ptr<const toml::table> root;
  const toml::table* table;  // null if absent
  Places* places;
  std::shared_ptr<const Constants> constants;

  const toml::node* find(const std::string& key) const {
    return table != nullptr ? table->get(key) : nullptr;
  }

  const toml::node& get(const std::string& key) const {
    if (find(key) == nullptr) throw InputError("is missing; add it");
    return *find(key);
  }

  std::vector<double> numbers_in(const toml::node& list) const {
    return as_list(list, [&](const toml::node& node) { return as_number(node, *constants); });
  }

  void enter(const std::string& key, const toml::node& node) const {
    if (const std::string place = place_of(node); !place.empty()) (*places)[key] = place;
  }
};

Section::Section(std::shared_ptr<const Node> node, std::string path, const Keys& known)
    : node_(std::move(node)), path_(std::move(path)) {
  if (node_->table == nullptr) return;
  if (!path_.empty()) node_->enter(path_, *node_->table);
  for (const auto& [name, value] : *node_->table) {
    const std::string key(name.str());
    node_->enter(full_key(key), value);
    if (std::find(known.begin(), known.end(), key) == known.end())
      refuse(key, "unknown key; " + suggest(key, known));
  }
}

Section Section::open(const std::filesystem::path& file, const std::string& text,
                      const std::vector<std::string>& overrides, const Keys& known,
                      Places& places) {
  const auto root = std::make_shared<const toml::table>(parse_document(file, text, overrides));
  const auto top = std::make_shared<Node>(Node{root, root.get(), &places, {}});
  const Section section(top, "", known);
  std::map<std::string, std::string> formulas;
  if (section.has("constants") && !section.is_table("constants"))
    section.refuse("constants", "must be one table, such as [constants]");
  if (const toml::table* table = root->get_as<toml::table>("constants")) {
    for (const auto& entry : *table) {
      const std::string name(entry.first.str());
      top->enter("constants." + name, entry.second);
      formulas[name] =
          section.blame("constants." + name, [&] { return as_formula_text(entry.second); });
    }
  }
  top->constants = std::make_shared<const Constants>(formulas);
  return {top, "", known};
}

Section Section::table(const std::string& key, const Keys& known) const {
  if (has(key) && !is_table(key)) refuse(key, "must be one table, such as [" + key + "]");
  const toml::table* table = has(key) ? node_->get(key).as_table() : nullptr;
  return {std::make_shared<const Node>(Node{node_->root, table, node_->places, node_->constants}),
          full_key(key), known};
}

std::vector<Section> Section::tables(const std::string& key, const Keys& known,
                                     bool numbered) const {
  std::vector<Section> sections;
  if (!has(key) || (node_->get(key).is_array() && node_->get(key).as_array()->empty()))
    return sections;
  const auto entries =
      as_list(node_->get(key), [](const toml::node& node) { return node.as_table(); });
  for (const toml::table* entry : entries) {
    if (entry == nullptr) refuse(key, "must be a table, such as [[" + key + "]]");
    const std::string index =
        numbered || entries.size() > 1 ? fmt::format("[{}]", sections.size()) : "";
    sections.push_back(
        {std::make_shared<const Node>(Node{node_->root, entry, node_->places, node_->constants}),
         full_key(key) + index, known});
  }
  return sections;
}

bool Section::has(const std::string& key) const {
  return node_->find(key) != nullptr;
}
bool Section::is_table(const std::string& key) const {
  return has(key) && node_->get(key).is_table();
}
bool Section::is_list(const std::string& key) const {
  return has(key) && node_->get(key).is_array();
}
bool Section::is_text(const std::string& key) const {
  return has(key) && node_->get(key).is_string();
}

std::string Section::one_of(const Keys& keys) const {
  Keys present;
  std::copy_if(keys.begin(), keys.end(), std::back_inserter(present),
               [&](const std::string& key) { return has(key); });
  if (present.empty())
    throw InputError(path_, fmt::format("needs one of: {}", fmt::join(keys, ", ")));
  if (present.size() > 1)
    refuse(present[1], "cannot go with `" + present[0] + "`; keep one of them");
  return present.front();
}

double Section::number(const std::string& key) const {
  return blame(key, [&] { return as_number(node_->get(key), *node_->constants); });
}

double Section::positive(const std::string& key) const {
  const double value = number(key);
  if (value <= 0.0) refuse(key, fmt::format("must be positive, not {}", value));
  return value;
}

Index Section::integer(const std::string& key, Index least, Index most) const {
  return blame(key, [&] { return as_integer(node_->get(key), least, most, *node_->constants); });
}

bool Section::flag(const std::string& key) const {
  return blame(key, [&] {
    if (!node_->get(key).is_boolean()) refuse_type(node_->get(key), "true or false");
    return node_->get(key).ref<bool>();
  });
}

std::string Section::text(const std::string& key) const {
  return blame(key, [&] { return as_text(node_->get(key)); });
}

Formula Section::formula(const std::string& key) const {
  return blame(key, [&] { return as_formula(node_->get(key), *node_->constants); });
}

std::vector<double> Section::numbers(const std::string& key) const {
  return blame(key, [&] { return node_->numbers_in(node_->get(key)); });
}

std::vector<std::vector<double>> Section::rows(const std::string& key) const {
  return blame(key, [&] {
    return as_list(node_->get(key), [&](const toml::node& row) { return node_->numbers_in(row); });
  });
}

std::vector<Index> Section::integers(const std::string& key, Index least, Index most) const {
  return blame(key, [&] {
    return as_list(node_->get(key), [&](const toml::node& node) {
      return as_integer(node, least, most, *node_->constants);
    });
  });
}

std::vector<std::string> Section::texts(const std::string& key) const {
  return blame(key, [&] { return as_list(node_->get(key), as_text); });
}

std::vector<Formula> Section::formulas(const std::string& key) const {
  return blame(key, [&] {
    return as_list(node_->get(key),
                   [&](const toml::node& node) { return as_formula(node, *node_->constants); });
  });
}

std::vector<std::optional<Formula>> Section::formulas_or(const std::string& key,
                                                         const std::string& word) const {
  return blame(key, [&] {
    return as_list(node_->get(key), [&](const toml::node& node) {
      return node.is_string() && as_text(node) == word
                 ? std::nullopt
                 : std::optional(as_formula(node, *node_->constants));
    });
  });
}

std::size_t Section::match(const std::string& key, const std::string& value,
                           const Keys& options) const {
  const auto found = std::find(options.begin(), options.end(), value);
  if (found == options.end())
    refuse(key, "unknown value " + excerpt(value) + "; " + suggest(value, options));
  return found - options.begin();
}

std::map<std::string, std::string> Section::flattened() const {
  std::map<std::string, std::string> values;
  if (node_->table != nullptr)
    flatten_table(*node_->table, path_.empty() ? "" : path_ + ".", values);
  return values;
}

void Section::refuse(const std::string& key, const std::string& reason) const {
  throw InputError(full_key(key), reason);
}

std::string Section::full_key(const std::string& key) const {
  return path_.empty() ? key : path_ + "." + key;
}

}  // namespace dualdyn
