#include "case/document.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include <fmt/core.h>

#include <dualdyn/error.hpp>

#include "formats/geometry_file.hpp"
#include "text/text_file.hpp"

namespace dualdyn {
namespace {

const std::string override_prefix = "--set ";

constexpr std::size_t most_key_parts = 64;

/// The place of a key with more parts than that, or npos. toml++ would overflow the stack on it.
std::size_t find_deep_key(std::string_view text) {
  std::size_t dots = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '#') {
      i = std::min(text.size(), text.find('\n', i)) - 1;
    } else if (letter == '"' || letter == '\'') {
      const bool is_long = text.compare(i, 3, std::string(3, letter)) == 0;
      const std::string quotes(is_long ? 3 : 1, letter);
      for (i += quotes.size(); i < text.size() && text.compare(i, quotes.size(), quotes) != 0;)
        i += letter == '"' && text[i] == '\\' ? 2 : 1;
      while (is_long && i + 1 < text.size() && text[i + 1] == letter) ++i;
    } else if (letter == '.' && ++dots >= most_key_parts) {
      return i;
    } else if (std::string_view(",=\n").find(letter) != std::string_view::npos) {
      dots = 0;
    }
  }
  return std::string_view::npos;
}

std::string deep_key_reason() {
  return fmt::format("a key has more than the limit of {} parts", most_key_parts);
}

bool is_geometry(const std::filesystem::path& file) {
  try {
    read_geometry_file(file);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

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
  // Every key within the value keeps a copy of it.
  const std::string origin =
      override_prefix + (assignment.size() > 200 ? excerpt(assignment) : assignment);
  const std::size_t equals = assignment.find('=');
  const bool removes = assignment.rfind('~', 0) == 0 && equals == std::string::npos;
  const std::vector<std::string_view> steps =
      words(std::string_view(assignment).substr(removes ? 1 : 0, equals), ".[] ");
  if ((equals == std::string::npos && !removes) || steps.empty()) {
    throw InputError(origin + ": expected key=value, such as time.end=2");
  }
  const std::string_view given =
      removes ? "" : trimmed(std::string_view(assignment).substr(equals + 1));
  // A bare formula may have any number of points, and fails as TOML before they are read.
  if (steps.size() > most_key_parts || (given.find('=') != std::string_view::npos &&
                                        given.find_first_of("{\n") != std::string_view::npos &&
                                        find_deep_key(given) != std::string_view::npos))
    throw InputError(override_prefix + excerpt(assignment) + ": " + deep_key_reason());
  toml::table parsed = parse_value(given, origin);
  toml::node& value = *parsed.get("value");

  toml::node* node = &root;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const bool last = i + 1 == steps.size();
    const std::optional<std::size_t> index = as_index(steps[i]);
    if (toml::array* list = node->as_array()) {
      if (index && *index < list->size()) {
        if (last) {
          const auto place = list->cbegin() + static_cast<std::ptrdiff_t>(*index);
          removes ? list->erase(place) : list->replace(place, std::move(value));
          return;
        }
        node = list->get(*index);
        continue;
      }
      if (index || list->size() != 1) {
        throw InputError(
            fmt::format("{0}: {1} has {2} entries; name one, from {1}[0] on, or give the whole "
                        "list as {1}=[{{...}}, {{...}}]",
                        origin, steps[i - 1], list->size()));
      }
      node = list->get(0);
    }
    toml::table* table = node->as_table();
    if (table == nullptr)
      throw InputError(fmt::format("{}: {} is not a table", origin, steps[i - 1]));
    if (last) {
      if (!removes) table->insert_or_assign(steps[i], std::move(value));
      if (removes && table->erase(steps[i]) == 0)
        throw InputError(origin + ": the case has no such key to remove");
      return;
    }
    // A single [load] is also load[0].
    if (index != std::size_t{0}) node = &table->emplace<toml::table>(steps[i]).first->second;
  }
}

}  // namespace

toml::table parse_document(const std::filesystem::path& file, const std::string& text,
                           const std::vector<std::string>& overrides) {
  const auto refuse_geometry = [&] {
    if (!is_geometry(file)) return;
    throw InputError(
        file.string() +
        " is a geometry, and no case; name it in a case file as [geometry] file = \"...\"");
  };
  if (const std::size_t at = find_deep_key(text); at != std::string::npos) {
    refuse_geometry();
    refuse_line(file, 1 + std::count(text.data(), text.data() + at, '\n'), deep_key_reason());
  }
  try {
    toml::table root = toml::parse(text, file.string());
    for (const std::string& assignment : overrides) apply_override(root, assignment);
    return root;
  } catch (const toml::parse_error& error) {
    refuse_geometry();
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
