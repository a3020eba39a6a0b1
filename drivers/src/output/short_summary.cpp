#include "output/short_summary.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include <fmt/format.h>

#include "output/text_columns.hpp"

namespace dualdyn {
namespace {

using Numbers = std::vector<double>;

constexpr std::size_t most_probe_rows = 12;
constexpr std::size_t most_side_rows = 48;

/// A number that is not finite is null in a report that has been read.
Numbers numbers_of(const Report& list) {
  Numbers numbers;
  for (const Report& entry : list) numbers.push_back(entry.is_number() ? entry.get<double>() : NAN);
  return numbers;
}

double magnitude(const Numbers& numbers) {
  double largest = 0.0;
  for (const double number : numbers) largest = std::max(largest, std::abs(number));
  return largest;
}

/// What is lost in the digits of `beside` is round-off, and is shown as 0.
std::string rounded(double number, double beside = 0.0) {
  return fmt::format("{:.6g}", std::abs(number) <= 1e-7 * beside ? 0.0 : number);
}

std::string as_place(const Report& point) {
  const Numbers coordinates = numbers_of(point);
  TextRow words;
  for (const double x : coordinates) words.push_back(rounded(x, magnitude(coordinates)));
  return fmt::format("({})", fmt::join(words, ", "));
}

std::string counted(const Report& count, const char* one, const char* several) {
  return fmt::format("{} {}", count.get<long long>(), count == 1 ? one : several);
}

std::string as_bytes(double bytes) {
  return bytes < 1e6   ? fmt::format("{:.3g} kB", std::min(999.0, bytes / 1e3))
         : bytes < 1e9 ? fmt::format("{:.3g} MB", std::min(999.0, bytes / 1e6))
                       : fmt::format("{:.3g} GB", bytes / 1e9);
}

std::string omitted(std::size_t count, std::size_t shown) {
  return count > shown ? fmt::format("  and {} more, which --full shows\n", count - shown) : "";
}

/// Appends the peak with its time, where the entry has those, and the final value. `beside` is a
/// size that its round-off may come from.
void add_vector(const Report& entry, bool with_final, double beside, TextRow& header,
                TextRow& row) {
  const Numbers last = numbers_of(entry["final"]);
  const Numbers peak = entry.contains("peak") ? numbers_of(entry["peak"]) : Numbers();
  const auto add = [&](const std::string& label, const Numbers& numbers) {
    for (std::size_t c = 0; c < numbers.size(); ++c) {
      const std::string axis(numbers.size() > 1 ? 1 : 0, "xyz"[c]);
      header.push_back(
          fmt::format("{}{}{}", label, label.empty() || axis.empty() ? "" : " ", axis));
      row.push_back(rounded(numbers[c], std::max({beside, magnitude(peak), magnitude(last)})));
    }
  };
  if (peak.empty()) return add(last.size() > 1 ? "" : "value", last);
  add("peak", peak);
  const auto largest = std::max_element(
      peak.begin(), peak.end(), [](double a, double b) { return std::abs(a) < std::abs(b); });
  header.emplace_back(peak.size() > 1 ? "time of the largest" : "at time");
  row.push_back(rounded(entry["peak_time"][largest - peak.begin()]));
  if (with_final) add("final", last);
}

void add_scalar(const Report& entry, const char* key, const char* label, TextRow& header,
                TextRow& row) {
  if (!entry.contains(key)) return;
  const bool has_peak = entry[key].contains("peak");
  if (has_peak != entry.contains("peak")) return;
  header.push_back(std::string(has_peak ? "peak " : "") + label);
  row.push_back(rounded(numbers_of(entry[key][has_peak ? "peak" : "final"])[0]));
}

/// A line for each probe or reaction in `group`, or for its entry `key` if it has that.
std::string vector_table(const Report& report, const char* group, const std::string& key,
                         const std::string& title) {
  if (!report.contains(group)) return "";
  std::vector<TextRow> rows(1);
  std::size_t count = 0;
  for (const auto& [name, entry] : report[group].items()) {
    if ((!key.empty() && !entry.contains(key)) || ++count > most_probe_rows) continue;
    TextRow row{name};
    rows[0] = {""};
    const double arm =
        std::pow(report["volume"].get<double>(), 1 / report["dimension"].get<double>());
    const double of_force =
        arm * magnitude(numbers_of(entry[entry.contains("peak") ? "peak" : "final"]));
    add_vector(key.empty() ? entry : entry[key], key != "absolute_acceleration",
               key == "moment" ? of_force : 0.0, rows[0], row);
    if (key.empty()) {
      add_scalar(entry, "von_mises", "von Mises", rows[0], row);
      add_scalar(entry, "plastic_strain", "plastic strain", rows[0], row);
    }
    rows.push_back(row);
  }
  return count == 0 ? "" : title + "\n" + as_columns(rows) + omitted(count, most_probe_rows) + "\n";
}

std::string modes_table(const Report& report) {
  if (!report.contains("effective_mass")) return "";
  const double mass = report["mass"];
  Numbers sums(report["effective_mass"][0].size());
  std::vector<TextRow> rows{{"mode", "frequency [Hz]", "omega [rad/s]"}};
  for (std::size_t c = 0; c < sums.size(); ++c)
    rows[0].push_back(sums.size() > 1 ? std::string("mass in ") + "xyz"[c] : "mass");
  const auto percent = [&](double part) { return fmt::format("{:.1f} %", 100 * part / mass); };
  for (std::size_t i = 0; i < report["omega"].size(); ++i) {
    rows.push_back(
        {std::to_string(i + 1), rounded(report["frequency"][i]), rounded(report["omega"][i])});
    for (std::size_t c = 0; c < sums.size(); ++c) {
      sums[c] += report["effective_mass"][i][c].get<double>();
      rows.back().push_back(percent(report["effective_mass"][i][c]));
    }
  }
  rows.push_back({"sum", "", ""});
  for (const double sum : sums) rows.back().push_back(percent(sum));
  return "Natural frequencies, and effective masses as parts of the whole mass\n" +
         as_columns(rows) + "\n";
}

std::string sides_table(const Report& report) {
  if (!report.contains("sides")) return "";
  std::vector<TextRow> rows{{"patch", "side", "kind", "from", "to", "boundary"}};
  bool has_numbers = false;
  for (const Report& side : report["sides"]) {
    if (rows.size() > most_side_rows) break;
    std::string kind = side["kind"];
    if (side.contains("other_side"))
      kind += fmt::format(" with {} of {}", side["other_side"].get<std::string>(),
                          side["other_patch"].get<int>());
    rows.push_back(
        {side["patch"].dump(), side["side"], kind, as_place(side["from"]), as_place(side["to"])});
    if (!side.contains("boundary")) continue;
    rows.back().push_back(fmt::format("{}", fmt::join(numbers_of(side["boundary"]), ", ")));
    has_numbers = true;
  }
  if (!has_numbers) rows[0].pop_back();
  return "\nSides\n" + as_columns(rows, 6) + omitted(report["sides"].size(), most_side_rows);
}

std::string patches_table(const Report& report) {
  if (!report.contains("patch_list") && !report.contains("spans")) return "";
  const Report list = report.contains("spans") ? Report::array({report}) : report["patch_list"];
  std::vector<TextRow> rows{{"patch", "degrees", "spans", "kind"}};
  for (std::size_t i = 0; i < std::min(list.size(), most_side_rows); ++i) {
    rows.push_back({std::to_string(i),
                    fmt::format("{}", fmt::join(numbers_of(list[i]["degrees"]), ", ")),
                    fmt::format("{}", fmt::join(numbers_of(list[i]["spans"]), ", ")),
                    std::string(list[i]["rational"] == true ? "NURBS" : "B-spline") +
                        (list[i]["left_handed"] == true ? ", left-handed" : "")});
  }
  return "\nPatches\n" + as_columns(rows, 4) + omitted(list.size(), most_side_rows);
}

std::string tops_table(const Report& report) {
  if (!report.contains("tops") || !report.contains("sides")) return "";
  std::vector<TextRow> rows{{"patch", "middle", "normal towards the top"}};
  for (const Report& top : report["tops"]) {
    if (rows.size() <= most_side_rows)
      rows.push_back({top["patch"].dump(), as_place(top["point"]), as_place(top["normal"])});
  }
  return "\nTops of the shell\n" + as_columns(rows, 3) +
         omitted(report["tops"].size(), most_side_rows);
}

void add_findings(const Report& report, std::vector<TextRow>& lines) {
  if (report.contains("largest_stress")) {
    const Report& found = report["largest_stress"];
    lines.push_back(
        {"Largest stress", fmt::format("{} (von Mises) at {}", rounded(found["von_mises"]),
                                       as_place(found["point"]))});
    if (report.contains("steps"))
      lines.back()[1] += ", in the frame at t = " + rounded(found["time"]);
  }
  for (const auto& [key, label] : {std::pair{"l2_error", "L2 error"},
                                   {"strain_energy", "Strain energy"},
                                   {"plastic_work", "Plastic work"},
                                   {"friction_work", "Friction work"}}) {
    if (report.contains(key) && report[key] != 0) lines.push_back({label, rounded(report[key])});
  }
  if (report.contains("largest_penetration")) {
    lines.push_back({"Penetration", fmt::format("{:.2g} of an element at most",
                                                report["largest_penetration"].get<double>())});
  }
}

void add_steps(const Report& report, std::vector<TextRow>& lines) {
  if (!report.contains("step")) return;
  std::string steps =
      report.contains("steps") ? counted(report["steps"], "step", "steps") : "steps";
  steps += " of " + rounded(report["step"]);
  if (report.contains("energy_error")) {
    steps += fmt::format(" to t = {}; the energy balances to {:.1e}", rounded(report["time"]),
                         report["energy_error"].get<double>());
  } else {
    const Report& place = report["step_set_by"];
    steps += fmt::format(", set by the elements of patch {} near {}", place["patch"].get<int>(),
                         as_place(place["point"]));
  }
  lines.push_back({report["status"] == "stopped" ? "Stopped after" : "Steps", steps});
}

void add_model(const Report& report, std::vector<TextRow>& lines) {
  const int dimension = report["dimension"];
  const char* measure = dimension == 1 ? "length" : dimension == 2 ? "area" : "volume";
  std::string body = fmt::format(
      "{}, {}, {} {}",
      report.contains("tops")              ? "shell"
      : report.contains("space_dimension") ? "surface"
                                           : fmt::format("{}D", dimension),
      counted(report["patches"], "patch", "patches"), measure, rounded(report["volume"]));
  if (report.contains("mass")) body += ", mass " + rounded(report["mass"]);
  lines.push_back({"Body", body});
  if (!report.contains("dofs")) return;
  Numbers degrees = numbers_of(report["degrees"]);
  if (std::equal(degrees.begin() + 1, degrees.end(), degrees.begin())) degrees.resize(1);
  std::string mesh =
      fmt::format("{} of degree {}, {}", counted(report["elements"], "element", "elements"),
                  fmt::join(degrees, ", "), counted(report["dofs"], "unknown", "unknowns"));
  if (report.contains("resolved_frequency"))
    mesh += fmt::format("; it carries waves up to {:.4g} Hz",
                        report["resolved_frequency"].get<double>());
  lines.push_back({"Mesh", mesh});
}

void add_costs(const Report& report, std::vector<TextRow>& lines) {
  if (report.contains("output_bytes")) {
    lines.push_back(
        {"Needs", fmt::format("about {} of memory, and {} of disk for a run",
                              as_bytes(report["memory_bytes"]), as_bytes(report["output_bytes"]))});
  }
  if (report.contains("stepping_seconds")) {
    std::string where = report["backend"] == "OpenMP" || report["backend"] == "Serial"
                            ? counted(report["threads"], "thread", "threads")
                            : report["backend"].get<std::string>();
    if (report["ranks"] > 1) where += " on each of " + counted(report["ranks"], "rank", "ranks");
    lines.push_back(
        {"Speed", fmt::format("{:.3g} s of set-up and {:.3g} s of steps, at {:.3g} "
                              "MDOF-steps/s with {}",
                              report["setup_seconds"].get<double>(),
                              report["stepping_seconds"].get<double>(),
                              report["dof_steps_per_second"].get<double>() / 1e6, where)});
  }
  if (report.contains("output")) lines.push_back({"Results", report["output"]});
}

}  // namespace

std::string short_summary(const Report& report) {
  if (report.contains("pictures")) {
    const TextRow paths = report["pictures"];
    return fmt::format("{:<16}{}\n", "Pictures", fmt::join(paths, "\n" + std::string(16, ' ')));
  }
  const std::string frame = report.contains("frame") ? ", relative to the ground" : "";
  std::string text = modes_table(report);
  text += vector_table(report, "probes", "", "Displacement at the probes" + frame);
  text += vector_table(report, "probes", "absolute_acceleration", "Absolute acceleration");
  text += vector_table(report, "reactions", "", "Force of each reaction on the body");
  text += vector_table(report, "reactions", "moment", "Its moment about the origin");
  std::vector<TextRow> lines;
  add_findings(report, lines);
  add_steps(report, lines);
  add_model(report, lines);
  add_costs(report, lines);
  for (const TextRow& line : lines) text += fmt::format("{:<16}{}\n", line[0], line[1]);
  return text + patches_table(report) + tops_table(report) + sides_table(report);
}

}  // namespace dualdyn
