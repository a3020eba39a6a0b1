#include <algorithm>
#include <cmath>
#include <memory>

#include "c/handles.hpp"
#include "case/names.hpp"
#include "material.hpp"
#include "message.hpp"

using namespace dualdyn;
using namespace dualdyn::c;

namespace {

VectorFunction field_of(const dualdyn_model::Callback& callback, int components) {
  VectorFunction field;
  for (int c = 0; c < components; ++c)
    field.emplace_back(
        [=](const Point& x) { return callback.function(x.data(), c, callback.context); });
  return field;
}

template <class Change>
int change(dualdyn_model* model, dualdyn_error* error, const Change& apply) {
  return guarded(error, [&] { apply(*given(model, "the model")); });
}

Index whole_number(const char* key, double value, double most = 1e9) {
  if (value == std::floor(value) && value >= 0 && value <= most) return static_cast<Index>(value);
  throw InputError(key, message("must be a whole number from 0 to ", most, ", not ", value));
}

/// The keys that were set keep their values, whether they came before the preset or after it.
void apply_preset(dualdyn_model& own) {
  const auto is_open = [&](const char* key) { return own.given_keys.count(key) == 0; };
  Scheme& scheme = own.model.scheme;
  const Scheme preset =
      is_open("scheme.mass") ? own.preset.scheme : own.preset.with_mass(scheme.mass);
  scheme.mass = preset.mass;
  if (is_open("scheme.corrections")) scheme.corrections = preset.corrections;
  if (is_open("scheme.end_masses")) scheme.end_masses = preset.end_masses;
  if (is_open("scheme.quadrature")) scheme.quadrature = preset.quadrature;
  if (is_open("time.integrator")) own.stepping.integrator = own.preset.integrator;
}

void set_number(dualdyn_model& own, const char* key, double value) {
  Model& model = own.model;
  const auto count = [&] { return static_cast<int>(whole_number(key, value)); };
  const Names<std::function<void()>> setters{
      {"time.step", [&] { own.stepping.step = value; }},
      {"time.end", [&] { own.stepping.end = value, own.steps.reset(); }},
      {"time.steps", [&] { own.steps = whole_number(key, value, 1e15), own.stepping.end.reset(); }},
      {"damping.mass", [&] { model.damping.mass = value; }},
      {"damping.stiffness", [&] { model.damping.stiffness = value; }},
      {"scheme.corrections", [&] { model.scheme.corrections = count(); }},
      {"scheme.end_masses", [&] { model.scheme.end_masses = whole_number(key, value, 1) == 1; }},
      {"scheme.reproduction",
       [&] {
         model.scheme.reproduction = {count(), count(), count()};
       }},
      {"scheme.tolerance", [&] { model.scheme.tolerance = value; }},
      {"geometry.tolerance", [&] { model.joining.tolerance = value; }},
      {"output.energy_steps", [&] { own.stepping.energy_interval = count(); }}};
  look_up("the key of a number", key, setters)();
  own.given_keys.insert(key);
  apply_preset(own);
}

void set_text(dualdyn_model& own, const char* key, const char* value) {
  Scheme& scheme = own.model.scheme;
  const auto set_plane = [&] {
    if (own.model.materials.empty()) throw InputError(key, "add the material first");
    own.model.materials.back().plane_stress =
        look_up(key, value, Names<bool>{{"strain", false}, {"stress", true}});
  };
  const Names<std::function<void()>> setters{
      {"scheme.preset", [&] { own.preset = look_up(key, value, preset_names()); }},
      {"scheme.mass", [&] { scheme.mass = look_up(key, value, mass_names()); }},
      {"scheme.quadrature", [&] { scheme.quadrature = look_up(key, value, quadrature_names()); }},
      {"scheme.kernel", [&] { scheme.kernel = look_up(key, value, kernel_names()); }},
      {"scheme.precision", [&] { scheme.precision = look_up(key, value, precision_names()); }},
      {"time.integrator",
       [&] { own.stepping.integrator = look_up(key, value, integrator_names()); }},
      {"material.plane", set_plane}};
  look_up("the key of a text", key, setters)();
  own.given_keys.insert(key);
  apply_preset(own);
}

}  // namespace

Model dualdyn_model::finished() const {
  Model whole = model;
  if (whole.patches.empty() || whole.materials.empty()) return whole;
  const int components = component_count(whole);
  for (const Support& support : whole.supports) {
    const auto& held = support.components;
    if (std::find(held.begin(), held.end(), true) - held.begin() < components ||
        held == std::array<bool, 3>{})
      continue;
    throw InputError("boundary.fix",
                     message("the support of ", describe(support.side),
                             " holds none of the model's ", components, " components"));
  }
  for (const auto& [load, value] : load_values) {
    const bool scalar = whole.loads[load].kind == LoadKind::pressure;
    whole.loads[load].value = field_of(value, scalar ? 1 : components);
  }
  if (displacement.function != nullptr)
    whole.initial.displacement = field_of(displacement, components);
  if (velocity.function != nullptr) whole.initial.velocity = field_of(velocity, components);
  return whole;
}

int dualdyn_model_create(dualdyn_model** model, dualdyn_error* error) {
  return create(model, error, [] { return new dualdyn_model; });
}

void dualdyn_model_destroy(dualdyn_model* model) {
  delete model;
}

int dualdyn_model_add_box(dualdyn_model* model, int dimension, const double* lengths,
                          dualdyn_error* error) {
  return change(model, error, [&](dualdyn_model& own) {
    check_dimension(dimension);
    given(lengths, "the array of lengths");
    own.model.patches.push_back(Patch::box({lengths, lengths + dimension}));
  });
}

int dualdyn_model_add_patch(dualdyn_model* model, int dimension, const int* degrees,
                            const int64_t* knot_counts, const double* knots, int64_t count,
                            const double* points, const double* weights, dualdyn_error* error) {
  return change(model, error, [&](dualdyn_model& own) {
    const std::vector<KnotVector> vectors = knot_vectors(dimension, degrees, knot_counts, knots);
    check_size("the net of control points", count, product(basis_size(vectors)));
    given(points, "the array of control points");
    std::vector<Point> net(count);
    for (int64_t i = 0; i < count; ++i)
      std::copy_n(points + i * dimension, dimension, net[i].begin());
    own.model.patches.emplace_back(
        vectors, net, std::vector(weights, weights + (weights != nullptr ? count : 0)));
  });
}

int dualdyn_model_refine(dualdyn_model* model, int dimension, const int* degrees,
                         const int64_t* subdivisions, dualdyn_error* error) {
  return change(model, error, [&](dualdyn_model& own) {
    check_dimension(dimension);
    Refinement refinement = own.model.refinement;
    std::copy_n(given(degrees, "the array of degrees"), dimension, refinement.degree.begin());
    std::copy_n(given(subdivisions, "the array of subdivisions"), dimension,
                refinement.subdivisions.begin());
    own.model.refinement = refinement;
  });
}

int dualdyn_model_add_material(dualdyn_model* model, const char* kind, double density,
                               double modulus, double poisson, int count, const int* patches,
                               dualdyn_error* error) {
  return change(model, error, [&](dualdyn_model& own) {
    Material material{look_up("material.model", kind, material_names()), density, modulus, modulus,
                      poisson};
    if (is_plastic(material))
      throw InputError("material.model", "a plastic material needs the keys of a case file");
    for (int i = 0; i < count; ++i)
      material.patches.push_back(given(patches, "the array of patches")[i]);
    own.model.materials.push_back(material);
  });
}

int dualdyn_model_fix(dualdyn_model* model, int patch, int side, int components,
                      dualdyn_error* error) {
  return change(model, error, [&](dualdyn_model& own) {
    own.model.supports.push_back(support(patch, side, components));
  });
}

int dualdyn_model_absorb(dualdyn_model* model, int patch, int side, dualdyn_error* error) {
  return change(model, error, [&](dualdyn_model& own) {
    own.model.absorbing_sides.push_back(support(patch, side, 0).side);
  });
}

int dualdyn_model_add_load(dualdyn_model* model, const char* kind, int patch, int side,
                           dualdyn_function value, dualdyn_history history, void* context,
                           dualdyn_error* error) {
  return change(model, error, [&](dualdyn_model& own) {
    Load load;
    load.kind = look_up("the kind of a load", kind,
                        Names<LoadKind>{{"body", LoadKind::body},
                                        {"traction", LoadKind::traction},
                                        {"pressure", LoadKind::pressure}});
    if (load.kind != LoadKind::body) load.sides = {support(patch, side, 0).side};
    if (history != nullptr) load.time = [=](double time) { return history(time, context); };
    const dualdyn_model::Callback callback{given(value, "the value of a load"), context};
    own.model.loads.push_back(load);
    own.load_values[own.model.loads.size() - 1] = callback;
  });
}

int dualdyn_model_set_initial(dualdyn_model* model, dualdyn_function displacement,
                              dualdyn_function velocity, void* context, dualdyn_error* error) {
  return change(model, error, [&](dualdyn_model& own) {
    own.model.initial = {};
    own.displacement = {displacement, context};
    own.velocity = {velocity, context};
  });
}

int dualdyn_model_add_probe(dualdyn_model* model, const char* name, int dimension,
                            const double* point, dualdyn_error* error) {
  return change(model, error, [&](dualdyn_model& own) {
    check_dimension(dimension);
    Probe probe{given(name, "the name"), {}};
    std::copy_n(given(point, "the point"), dimension, probe.location.coordinates.begin());
    own.model.probes.push_back(probe);
  });
}

int dualdyn_model_get(const dualdyn_model* model, const char* key, double* value,
                      dualdyn_error* error) {
  return guarded(error, [&] {
    const Model& own = given(model, "the model")->model;
    const int dimension = own.patches.empty() ? 0 : own.patches.front().dimension();
    const int components = dimension == 0 || own.materials.empty() ? 0 : component_count(own);
    *given(value, "the place for the value") =
        look_up("the key", key, Names<int>{{"dimension", dimension}, {"components", components}});
  });
}

int dualdyn_model_set_number(dualdyn_model* model, const char* key, double value,
                             dualdyn_error* error) {
  return change(model, error, [&](dualdyn_model& own) { set_number(own, key, value); });
}

int dualdyn_model_set_text(dualdyn_model* model, const char* key, const char* value,
                           dualdyn_error* error) {
  return change(model, error, [&](dualdyn_model& own) { set_text(own, key, value); });
}

int dualdyn_model_set_communicator(dualdyn_model* model, int communicator, dualdyn_error* error) {
  return change(model, error, [&](dualdyn_model& own) { own.communicator = communicator; });
}
