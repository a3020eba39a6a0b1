#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <dualdyn/function.hpp>

#include "output/findings.hpp"

// The studies of Held, Eisenträger and Dornisch, arXiv:2306.12257, and six beyond it.

namespace dualdyn {

struct StudyInput {
  History record;  ///< a ground acceleration; may be empty
  double record_step = 0.0;
  double record_end = 0.0;
  std::filesystem::path data{};          ///< the folder of the published traces of LOH.1 and LOH.3
  std::vector<std::string> overrides{};  ///< of their cases
};

void study_basis(const StudyInput& input, Findings& findings);
void study_static(const StudyInput& input, Findings& findings);
void study_modes(const StudyInput& input, Findings& findings);
void study_spectra(const StudyInput& input, Findings& findings);
void study_dynamics(const StudyInput& input, Findings& findings);
void study_earthquake(const StudyInput& input, Findings& findings);
void study_distorted(const StudyInput& input, Findings& findings);
void study_growth(const StudyInput& input, Findings& findings);
void study_efficiency(const StudyInput& input, Findings& findings);
void study_shell(const StudyInput& input, Findings& findings);
void study_impact(const StudyInput& input, Findings& findings);
void study_loh(const StudyInput& input, Findings& findings);

struct Study {
  std::string name;
  std::string subject;
  void (*run)(const StudyInput&, Findings&);
};

inline std::vector<Study> all_studies() {
  return {
      {"basis", "splines and their duals", &study_basis},
      {"static", "the static bar: convergence, supports, conditioning, patterns", &study_static},
      {"modes", "convergence of the tenth mode", &study_modes},
      {"spectra", "whole spectra and their outliers", &study_spectra},
      {"dynamics", "the fixed-fixed bar in time", &study_dynamics},
      {"earthquake", "the fixed-free bar under a record", &study_earthquake},
      {"distorted", "a standing wave on the distorted square", &study_distorted},
      {"growth", "unstable modes in curved elasticity", &study_growth},
      {"efficiency", "error against wall time in 3D", &study_efficiency},
      {"shell", "the frequencies of a plate on a warped mesh", &study_shell},
      {"impact", "dual and row-sum masses in contact and plasticity", &study_impact},
      {"loh", "SCEC's benchmarks LOH.1 and LOH.3", &study_loh}};
}

/// With "all".
inline std::vector<std::string> study_names() {
  std::vector<std::string> names{"all"};
  for (const Study& study : all_studies()) names.push_back(study.name);
  return names;
}

}  // namespace dualdyn
