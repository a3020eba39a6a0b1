#include "formats/geopdes.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "formats/flat_points.hpp"
#include "message.hpp"
#include "text/numbers.hpp"
#include "text/text_file.hpp"

namespace dualdyn {
namespace {

class GeopdesReader {
 public:
  explicit GeopdesReader(std::filesystem::path path) : path_(std::move(path)) {
    for (Line& line : read_lines(path_)) {
      last_line_ = line.number;
      const std::size_t comment = line.text.find('#');
      if (lines_.empty() && comment != std::string::npos) {
        const std::string remark = lower_case(line.text.substr(comment));
        if (remark.find("nurbs") != std::string::npos && remark.find("2.1") != std::string::npos) {
          declares_2_1_ = true;
        }
      }
      line.text = trimmed(line.text.substr(0, comment));
      if (!line.text.empty()) lines_.push_back(std::move(line));
    }
  }

  std::vector<Patch> read() {
    const Index count = read_header();
    std::vector<Patch> patches;
    while (static_cast<Index>(patches.size()) < count) patches.push_back(read_patch());
    if (next_ < lines_.size() &&
        (starts_with_number() || lower_case(lines_[next_].text).rfind("patch", 0) == 0)) {
      refuse_line(path_, lines_[next_].number,
                  fmt::format("more data follows the weights of patch {}, the last that the header "
                              "announces; check the header's dimensions and number of patches",
                              count));
    }
    return patches;
  }

 private:
  /// Version 2.1 has `ndim rdim patches ...`, and the older ones have `ndim patches ...`.
  Index read_header() {
    const std::vector<Index> header = integers("the header of a GeoPDEs file", 0);
    if (header.size() < 2 || header.size() > 5) {
      refuse(
          fmt::format("the header of a GeoPDEs file has 2 to 5 integers, found {}", header.size()));
    }
    const bool has_space = header.size() == 5 || (declares_2_1_ && header[1] >= header[0]);
    const Index space = has_space ? header[1] : header[0];
    if (header[0] < 1 || space < header[0] || space > 3) {
      refuse(fmt::format("the dimensions must be 1 to 3, found {} in a space of {}", header[0],
                         space));
    }
    dimension_ = static_cast<int>(header[0]);
    coordinates_ = static_cast<int>(space);
    const Index patches = !has_space ? header[1] : header.size() > 2 ? header[2] : 1;
    if (patches < 1) refuse("the header announces no patch");
    return patches;
  }

  Patch read_patch() {
    if (next_ < lines_.size() && !starts_with_number()) ++next_;  // the patch's name
    const std::vector<Index> degrees = integers("degrees", dimension_);
    for (const Index degree : degrees) {
      if (degree < 1 || degree > max_degree) {
        refuse(fmt::format("a degree must be 1 to {}, not {}", max_degree, degree));
      }
    }
    const std::vector<Index> sizes = integers("counts of control points", dimension_);
    std::vector<KnotVector> knots;
    Index count = 1;
    for (int d = 0; d < dimension_; ++d) {
      const std::vector<double> row =
          numbers(fmt::format("knots in direction {} (for {} control points of degree {})",
                              direction_name(d), sizes[d], degrees[d]),
                  sizes[d] + degrees[d] + 1);
      knots.push_back(at_this_line([&] { return KnotVector(static_cast<int>(degrees[d]), row); }));
      count *= sizes[d];
      if (count > 1'000'000'000) refuse("the patch has more than 10^9 control points");
    }
    std::vector<Point> points;
    for (int d = 0; d < coordinates_; ++d) {
      const std::vector<double> row =
          numbers(fmt::format("control points in the row of {} coordinates", "xyz"[d]), count);
      points.resize(count, Point{});
      for (Index i = 0; i < count; ++i) points[i][d] = row[i];
    }
    const std::vector<double> weights = numbers("weights, one per control point", count);
    for (Index i = 0; i < count; ++i) {
      if (weights[i] <= 0.0)
        refuse(fmt::format("weight {} is {}; weights must be positive", i + 1, weights[i]));
      for (double& coordinate : points[i]) coordinate /= weights[i];
    }
    return at_this_line([&] {
      drop_constant_coordinates(points, dimension_);
      return Patch(std::move(knots), std::move(points), weights);
    });
  }

  bool starts_with_number() const { return lines_[next_].text.find_first_of("+-.0123456789") == 0; }

  /// The next line, which must have `count` numbers unless that is 0.
  std::vector<double> numbers(const std::string& what, Index count) {
    if (next_ == lines_.size()) {
      refuse_line(path_, std::max<std::size_t>(last_line_, 1),
                  count == 0
                      ? "the file ends before " + what
                      : fmt::format("expected {} {}, found the end of the file", count, what));
    }
    std::vector<double> row;
    for (const std::string_view word : words(lines_[next_++].text)) {
      const std::optional<double> number = parse_number(word);
      if (!number) {
        refuse(fmt::format("expected {}, but {} is not a number{}", what, excerpt(word),
                           word.find_first_of(",;") == std::string_view::npos
                               ? ""
                               : "; use decimal points, and spaces between numbers"));
      }
      row.push_back(*number);
    }
    if (count != 0 && static_cast<Index>(row.size()) != count) {
      refuse(fmt::format("expected {} {}, found {}", count, what, row.size()));
    }
    return row;
  }

  std::vector<Index> integers(const std::string& what, Index count) {
    std::vector<Index> row;
    for (const double number : numbers(what, count)) {
      if (number != std::floor(number) || number < 0 || number > 1e9) {
        refuse(fmt::format("expected {}, but {} is not a count", what, number));
      }
      row.push_back(static_cast<Index>(number));
    }
    return row;
  }

  template <class Make>
  auto at_this_line(const Make& make) const -> decltype(make()) {
    try {
      return make();
    } catch (const InputError& error) {
      refuse(error.what());
    }
  }

  [[noreturn]] void refuse(const std::string& reason) const {
    refuse_line(path_, lines_[next_ - 1].number, reason);
  }

  std::filesystem::path path_;
  std::vector<Line> lines_;  // without comments and empty lines
  std::size_t next_ = 0;
  std::size_t last_line_ = 0;
  bool declares_2_1_ = false;
  int dimension_ = 0;
  int coordinates_ = 0;
};

}  // namespace

std::vector<Patch> read_geopdes(const std::filesystem::path& path) {
  return GeopdesReader(path).read();
}

}  // namespace dualdyn
