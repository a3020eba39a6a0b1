#include "formats/xml_document.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include <fmt/core.h>

#include "text/numbers.hpp"
#include "text/text_file.hpp"

namespace dualdyn {
namespace {

bool is_xml_text(pugi::xml_node node) {
  return node.type() == pugi::node_pcdata || node.type() == pugi::node_cdata;
}

/// Checks the depth, and copies each piece of text to its own offset in `blank`.
class XmlTextCopier : public pugi::xml_tree_walker {
 public:
  explicit XmlTextCopier(Source& blank) : blank_(blank) {}

  bool for_each(pugi::xml_node& node) override {
    if (is_xml_text(node)) {
      std::copy_n(node.value(), std::strlen(node.value()), &blank_.text[XmlDocument::offset(node)]);
    } else if (depth() >= deepest_xml) {
      blank_.refuse(XmlDocument::offset(node),
                    fmt::format("the elements nest deeper than the limit of {}", deepest_xml));
    }
    return true;
  }

 private:
  Source& blank_;
};

}  // namespace

XmlDocument::XmlDocument(const Source& source) : source_(source) {
  // A node takes many times the memory of its shortest spelling.
  std::ptrdiff_t marks = 0;
  for (std::size_t i = 0; i < source.text.size(); ++i) {
    const char letter = source.text[i];
    if ((letter == '<' || letter == '=') && ++marks > most_xml_marks) {
      source.refuse(i, fmt::format("the file has more than the limit of {} tags and attributes",
                                   most_xml_marks));
    }
    if (letter != '\n') source_.text[i] = ' ';
  }
  // The text is UTF-8 by now, whatever its declaration says. With no option but CDATA, the parser
  // passes over a DOCTYPE and changes no text.
  const pugi::xml_parse_result result = document_.load_buffer(
      source.text.data(), source.text.size(), pugi::parse_cdata, pugi::encoding_utf8);
  if (!result) {
    source.refuse(result.offset,
                  "this is not well-formed XML: " + lower_case(result.description()));
  }
  XmlTextCopier copier(source_);
  document_.traverse(copier);
  for (pugi::xml_node node = root().next_sibling(); node; node = node.next_sibling()) {
    if (!is_xml_text(node)) refuse(node, "this is not well-formed XML: a second root element");
  }
}

pugi::xml_node XmlDocument::only_child(pugi::xml_node parent, const char* name) const {
  const pugi::xml_node child = parent.child(name);
  if (!child) refuse(parent, fmt::format("<{}> has no <{}>", parent.name(), name));
  if (const pugi::xml_node second = child.next_sibling(name)) {
    refuse(second, fmt::format("<{}> has a second <{}>; keep one", parent.name(), name));
  }
  return child;
}

Scanner XmlDocument::text(pugi::xml_node element) const {
  const pugi::xml_node first = element.first_child();
  if (!first) return {source_, offset(element), offset(element), Scanner::Comments::none};
  for (const pugi::xml_node child : element.children()) {
    if (!is_xml_text(child)) {
      refuse(child, fmt::format("expected numbers in <{}>, found the element {}", element.name(),
                                excerpt(child.name())));
    }
  }
  const pugi::xml_node last = element.last_child();
  return {source_, offset(first), offset(last) + std::strlen(last.value()),
          Scanner::Comments::none};
}

std::int64_t XmlDocument::integer(pugi::xml_node element, const char* attribute, std::int64_t least,
                                  std::int64_t most) const {
  const std::string_view found = attribute_text(element, attribute);
  const std::optional<double> value = parse_number(found);
  if (!value || *value != std::floor(*value) || *value < static_cast<double>(least) ||
      *value > static_cast<double>(most)) {
    refuse(element,
           fmt::format("`{}` of <{}> must be an integer from {} to {}, found {}", attribute,
                       element.name(), least, most, found.empty() ? "none" : excerpt(found)));
  }
  return static_cast<std::int64_t>(*value);
}

std::string_view attribute_text(pugi::xml_node element, const char* name) {
  return trimmed(element.attribute(name).value());
}

}  // namespace dualdyn
