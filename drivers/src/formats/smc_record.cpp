#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "formats/record.hpp"
#include "text/numbers.hpp"

namespace dualdyn {
namespace {

// An SMC file has 11 lines of text, 48 integers, 50 reals, comments, and the samples.
constexpr std::size_t smc_integers = 48;
constexpr std::size_t smc_reals = 50;
constexpr std::size_t smc_comment_count = 15;  // places among the integers, from 0
constexpr std::size_t smc_sample_count = 16;
constexpr std::size_t smc_rate = 1;  // place among the reals
constexpr double smc_null_integer = -32768;
constexpr double smc_null_real = 1.7e38;

struct SmcType {
  std::string_view opening;  ///< of the first line
  const char* heading;       ///< null if the file is no series in time
};

constexpr std::array smc_types{SmcType{"0 unknown", ""},
                               SmcType{"1 uncorrected acc", "acceleration in cm/s^2"},
                               SmcType{"2 corrected acc", "acceleration in cm/s^2"},
                               SmcType{"3 velocity", "velocity in cm/s"},
                               SmcType{"4 displacement", "displacement in cm"},
                               SmcType{"5 response spec", nullptr},
                               SmcType{"6 fourier", nullptr}};

const SmcType* find_smc_type(const Line& line) {
  std::string text;
  for (const std::string_view word : words(line.text)) text += lower_case(word) + " ";
  for (const SmcType& type : smc_types) {
    if (text.rfind(type.opening, 0) == 0) return &type;
  }
  return nullptr;
}

std::optional<std::vector<double>> parse_smc_fields(std::string_view line) {
  return parse_fixed_numbers(line, 10);
}

/// A time has five digits, so that late in a record two may be equal. Those are spread over half of
/// the gap to their neighbour.
void spread_equal_times(std::vector<double>& times) {
  for (std::size_t begin = 0, end = 1; begin < times.size(); begin = end++) {
    while (end < times.size() && times[end] == times[begin]) ++end;
    const double last_digit = 1e-4 * std::abs(times[begin]);
    const double gap =
        end < times.size() ? std::min(last_digit, times[end] - times[begin]) : last_digit;
    for (std::size_t i = begin + 1; i < end; ++i)
      times[i] += gap / 2 * static_cast<double>(i - begin) / static_cast<double>(end - begin - 1);
  }
}

/// The first line of the integer header, which opens with the file's mark for a missing value.
bool opens_smc_integers(const Line& line, bool known_type) {
  const auto numbers = parse_packed_numbers(line.text);
  return numbers && numbers->size() == 8 && (known_type || numbers->front() == smc_null_integer);
}

class SmcReader {
 public:
  using Lines = std::vector<Line>::const_iterator;

  SmcReader(const std::filesystem::path& path, Lines integers, Lines end)
      : path_(path), next_(integers), end_(end) {}

  Record read() {
    const std::vector<Entry> integers = read_header("integer", smc_integers, 8);
    const std::vector<Entry> reals = read_header("real", smc_reals, 5);
    null_ = reals.front().value;
    const Entry& count = integers[smc_sample_count];
    if (count.value < 1 || count.value != std::floor(count.value)) {
      refuse_line(path_, count.line,
                  fmt::format("integer 17 of the header must be the number of samples, not {}",
                              count.value));
    }
    skip_comments(integers[smc_comment_count].value);
    const Entry& rate = reals[smc_rate];
    return is_null(rate.value) ? read_uneven(count) : read_even(count, rate);
  }

 private:
  struct Entry {
    double value;
    std::size_t line;
  };

  /// The first real is the file's own mark. A small one could not be told from a sample.
  bool is_null(double value) const {
    return std::abs(value) > 0.99 * smc_null_real || (value == null_ && std::abs(value) > 1e9);
  }

  std::vector<Entry> read_header(const char* kind, std::size_t count, std::size_t per_line) {
    std::vector<Entry> entries;
    for (; entries.size() < count; ++next_) {
      if (next_ == end_) {
        refuse_line(path_, std::prev(end_)->number,
                    fmt::format("the file ends within the {} header of an SMC record", kind));
      }
      const auto numbers = parse_packed_numbers(next_->text);
      if (!numbers || (!numbers->empty() && numbers->size() != per_line)) {
        refuse_line(path_, next_->number,
                    fmt::format("expected {} numbers of the SMC {} header, found {}", per_line,
                                kind, excerpt(next_->text)));
      }
      for (const double number : *numbers) entries.push_back({number, next_->number});
    }
    return entries;
  }

  /// Comments open with a bar. People add and remove them and leave the count, so the count only
  /// admits lines of text that lack the bar.
  void skip_comments(double count) {
    for (; next_ != end_; ++next_) {
      if (next_->text.empty()) continue;
      if (next_->text[0] != '|' && (count < 1 || parse_smc_fields(next_->text))) return;
      count -= 1;
    }
  }

  std::vector<Entry> read_samples() {
    std::vector<Entry> samples;
    for (; next_ != end_; ++next_) {
      const auto numbers = parse_smc_fields(next_->text);
      if (!numbers) {
        refuse_line(path_, next_->number, "expected numbers, found " + excerpt(next_->text));
      }
      for (const double number : *numbers) {
        if (is_null(number)) {
          refuse_line(path_, next_->number,
                      fmt::format("a sample is missing: {} is the mark for no value", number));
        }
        samples.push_back({number, next_->number});
      }
      check_sample_count(path_, *next_, samples.size());
    }
    return samples;
  }

  Record read_even(const Entry& count, const Entry& rate) {
    if (rate.value <= 0.0) {
      refuse_line(
          path_, rate.line,
          fmt::format("real 2 of the header must be the samples per second, not {}", rate.value));
    }
    Record record;
    for (const Entry& sample : read_samples()) record.values.push_back(sample.value);
    // Some files fill their last line with zeros.
    const auto found = [&] { return static_cast<double>(record.values.size()); };
    while (found() > count.value && found() < count.value + 8 && record.values.back() == 0.0) {
      record.values.pop_back();
    }
    if (found() != count.value) {
      refuse_line(
          path_, count.line,
          fmt::format("the header says {} samples, but the file holds {}{}", count.value, found(),
                      found() < count.value ? "; it may have been cut short" : ""));
    }
    record.times = even_times(record.values.size(), 1.0 / rate.value);
    return record;
  }

  /// Without a rate, each value follows its time. The header may count the pairs or the numbers.
  Record read_uneven(const Entry& count) {
    std::vector<Entry> numbers = read_samples();
    // The USGS's files end with a stale line from their writer's buffer.
    const auto stale = static_cast<double>(numbers.size()) - count.value;
    if (stale > 0 && stale <= 8 && stale != count.value &&
        numbers[static_cast<std::size_t>(count.value) - 1].line <
            numbers[static_cast<std::size_t>(count.value)].line)
      numbers.resize(static_cast<std::size_t>(count.value));
    const auto found = static_cast<double>(numbers.size());
    if (numbers.size() % 2 != 0 || (found != count.value && found != 2 * count.value)) {
      refuse_line(
          path_, count.line,
          fmt::format("the header gives no rate and says {} samples, which must be pairs of "
                      "time and value, but the file holds {} numbers",
                      count.value, found));
    }
    Record record;
    for (std::size_t i = 0; i < numbers.size(); i += 2) {
      if (i > 0 && numbers[i].value < record.times.back()) {
        refuse_line(path_, numbers[i].line,
                    fmt::format("the header gives no rate, so the samples are pairs of time and "
                                "value, and the times must rise; but {} follows {}",
                                numbers[i].value, record.times.back()));
      }
      record.times.push_back(numbers[i].value);
      record.values.push_back(numbers[i + 1].value);
    }
    spread_equal_times(record.times);
    return record;
  }

  const std::filesystem::path& path_;
  Lines next_;
  Lines end_;
  double null_ = smc_null_real;
};

}  // namespace

std::optional<Record> parse_smc_record(const std::filesystem::path& path,
                                       const std::vector<Line>& lines) {
  // Editors add and drop empty lines, so the integers are looked for, not taken from line 12.
  const auto top =
      lines.begin() + static_cast<std::ptrdiff_t>(std::min<std::size_t>(lines.size(), 40));
  const auto title = std::find_if(lines.begin(), top, find_smc_type);
  const SmcType* type = title == top ? nullptr : find_smc_type(*title);
  if (type != nullptr && type->heading == nullptr) {
    refuse_line(
        path, title->number,
        "this SMC file holds spectra, not samples in time: it says " + excerpt(title->text));
  }
  const auto integers = std::find_if(lines.begin(), top, [&](const Line& line) {
    return opens_smc_integers(line, type != nullptr);
  });
  if (integers == top) {
    if (type == nullptr) return std::nullopt;
    refuse_line(path, title->number,
                "this opens an SMC record, but no header of eight integers to a line follows");
  }
  Record record = SmcReader(path, integers, lines.end()).read();
  // Some programs write a first line of their own, which may name the quantity and the unit.
  record.heading = type != nullptr ? type->heading : lines.front().text;
  return record;
}

}  // namespace dualdyn
