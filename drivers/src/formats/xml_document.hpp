#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <pugixml.hpp>

#include "text/scanner.hpp"

namespace dualdyn {

inline constexpr int deepest_xml = 32;
inline constexpr std::ptrdiff_t most_xml_marks = 5'000'000;  ///< tags and attributes together

/// XML whose errors name their line. Entities are never expanded, and nothing else is loaded.
class XmlDocument {
 public:
  /// Throws InputError if the source is ill-formed or beyond the limits.
  explicit XmlDocument(const Source& source);

  pugi::xml_node root() const { return document_.document_element(); }

  /// Refuses unless there is exactly one such child.
  pugi::xml_node only_child(pugi::xml_node parent, const char* name) const;

  /// The text directly within an element, without its comments.
  Scanner text(pugi::xml_node element) const;

  /// An attribute that must be there.
  std::int64_t integer(pugi::xml_node element, const char* attribute, std::int64_t least,
                       std::int64_t most) const;

  static std::size_t offset(pugi::xml_node node) { return node.offset_debug(); }

  [[noreturn]] void refuse(pugi::xml_node node, const std::string& reason) const {
    source_.refuse(offset(node), reason);
  }

  /// Runs `action`, and gives its InputError the line of `node`.
  template <class Action>
  auto blame(pugi::xml_node node, const Action& action) const {
    return source_.blame(offset(node), action);
  }

 private:
  Source source_;  // with blanks for all that is not text, so that offsets and lines stay
  pugi::xml_document document_;
};

/// Trimmed; empty if it is missing.
std::string_view attribute_text(pugi::xml_node element, const char* name);

}  // namespace dualdyn
