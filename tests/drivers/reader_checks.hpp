#pragma once

#include <algorithm>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include <dualdyn/error.hpp>

#include "formats/record.hpp"
#include "support/cases.hpp"
#include "support/checks.hpp"
#include "text/text_file.hpp"

namespace dualdyn::test {

/// The same ASCII text as other programs save it.
inline std::vector<std::string> saved_forms(const std::string& text) {
  std::vector<std::string> forms{text, "\xEF\xBB\xBF" + text, "", "", "\xFF\xFE", "\xFE\xFF", ""};
  for (const char letter : text) {
    forms[2] += letter == '\n' ? "\r\n" : std::string(1, letter);
    forms[3] += letter == '\n' ? '\r' : letter;
    forms[4] += {letter, '\0'};
    forms[5] += {'\0', letter};
    forms[6] += {letter, '\0'};
  }
  return forms;
}

inline std::string repeated(const std::string& text, std::size_t count) {
  std::string all;
  all.reserve(text.size() * count);
  for (std::size_t i = 0; i < count; ++i) all += text;
  return all;
}

/// By default an acceleration is wanted.
inline Samples samples_of(const std::string& text, const RecordOptions& options = {{}, {}, true}) {
  const Workspace space;
  return read_record(space.write("r.smc", text), options);
}

inline std::string record_error(const std::string& text,
                                const RecordOptions& options = {{}, {}, true}) {
  return error_of<InputError>([&] { return samples_of(text, options); });
}

/// The rows of a table of facts about the public files, by column name. No field holds a comma.
inline std::vector<std::map<std::string, std::string>> read_facts(
    const std::filesystem::path& path) {
  const std::vector<Line> lines = read_lines(path);
  std::vector<std::map<std::string, std::string>> rows(lines.size() - 1);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    std::string_view rest = lines[i + 1].text;
    for (const std::string_view name : words(lines.front().text, ",")) {
      const std::string_view field = rest.substr(0, rest.find(','));
      rows[i][std::string(name)] = field;
      rest.remove_prefix(std::min(rest.size(), field.size() + 1));
    }
  }
  return rows;
}

}  // namespace dualdyn::test
