#pragma once

#include <string>

#include <dualdyn/model.hpp>

#include "geometry.hpp"

namespace dualdyn {

/// What the mathematics on the host knows of a law. LawKernels derives from it, with the rest.
class MaterialLaw {
 public:
  MaterialLaw(int dimension, int components, bool linear, int data_size, int variables)
      : dimension(dimension),
        components(components),
        linear(linear),
        data_size(data_size),
        variables(variables) {}
  virtual ~MaterialLaw() = default;

  const int dimension;
  const int components;
  const bool linear;
  const int data_size;  ///< the numbers stored per quadrature point
  const int variables;  ///< the last of those, which are its history
};

/// Whether the solution has no direction.
inline bool is_wave(const Material& material) {
  return material.law ? material.law->components < material.law->dimension
                      : material.model == MaterialModel::wave;
}

/// The number of components of the solution.
inline int component_count(const Material& material, int dimension) {
  return material.thickness ? 3 : is_wave(material) ? 1 : dimension;
}

inline bool is_linear(const Material& material) {
  return material.law
             ? material.law->linear
             : material.model == MaterialModel::wave || material.model == MaterialModel::elastic;
}

inline bool is_plastic(const Material& material) {
  return !material.law && material.model == MaterialModel::plastic;
}

inline bool has_temperature(const Material& material) {
  return is_plastic(material) && material.plasticity.johnson_cook;
}

/// Whether its stress depends on more than the present displacement.
inline bool has_history(const Material& material) {
  return material.law ? material.law->variables > 0
                      : is_plastic(material) || material.bulk_viscosity.has_value();
}

/// What one pass over quadrature points integrates: all of the elastic stress, or that without
/// the pressure; and on the sparse rule, that pressure and the bulk viscosity.
enum class StressPart { whole, shear, pressure };

/// The constants of the linear laws at a point.
///
/// With several components the stress is shear · (∇u + ∇uᵀ) + lame · (div u) I, and `lame` is
/// already reduced for plane stress. With one component it is shear · ∇u.
struct Moduli {
  double shear = 0.0;
  double lame = 0.0;
};

/// The stress is the sum of a part with the P-wave modulus λ + 2μ alone, and one with μ alone.
enum class ModuliPart { all, p_wave, shear };

/// Entry [c][i] of the gradient is the derivative of component c by coordinate i.
inline Matrix3 linear_stress(const Moduli& moduli, const Matrix3& gradient, int components) {
  Matrix3 stress{};
  if (components == 1) {
    for (int i = 0; i < 3; ++i) stress[0][i] = moduli.shear * gradient[0][i];
    return stress;
  }
  for (int i = 0; i < components; ++i) {
    for (int j = 0; j < components; ++j) {
      stress[i][j] += moduli.shear * (gradient[i][j] + gradient[j][i]);
      stress[i][i] += moduli.lame * gradient[j][j];
    }
  }
  return stress;
}

/// The first Piola-Kirchhoff stress and the stored energy, straight from their definitions.
struct FiniteResponse {
  Matrix3 stress{};
  double energy = 0.0;
  double volume_ratio = 1.0;  ///< det F
};
FiniteResponse finite_response(MaterialModel model, const Moduli& moduli, const Matrix3& gradient);

/// A material's functions, checked wherever they are evaluated. Each thread needs its own copy.
class MaterialField {
 public:
  /// Throws InputError at once for the coefficients that are constant.
  /// Errors name its keys after `key`.
  MaterialField(Material material, int dimension, std::string key = "material");

  MaterialModel model() const { return material_.model; }
  bool linear() const { return is_linear(material_); }

  /// Null for a built-in material.
  const std::shared_ptr<const MaterialLaw>& law() const { return material_.law; }

  int components() const { return component_count(material_, dimension_); }

  bool is_shell() const { return material_.thickness.has_value(); }

  /// The cross-section in 1D, or the thickness of a shell; 1 otherwise.
  double area(const Point& position) const;

  /// Mass per unit of length, area or volume.
  double inertia(const Point& position) const;

  /// Of a built-in material, without the cross-section. A nonlinear bar is a solid with no lateral
  /// contraction.
  Moduli moduli(const Point& position) const;

  /// From now on `moduli` gives only this part.
  void keep_only(ModuliPart part) { part_ = part; }

  /// Of the slowest and the fastest body wave in a built-in material at rest.
  std::array<double, 2> speeds(const Point& position) const;

  const std::string& key() const { return key_; }
  const std::optional<Attenuation>& attenuation() const { return material_.attenuation; }

  const Material& given() const { return material_; }

  /// The passes of its internal force.
  std::vector<StressPart> parts() const;

  /// Whether the pressure is taken out of the first pass.
  bool selective() const { return selective_; }

  /// For a patch whose usual rule is the sparse one already.
  void keep_pressure() { selective_ = false; }

  /// The modulus that is taken out: λ, or most of the bulk modulus of a plastic solid.
  double pressure_modulus(const Point& position) const;

  /// The rest of that bulk modulus. Where little is left, it keeps det F positive between the
  /// sparse points.
  double kept_bulk_modulus() const;

  double yield_stress(const Point& position) const;

  bool uniform_moduli() const {
    if (material_.law) return false;
    return material_.model == MaterialModel::wave ? material_.modulus.constant().has_value()
                                                  : material_.young.constant() && uniform_poisson();
  }
  bool uniform_inertia() const {
    return material_.density.constant() &&
           (is_shell() ? *material_.thickness : material_.area).constant();
  }
  bool plane_stress() const { return material_.plane_stress; }
  bool uniform_poisson() const { return material_.poisson.constant().has_value(); }

 private:
  double positive(const Function& function, const char* key, const Point& position) const;
  double poisson(const Point& position) const;
  std::string where(const Function& function, const Point& position) const;

  Material material_;
  int dimension_;
  std::string key_;
  bool selective_;
  ModuliPart part_ = ModuliPart::all;
};

/// Cauchy's stress in a built-in material that has no history.
Matrix3 true_stress(const MaterialField& material, const Point& position, Matrix3 gradient);

/// Which of the model's materials a patch has; -1 if none.
int material_number(const Model& model, int patch);

/// What errors call the material of this number.
std::string material_key(const Model& model, int material);

/// Whether a patch's usual rule is that of the pressure.
bool has_sparse_rule(const Model& model, int patch);

MaterialField material_of(const Model& model, int patch);

/// The model must have a patch and a material.
inline int component_count(const Model& model) {
  return component_count(model.materials.front(), model.patches.front().dimension());
}

inline bool is_shell(const Model& model) {
  return model.materials.front().thickness.has_value();
}

/// How many coordinates a place in the body has.
inline int space_dimension(const Model& model) {
  return is_shell(model) ? 3 : model.patches.front().dimension();
}

/// Whether samples have the stresses at the probes without being asked for them.
bool has_probe_stresses(const Model& model);

bool is_linear(const Model& model);
bool has_own_law(const Model& model);
bool has_attenuation(const Model& model);
bool has_history(const Model& model);

/// The elastic material of a built-in one's small motions.
Material linearised(Material material);

/// Without what only waves feel: absorbing layers and attenuation.
Model without_wave_losses(Model model);

}  // namespace dualdyn
