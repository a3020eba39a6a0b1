#include "case/document.hpp"

#include <optional>
#include <utility>

#include <fmt/core.h>

#include <dualdyn/error.hpp>

#include "text/text_file.hpp"

namespace dualdyn {
namespace {

const std::string override_prefix = "--set ";

toml::table parse_value(std::string_view text, const std::string& origin) {
  try {
    return toml::parse("value = " + std::string(text), std::string(origin));
  } catch (const toml::parse_error& error) {
    if (text.find_first_of("[{\"'") == 0) {
      throw InputError(fmt::format("{}: {}", origin, error.description()));
    }
    toml::table table = toml::parse("value = ''", std::string(origin));
    table["value"].ref<std::string>() = text;
    return table;
  }
}

std::optional<std::size_t> as_index(std::string_view step) {
  if (step.size() > 9 || step.find_first_not_of("0123456789") != std::string_view::npos)
    return std::nullopt;
  return std::stoul(std::string(step));
}

void apply_override(toml::table& root, const std::string& assignment) {
  const std::string origin = override_prefix + assignment;
  const std::size_t equals = assignment.find('=');
  const std::vector<std::string_view> steps =
      words(std::string_view(assignment).substr(0, equals), ".[] ");
  if (equals == std::string::npos || steps.empty()) {
    throw InputError(origin + ": expected key=value, such as time.end=2");
  }
  toml::table parsed =
      parse_value(trimmed(std::string_view(assignment).substr(equals + 1)), origin);
  toml::node& value = *parsed.get("value");

  toml::node* node = &root;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const bool last = i + 1 == steps.size();
    const std::optional<std::size_t> index = as_index(steps[i]);
    if (toml::array* list = node->as_array()) {
      if (index && *index < list->size()) {
        if (last) {
          list->replace(list->cbegin() + static_cast<std::ptrdiff_t>(*index), std::move(value));
          return;
        }
        node = list->get(*index);
        continue;
      }
      if (index || list->size() != 1) {
        throw InputError(fmt::format("{0}: {1} has {2} entries; name one, from {1}[0] on", origin,
                                     steps[i - 1], list->size()));
      }
      node = list->get(0);
    }
    toml::table* table = node->as_table();
    if (table == nullptr)
      throw InputError(fmt::format("{}: {} is not a table", origin, steps[i - 1]));
    if (last) {
      table->insert_or_assign(steps[i], std::move(value));
      return;
    }
    // A single [load] is also load[0].
    if (index != std::size_t{0}) node = &table->emplace<toml::table>(steps[i]).first->second;
  }
}

}  // namespace

toml::table parse_document(const std::filesystem::path& file,
                           const std::vector<std::string>& overrides) {
  try {
    toml::table root = toml::parse(read_text(file, LegacyBytes::refuse), file.string());
    for (const std::string& assignment : overrides) apply_override(root, assignment);
    return root;
  } catch (const toml::parse_error& error) {
    refuse_line(file, error.source().begin.line,
                fmt::format("not valid TOML at column {}: {}", error.source().begin.column,
                            error.description()));
  }
}

std::string place_of(const toml::node& node) {
  const toml::source_region& source = node.source();
  if (!source.path) return "";
  if (source.path->rfind(override_prefix, 0) == 0) return *source.path;
  return fmt::format("{}:{}", *source.path, source.begin.line);
}

}  // namespace dualdyn
