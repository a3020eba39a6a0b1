#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <toml++/toml.h>

namespace dualdyn {

/// Parses the text of a case file and applies the overrides, each "key=value". A key may have
/// indices, as in probe[1].name; a value that is no TOML is taken as a string.
toml::table parse_document(const std::filesystem::path& file, const std::string& text,
                           const std::vector<std::string>& overrides);

/// "file:line", or the override that a value comes from; empty if it has neither.
std::string place_of(const toml::node& node);

}  // namespace dualdyn
