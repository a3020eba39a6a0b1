#pragma once

#include <dualdyn/field.hpp>
#include <dualdyn/properties.hpp>

#include "jobs/job.hpp"

#include "system/system.hpp"

// The entries that several commands report.

namespace dualdyn {

/// On the ranks of the job, and under the watcher of the console.
Execution execution_for(const Job& job, const Console& console);

/// On the console and in the report.
void warn(const std::string& warning, const Console& console, Report& report);

void report_geometry(const std::vector<Patch>& patches, const Topology& topology, Report& report);

/// Those that `check` gives for a case. Passes the warnings on.
void report_model(const Case& input, const Properties& properties, const Communicator& ranks,
                  const Console& console, Report& report);

/// Gives each probe the `final` value of its stresses.
void report_final_stresses(const Model& model, const System& system, const Field& displacement,
                           Report& report);

/// Warns of each named support whose moment cannot be found.
void warn_of_unknown_moments(const Model& model, const Console& console, Report& report);

/// Warns if a linear solid that stores this energy is strained beyond its theory.
void warn_of_large_strain(const Model& model, double strain_energy, const Console& console,
                          Report& report);

/// l2_error, if the case has an exact solution: relative, unless that is zero at this time.
void report_error(const Case& input, const System& system, const ConstField& displacement,
                  double time, const Console& console, Report& report);

}  // namespace dualdyn
