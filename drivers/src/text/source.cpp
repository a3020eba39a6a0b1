#include "text/source.hpp"

#include <algorithm>

#include "text/text_file.hpp"

namespace dualdyn {

void Source::refuse(std::size_t offset, const std::string& reason) const {
  // The end of the text belongs to its last line, also after a final line end.
  const std::size_t end = text.empty() ? 0 : std::min(offset, text.size() - 1);
  refuse_line(path, 1 + std::count(text.data(), text.data() + end, '\n'), reason);
}

}  // namespace dualdyn
