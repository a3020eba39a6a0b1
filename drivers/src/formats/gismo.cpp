#include "formats/gismo.hpp"

#include <iterator>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "formats/gismo_geometry.hpp"
#include "formats/side_numbers.hpp"
#include "text/text_file.hpp"

namespace dualdyn {
namespace {

/// Whether the text is interfaces as G+Smo writes them now: two patches with their sides, then a
/// permutation of the directions and a flag for each. The count alone cannot tell, since two short
/// records of an older file may be as long as one of these.
bool has_full_interface_records(Scanner text, int dimension) {
  if (text.count() % (4 + 2 * dimension) != 0) return false;
  const auto next = [&] { return text.integer("an interface", -largest_integer); };
  while (!text.at_end()) {
    for (int i = 0; i < 4; ++i) next();
    unsigned directions = 0;
    for (int d = 0; d < dimension; ++d) {
      const Index direction = next();
      if (direction >= 0 && direction < dimension) directions |= 1U << direction;
    }
    if (directions + 1 != 1U << dimension) return false;
    for (int d = 0; d < dimension; ++d) {
      const Index flag = next();
      if (flag != 0 && flag != 1) return false;
    }
  }
  return true;
}

class GismoReader {
 public:
  explicit GismoReader(const Source& source) : xml_(source), patches_(source) {}

  GeometryFile read() {
    const pugi::xml_node root = xml_.root();
    const auto geometries = root.children("Geometry");
    const Index count = std::distance(geometries.begin(), geometries.end());
    if (count == 0) {
      xml_.refuse(root, fmt::format("the root element {} holds no <Geometry>, as a G+Smo file does",
                                    excerpt(root.name())));
    }
    xml_.blame(root, [&] { check_patch_count(count); });
    const pugi::xml_node multipatch =
        root.child("MultiPatch") ? xml_.only_child(root, "MultiPatch") : pugi::xml_node();
    if (multipatch) {
      read_listed_patches(xml_.only_child(multipatch, "patches"));
    } else {
      for (const pugi::xml_node geometry : geometries)
        read_gismo_geometry(xml_, geometry, patches_);
    }
    patches_.finish(file_);
    dimension_ = file_.patches.front().dimension();
    for (const pugi::xml_node element : multipatch.children("interfaces")) read_interfaces(element);
    Index number = 0;
    for (const pugi::xml_node element : multipatch.children("boundary")) {
      ++number;
      for (Scanner text = xml_.text(element); !text.at_end();) {
        file_.boundaries[number].push_back(read_side(text));
      }
    }
    if (number == 0) number_sides_of_single_patch(file_);
    return std::move(file_);
  }

 private:
  void read_listed_patches(pugi::xml_node list) {
    for (const pugi::xml_node geometry : xml_.root().children("Geometry")) {
      if (!geometry.attribute("id")) continue;
      geometries_.emplace(xml_.integer(geometry, "id", -largest_integer, largest_integer),
                          geometry);
    }
    const std::string_view type = attribute_text(list, "type");
    Scanner text = xml_.text(list);
    if (type == "id_range") {
      const Index first = read_id(text);
      const Index last = text.integer("the last id of the range", first);
      if (!text.at_end()) text.refuse("an id_range has just two ids, the first and the last");
      for (Index id = first; id <= last; ++id) add_patch(id, text);
    } else if (type == "id_index") {
      do {
        add_patch(read_id(text), text);
      } while (!text.at_end());
    } else {
      xml_.refuse(list, "the type of <patches> must be id_range or id_index, not " + excerpt(type));
    }
  }

  void add_patch(Index id, const Scanner& list) {
    const auto [first, end] = geometries_.equal_range(id);
    if (first == end) list.refuse(fmt::format("no <Geometry> has the id {}", id));
    if (std::next(first) != end) {
      xml_.refuse(std::next(first)->second, fmt::format("a second <Geometry> has the id {}", id));
    }
    if (!patch_of_id_.emplace(id, static_cast<Index>(patch_of_id_.size())).second) {
      list.refuse(fmt::format("<patches> lists the id {} twice", id));
    }
    read_gismo_geometry(xml_, first->second, patches_);
  }

  /// The geometry tells the orientation, so only the sides are kept. Older files have fewer flags,
  /// and are read with one interface to a line.
  void read_interfaces(pugi::xml_node element) {
    Scanner text = xml_.text(element);
    const bool full = has_full_interface_records(text, dimension_);
    while (!text.at_end()) {
      if (full) {
        file_.interfaces.push_back({read_side(text), read_side(text)});
        text.numbers("flags", 2 * dimension_);
        continue;
      }
      Scanner line = text.line();
      if (line.count() < 4 || line.count() > 4 + 2 * dimension_) {
        line.refuse(fmt::format("expected an interface of {} integers, found {}",
                                4 + 2 * dimension_, line.count()));
      }
      file_.interfaces.push_back({read_side(line), read_side(line)});
    }
  }

  static Index read_id(Scanner& text) {
    return text.integer("the id of a patch", -largest_integer);
  }

  Side read_side(Scanner& text) const {
    const Index id = read_id(text);
    const auto patch = patch_of_id_.find(id);
    if (patch == patch_of_id_.end()) text.refuse(fmt::format("<patches> lists no id {}", id));
    return read_side_number(text, patch->second, dimension_);
  }

  XmlDocument xml_;
  PatchList patches_;
  GeometryFile file_;
  std::multimap<Index, pugi::xml_node> geometries_;  // by id
  std::map<Index, Index> patch_of_id_;
  int dimension_ = 0;
};

}  // namespace

GeometryFile parse_gismo(const Source& source) {
  return GismoReader(source).read();
}

}  // namespace dualdyn
