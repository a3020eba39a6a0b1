#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "text/source.hpp"

namespace dualdyn {

inline constexpr std::int64_t largest_integer = 2'147'483'647;

/// Reads a part of a source word by word, and stores none. In its methods, `what` completes
/// "expected ..." in an error.
class Scanner {
 public:
  enum class Comments { none, from_hash };

  /// The source must outlive this.
  Scanner(const Source& source, std::size_t begin, std::size_t end, Comments comments);

  /// The whole source, in which `#` starts a comment.
  explicit Scanner(const Source& source);

  bool at_end() const { return next_.empty(); }
  bool at_number() const { return next_.find_first_of("+-.0123456789") == 0; }

  /// The next word, without passing it. Empty at the end.
  std::string_view peek() const { return next_; }

  /// Where the word last read begins; before the first, where the part begins.
  std::size_t offset() const { return last_; }

  /// No more words than this are left. A count beyond it deserves no memory.
  std::int64_t room() const;

  std::string_view word(std::string_view what);
  double number(std::string_view what);
  std::int64_t integer(std::string_view what, std::int64_t least = 0,
                       std::int64_t most = largest_integer);
  std::vector<double> numbers(std::string_view what, std::int64_t count);

  /// Passes the next word if it is `keyword`, in any case. The keyword is given in lower case.
  bool accept(std::string_view keyword);
  void expect(std::string_view keyword);

  /// Passes the line of the next word, and gives it from that word on.
  Scanner line();

  /// The number of words that are left.
  std::int64_t count() const;

  /// Throws an InputError at the line of the word last read.
  [[noreturn]] void refuse(const std::string& reason) const { source_->refuse(last_, reason); }

 private:
  std::size_t next_offset() const { return next_.data() - text_.data(); }
  void find_word(std::size_t from);

  const Source* source_;
  std::string_view text_;  // from the start of the source to the end of the part
  Comments comments_;
  std::size_t last_;
  std::string_view next_;
};

}  // namespace dualdyn
