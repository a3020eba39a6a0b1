#include "run/time_table.hpp"

#include <algorithm>
#include <array>
#include <fstream>
#include <iterator>
#include <utility>

#include <fmt/format.h>

namespace dualdyn {

TimeTable::TimeTable(std::filesystem::path path, const std::vector<std::string>& columns)
    : path_(std::move(path)), header_("time"), columns_(columns.size() + 1) {
  for (const std::string& name : columns) header_.append(",").append(csv_text(name));
  header_ += '\n';
}

void TimeTable::write(std::string_view text) {
  file_->write(text);
  length_ += static_cast<Index>(text.size());
  digest_.add(text);
  checksum_ = digest_.number();
}

void TimeTable::flush() {
  if (!file_) return pending_.clear();
  fmt::memory_buffer text;
  for (std::size_t i = 0; i < pending_.size(); ++i) {
    // A time is a product, whose last digit is noise.
    if (i % columns_ == 0) {
      fmt::format_to(std::back_inserter(text), "{:.15g}", pending_[i]);
    } else {
      fmt::format_to(std::back_inserter(text), ",{}", pending_[i]);
    }
    if ((i + 1) % columns_ == 0) text.push_back('\n');
  }
  pending_.clear();
  write({text.data(), text.size()});
}

void TimeTable::visit_state(StateVisitor& visit) {
  visit.whole(path_.stem().string() + "_csv_length", length_);
  visit(path_.stem().string() + "_csv_checksum", checksum_);
}

bool TimeTable::can_continue() {
  std::ifstream file(path_, std::ios::binary);
  std::array<char, 1 << 16> block{};
  digest_ = {};
  for (Index left = length_; left > 0 && file; left -= file.gcount()) {
    file.read(block.data(), std::min<Index>(left, block.size()));
    digest_.add({block.data(), static_cast<std::size_t>(file.gcount())});
  }
  return file && digest_.number() == checksum_;
}

void TimeTable::open(bool continued) {
  if (continued) {
    std::filesystem::resize_file(path_, length_);
    file_.emplace(path_, std::ios::app);
    return;
  }
  file_.emplace(path_);
  length_ = 0;
  digest_ = {};
  write(header_);
}

}  // namespace dualdyn
