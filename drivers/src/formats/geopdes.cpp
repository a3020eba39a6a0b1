#include "formats/geopdes.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "formats/patch_list.hpp"
#include "formats/side_numbers.hpp"
#include "message.hpp"
#include "text/scanner.hpp"
#include "text/text_file.hpp"

namespace dualdyn {
namespace {

/// Whether a line of the comments that open the file says "nurbs ... 2.1".
bool declares_version_2_1(std::string_view comments) {
  while (!comments.empty()) {
    const std::string line = lower_case(comments.substr(0, comments.find('\n')));
    if (line.find("nurbs") != std::string::npos && line.find("2.1") != std::string::npos) {
      return true;
    }
    comments.remove_prefix(std::min(comments.size(), line.size() + 1));
  }
  return false;
}

class GeopdesReader {
 public:
  explicit GeopdesReader(const Source& source) : source_(source), text_(source), patches_(source) {}

  GeometryFile read() {
    read_header();
    for (Index i = 0; i < patch_count_; ++i) read_patch();
    patches_.finish(file_);
    while (!text_.at_end()) read_record();
    if (interface_count_ && *interface_count_ != interfaces_read()) {
      source_.refuse(header_offset_,
                     fmt::format("the header announces {} interfaces, but the file holds {}",
                                 *interface_count_, interfaces_read()));
    }
    if (boundaries_read_ == 0) number_sides_of_single_patch(file_);
    return std::move(file_);
  }

 private:
  /// Version 2.1 has `ndim rdim patches interfaces subdomains`, and the older ones lack `rdim`.
  /// Counts may be missing from the end.
  void read_header() {
    Scanner line = text_.line();
    header_offset_ = line.offset();
    const Index size = line.count();
    std::vector<Index> header;
    while (!line.at_end() && header.size() < 5) {
      header.push_back(line.integer("the header of a GeoPDEs file"));
    }
    if (size < 2 || size > 5) {
      line.refuse(fmt::format("the header of a GeoPDEs file has 2 to 5 integers, found {}", size));
    }
    const std::string_view comments = std::string_view(source_.text).substr(0, header_offset_);
    const bool has_space = size == 5 || (header[1] >= header[0] && declares_version_2_1(comments));
    if (!has_space) header.insert(header.begin(), Index{header[0]});
    if (header[0] < 1 || header[1] < header[0] || header[1] > 3) {
      line.refuse(fmt::format("the dimensions must be 1 to 3, found {} in a space of {}", header[0],
                              header[1]));
    }
    dimension_ = static_cast<int>(header[0]);
    coordinates_ = static_cast<int>(header[1]);
    if (header.size() > 2) patch_count_ = header[2];
    if (header.size() > 3) interface_count_ = header[3];
    if (header.size() > 4) subdomain_count_ = header[4];
    source_.blame(header_offset_, [&] { check_patch_count(patch_count_); });
  }

  /// Whether the next line has each end knot only `degree` times, as Rhino and Kratos write them.
  bool has_short_knots(int degree, Index count) const {
    Scanner line = Scanner(text_).line();
    if (line.count() != count - 2 || count < 2 * degree + 2) return false;
    const std::vector<double> knots = line.numbers("knots", count - 2);
    return std::count(knots.begin(), knots.end(), knots.front()) == degree &&
           std::count(knots.begin(), knots.end(), knots.back()) == degree;
  }

  std::vector<KnotVector> read_knots() {
    std::vector<int> degrees(dimension_);
    Scanner degree_row = row("degrees", dimension_);
    for (int& degree : degrees) {
      degree = static_cast<int>(degree_row.integer("a degree", 1, max_degree));
    }
    Scanner size_row = row("counts of control points", dimension_);
    std::vector<KnotVector> knots;
    for (int d = 0; d < dimension_; ++d) {
      const Index size = size_row.integer("a count of control points");
      const Index count = size + degrees[d] + 1;
      source_.blame(size_row.offset(), [&] { check_knot_count(count); });
      const bool is_short = has_short_knots(degrees[d], count);
      std::vector<double> values =
          numbers(fmt::format("knots in direction {} (for {} control points of degree {})",
                              direction_name(d), size, degrees[d]),
                  is_short ? count - 2 : count);
      if (is_short) {
        values.insert(values.begin(), double{values.front()});
        values.push_back(values.back());
      }
      knots.push_back(
          source_.blame(text_.offset(), [&] { return KnotVector(degrees[d], values); }));
    }
    return knots;
  }

  void read_patch() {
    if (!text_.at_number()) text_.line();  // the patch's name
    RawPatch patch;
    patch.knots = read_knots();
    const Index count = patches_.admit(patch.knots, text_.offset());
    for (int d = 0; d < coordinates_; ++d) {
      const std::vector<double> values =
          numbers(fmt::format("control points in the row of {} coordinates", "xyz"[d]), count);
      patch.points.resize(count, Point{});
      for (Index i = 0; i < count; ++i) patch.points[i][d] = values[i];
    }
    patch.weights = numbers("weights, one per control point", count);
    patch.offset = text_.offset();
    source_.blame(patch.offset, [&] { remove_weights(patch.points, patch.weights); });
    patches_.add(std::move(patch));
  }

  /// A record's name is free text. Where it opens with no keyword, the header's counts tell the
  /// kind, since interfaces come first, then subdomains, then boundaries.
  void read_record() {
    Scanner name = text_.line();
    if (name.at_number() || name.accept("patch")) {
      name.refuse(
          fmt::format("more data follows than the header and the records announce; check "
                      "the dimensions, the count of {} patches and the counts of sides",
                      patch_count_));
    }
    const bool interface = name.accept("interface");
    const bool subdomain = !interface && name.accept("subdomain");
    const bool unnamed = !interface && !subdomain && !name.accept("boundary") &&
                         !name.accept("external") && boundaries_read_ == 0;
    if (interface || (unnamed && interfaces_read() < interface_count_.value_or(0))) {
      read_interface();
    } else if (subdomain || (unnamed && subdomains_read_ < subdomain_count_)) {
      ++subdomains_read_;
      if (text_.at_number()) text_.line();
    } else {
      read_boundary();
    }
  }

  void read_interface() {
    file_.interfaces.push_back({read_side(), read_side()});
    // The geometry tells the orientation, so the flags are only counted. A point has none.
    if (dimension_ > 1) {
      numbers("flags for the orientation of the interface", dimension_ == 2 ? 1 : 3);
    } else if (text_.at_number()) {
      text_.line();
    }
  }

  void read_boundary() {
    if (++boundaries_read_ > 6 * most_patches) {
      text_.refuse(
          fmt::format("the file has more than the limit of {} boundaries", 6 * most_patches));
    }
    const Index count = row("count of the boundary's sides", 1).integer("a count of sides");
    for (Index i = 0; i < count; ++i) file_.boundaries[boundaries_read_].push_back(read_side());
  }

  Side read_side() {
    Scanner line = row("integers, a patch and its side", 2);
    const Index patch = line.integer("the number of a patch", 1, patch_count_);
    return read_side_number(line, patch - 1, dimension_);
  }

  /// The next line, which must have `count` numbers.
  Scanner row(const std::string& what, Index count) {
    const Scanner line = text_.line();
    if (line.count() == count) return line;
    // A word that is no number is the likelier cause of a wrong count.
    Index found = 0;
    for (Scanner rest = line; !rest.at_end(); rest.number(what)) ++found;
    line.refuse(fmt::format("expected {} {}, found {}", count, what,
                            found == 0 ? "the end of the file" : std::to_string(found)));
  }

  std::vector<double> numbers(const std::string& what, Index count) {
    return row(what, count).numbers(what, count);
  }

  Index interfaces_read() const { return static_cast<Index>(file_.interfaces.size()); }

  const Source& source_;
  Scanner text_;
  PatchList patches_;
  GeometryFile file_;
  std::size_t header_offset_ = 0;
  int dimension_ = 0;
  int coordinates_ = 0;
  Index patch_count_ = 1;
  std::optional<Index> interface_count_;
  Index subdomain_count_ = 0;
  Index subdomains_read_ = 0;
  Index boundaries_read_ = 0;
};

}  // namespace

GeometryFile parse_geopdes(const Source& source) {
  return GeopdesReader(source).read();
}

}  // namespace dualdyn
