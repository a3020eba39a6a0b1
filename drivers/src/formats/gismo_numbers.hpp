#pragma once

#include <string>
#include <vector>

#include <dualdyn/knot_vector.hpp>

#include "formats/xml_document.hpp"

// The numbers in an element of a G+Smo file: decimals and fractions such as 1/3, or with a `format`
// of b64float64 or b64float32, little-endian floats in base64.

namespace dualdyn {

Index count_gismo_numbers(const XmlDocument& xml, pugi::xml_node element);

/// All of them, which must be `count`.
std::vector<double> read_gismo_numbers(const XmlDocument& xml, pugi::xml_node element,
                                       const std::string& what, Index count);

}  // namespace dualdyn
