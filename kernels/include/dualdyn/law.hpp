#pragma once

#include <memory>
#include <type_traits>

#include <dualdyn/detail/materials/user_law.hpp>
#include <dualdyn/model.hpp>

namespace dualdyn {

/// Compiles the tuned kernels for a material law of your own, for Material::law. Link the CMake
/// target dualdyn::laws. The law is a struct of plain numbers with these members, for D dimensions
/// and C components:
///
///     static constexpr int dimension = D;
///     static constexpr int components = C;   // D, or 1 for a scalar wave
///     static constexpr int parameters = ...;  // numbers stored at each quadrature point
///     static constexpr bool linear = ...;
///
///     // Only if there are parameters. Several host threads call it at once.
///     void prepare(const Point& position, double* parameters) const;
///
///     // gradient[c][i] is the derivative of component c by the undeformed coordinate i.
///     // The stress is the first Piola-Kirchhoff one: the derivative of an energy by the gradient.
///     template <class Number>
///     KOKKOS_FUNCTION void stress(const Number (&gradient)[C][D], const Number* parameters,
///                                 Number (&stress)[C][D]) const;
///
/// A law that is not linear has two more with the first two arguments. `energy` returns the stored
/// energy per volume. `stiffening` returns a bound on the squared speed of the fastest wave over
/// that at rest; the step follows it.
///
/// A law with history is not linear, and says how many numbers it keeps at each point:
///
///     static constexpr int internal_variables = ...;
///
///     // `variables` come as the last step left them, and are zeros at the start. Take them on to
///     // this gradient. `step` is the time since then; it is infinite where no rate is to count.
///     template <class Number>
///     KOKKOS_FUNCTION void stress(const Number (&gradient)[C][D], const Number* parameters,
///                                 Number* variables, double step, Number (&stress)[C][D]) const;
///
/// They are a copy, which is kept only for the initial displacement and for a step. `energy` and
/// `stiffening` get the new ones as a third argument, `const Number* variables`. So does
/// `dissipated`, which returns all the energy per volume that has been lost so far. Probes report
/// the first variable as the plastic strain. In 2D, results have no stress zz for a law of your
/// own.
///
/// A Number is a double, or a SIMD register of them. It has + - * /, also with a double, and
/// `a < b ? x : y` in place of `if`. `Number{} + 2.0` is the constant 2. There are the functions
/// square_root(x), logarithm(x), log_one_plus(x), exponential(x), and lanewise(x, f) for any other
/// f. any_above(a, b) tells whether a > b in any lane.
template <class Law>
std::shared_ptr<const MaterialLaw> make_law(const Law& law) {
  using Adapter =
      std::conditional_t<(history_count<Law> > 0), UserHistoryAdapter<Law>, UserLawAdapter<Law>>;
  return compile_law(Adapter{{law}});
}

}  // namespace dualdyn
