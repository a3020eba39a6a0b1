#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include <dualdyn/model.hpp>
#include <dualdyn/time_stepping.hpp>

#include "bulk_field.hpp"
#include "case/digest.hpp"
#include "case/formula.hpp"
#include "case/frame_sampling.hpp"
#include "case/names.hpp"
#include "case/section.hpp"
#include "formats/geometry_file.hpp"
#include "topology.hpp"

namespace dualdyn {

struct OutputSettings {
  std::optional<double> fields_every;
  std::optional<double> checkpoint_every;
  FrameSampling sampling;
  std::vector<Side> field_sides{};  ///< if not empty, frames show only these
  Index probe_steps = 1;
  std::set<char> seismograms{};  ///< of u, v and a
};

/// Says where in the input an error's key stands.
struct Origin {
  std::filesystem::path file;
  Places places;
  std::filesystem::path geometry_file;

  /// Errors count the model's probes, but a table may make many.
  struct ProbeKey {
    std::string table;
    std::string list;  ///< the key of a line or a file; empty for a single probe
    std::string name;
  };
  std::vector<ProbeKey> probe_keys{};

  /// The same error as "file:line: key: reason". One without a key stays as it is.
  InputError locate(const InputError& found) const;

  /// Runs `action`, and locates its InputError.
  template <class Action>
  auto guard(const Action& action) const -> decltype(action()) {
    try {
      return action();
    } catch (const InputError& error) {
      throw locate(error);
    }
  }
};

/// All that makes one model another, as text by key. Checkpoints store it.
using Identity = std::map<std::string, std::string>;

/// The times that a record or a table covers.
struct SampledSpan {
  std::string name;
  double first;
  double last;
};

struct Case {
  Model model;
  Topology topology;
  std::map<Index, std::vector<Side>> boundaries;  ///< by the geometry file's numbers
  bool is_box = false;                            ///< whether the patches are the cells of one box
  bool is_swept = false;                          ///< whether they have been extruded or revolved
  Identity identity;
  Digest records;  ///< of all that have been read
  std::vector<std::filesystem::path> record_files;
  std::vector<SampledSpan> sampled_spans;
  TimeStepping stepping;
  Preset preset;  ///< already applied to those two
  std::optional<Index> steps;
  std::vector<Formula> exact;
  OutputSettings output;
  std::vector<std::string> notes;         ///< what the user should know of how the input was taken
  std::vector<std::string> warnings;      ///< what is likely to be a mistake
  std::vector<std::string> run_warnings;  ///< likewise, but only if the case is stepped in time
  Origin origin;

  /// Nothing if it depends on a step that is yet to be found.
  std::optional<double> planned_end() const {
    return steps && stepping.step ? static_cast<double>(*steps) * *stepping.step : stepping.end;
  }
};

/// The initial fields that a calling program gives in the place of the case's. Each may be null.
struct GivenInitial {
  std::shared_ptr<const BulkField> displacement;
  std::shared_ptr<const BulkField> velocity;
};

/// Reads and checks a case, without building anything large. Each override is "key=value".
/// With `contents` the file is not opened, and only names the case and its folder.
Case read_case(const std::filesystem::path& file, const std::vector<std::string>& overrides = {},
               const GivenInitial& given = {}, const std::optional<std::string>& contents = {});

}  // namespace dualdyn
