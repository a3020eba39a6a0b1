#pragma once

#include <memory>

#include <dualdyn/model.hpp>

namespace dualdyn {

/// What a conventional code does: central differences with an assembled stiffness in compressed
/// rows and row-sum masses, in Eigen and on the same threads as the engine.
class CsrBaseline {
 public:
  explicit CsrBaseline(const Model& model);
  ~CsrBaseline();
  CsrBaseline(const CsrBaseline&) = delete;
  CsrBaseline& operator=(const CsrBaseline&) = delete;

  Index dofs() const;
  double matrix_bytes() const;
  void step();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace dualdyn
