#pragma once

#include <filesystem>

#include "output/findings.hpp"
#include "output/report.hpp"

namespace dualdyn {

/// Writes each table as NAME.csv and draws each figure as NAME.png, with figures.json to say how,
/// and summary.json. Without matplotlib it warns and leaves out the pictures.
void publish(const Findings& findings, const std::filesystem::path& folder, bool overwrite,
             const Console& console, Report& report);

}  // namespace dualdyn
