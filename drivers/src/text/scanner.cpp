#include "text/scanner.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "text/numbers.hpp"
#include "text/text_file.hpp"

namespace dualdyn {

Scanner::Scanner(const Source& source, std::size_t begin, std::size_t end, Comments comments)
    : source_(&source),
      text_(std::string_view(source.text).substr(0, end)),
      comments_(comments),
      last_(begin) {
  find_word(begin);
}

Scanner::Scanner(const Source& source)
    : Scanner(source, 0, source.text.size(), Comments::from_hash) {}

void Scanner::find_word(std::size_t from) {
  const auto is_space = [&](std::size_t i) {
    return text_[i] == ' ' || (text_[i] >= '\t' && text_[i] <= '\r');
  };
  const auto is_hash = [&](std::size_t i) {
    return comments_ == Comments::from_hash && text_[i] == '#';
  };
  while (from < text_.size() && (is_space(from) || is_hash(from))) {
    from = is_hash(from) ? text_.find('\n', from) : from + 1;
  }
  from = std::min(from, text_.size());
  std::size_t end = from;
  while (end < text_.size() && !is_space(end) && !is_hash(end)) ++end;
  next_ = text_.substr(from, end - from);
}

std::int64_t Scanner::room() const {
  return static_cast<std::int64_t>(text_.size() - next_offset() + 1) / 2;
}

std::string_view Scanner::word(std::string_view what) {
  last_ = next_offset();
  if (at_end()) {
    refuse(fmt::format("expected {}, found {}", what,
                       last_ == source_->text.size() ? "the end of the file" : "nothing more"));
  }
  const std::string_view found = next_;
  find_word(last_ + found.size());
  return found;
}

double Scanner::number(std::string_view what) {
  const std::string_view found = word(what);
  const std::optional<double> value = parse_number(found);
  if (!value) {
    refuse(fmt::format("expected {}, but {} is not a number{}", what, excerpt(found),
                       found.find_first_of(",;") == std::string_view::npos
                           ? ""
                           : "; use decimal points, and spaces between numbers"));
  }
  return *value;
}

std::int64_t Scanner::integer(std::string_view what, std::int64_t least, std::int64_t most) {
  const double value = number(what);
  if (value != std::floor(value) || value < static_cast<double>(least) ||
      value > static_cast<double>(most)) {
    refuse(fmt::format("expected {}, but {} is not an integer from {} to {}", what, value, least,
                       most));
  }
  return static_cast<std::int64_t>(value);
}

std::vector<double> Scanner::numbers(std::string_view what, std::int64_t count) {
  const std::string counted = fmt::format("{} {}", count, what);
  std::vector<double> values;
  values.reserve(std::min(count, room()));
  for (std::int64_t i = 0; i < count; ++i) values.push_back(number(counted));
  return values;
}

bool Scanner::accept(std::string_view keyword) {
  if (next_.size() != keyword.size() || lower_case(next_) != keyword) return false;
  word(keyword);
  return true;
}

void Scanner::expect(std::string_view keyword) {
  if (accept(keyword)) return;
  const std::string what = fmt::format("`{}`", keyword);
  refuse(fmt::format("expected {}, found {}", what, excerpt(word(what))));
}

Scanner Scanner::line() {
  last_ = next_offset();
  const std::size_t end = std::min(text_.size(), text_.find('\n', last_));
  find_word(end);
  return {*source_, last_, end, comments_};
}

std::int64_t Scanner::count() const {
  std::int64_t found = 0;
  for (Scanner rest = *this; !rest.at_end(); rest.word("")) ++found;
  return found;
}

}  // namespace dualdyn
