#include "forces/contact_force.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "forces/contact_kernels.hpp"
#include "obstacles.hpp"

namespace dualdyn {
namespace {

Obstacle obstacle_of(const Contact& contact) {
  Obstacle obstacle{};
  const bool is_sphere = contact.shape == ObstacleShape::sphere;
  const double length =
      std::hypot(contact.direction[0], contact.direction[1], contact.direction[2]);
  for (int i = 0; i < 3; ++i) {
    obstacle.point[i] = contact.point[i];
    obstacle.direction[i] = is_sphere ? 0.0 : contact.direction[i] / length;
  }
  obstacle.radius = contact.shape == ObstacleShape::plane ? 0.0 : contact.radius;
  obstacle.outward = contact.hollow ? -1.0 : 1.0;
  return obstacle;
}

class ContactForce final : public Force {
 public:
  ContactForce(const Executor& executor, const Domain& domain, const Model& model,
               std::size_t number)
      : Force({}),
        executor_(executor),
        name_(message("contact_", number)),
        reaction_(model.prescribed_motions.size() + number) {
    const Contact& contact = model.contacts[number];
    for (int c = 0; c < 3; ++c) {
      if (contact.displacement[c])
        motions_.emplace_back(c, TimeFactor(contact_key(number), contact.displacement[c]));
    }
    traits_.time_factors = static_cast<Index>(motions_.size());
    traits_.sums = ContactSums::count;
    traits_.limits_step = true;

    ContactCells made(domain, model, number);
    const int count =
        contact.friction > 0.0 ? ContactVariables::count : ContactVariables::frictionless;
    const Index per_task = executor.teams() ? 1 : domain.components() == 3 ? 8 : 64;
    variables_ = upload("dualdyn::contact_variables",
                        std::vector<double>(made.rows * ContactKernel::width * count));
    touched_ = upload("dualdyn::contact_touched", std::vector<int>(made.cells.size()));
    kernel_ = {keep("dualdyn::contact_cells", made.cells),
               keep("dualdyn::contact_segments", made.segments),
               keep("dualdyn::contact_data", made.data),
               keep("dualdyn::contact_weights", made.weights),
               variables_,
               keep("dualdyn::contact_forces", std::vector<double>(3 * made.weights.size())),
               keep("dualdyn::contact_pushes", std::vector<int>(made.cells.size())),
               touched_,
               obstacle_of(contact),
               contact.friction,
               made.data_size,
               count,
               domain.components(),
               domain.points(),
               per_task};
    collection_ = {kernel_.cells,
                   kernel_.pushes,
                   kernel_.forces,
                   keep("dualdyn::contact_neighbours", made.neighbours),
                   keep("dualdyn::contact_points", made.points),
                   keep("dualdyn::contact_first_slots", made.first_slots),
                   keep("dualdyn::contact_slots", made.slots),
                   domain.components(),
                   domain.points(),
                   4 * per_task};
    if (executor.teams()) collection_.per_task = 1;
    sides_ = std::move(made.sides);
    cells_ = std::move(made.cells);
  }

  void prepare(const LoadTime& time, double* time_factors) const override {
    for (const auto& motion : motions_) *time_factors++ = motion.second(time.level);
  }

  void add(const ForceState& state, const double* time_factors, double scale, const Field& out,
           const ForceSums& sums) override {
    Total totals[ContactSums::count + 1] = {};
    for (int k = 0; k < ContactSums::count; ++k) totals[k] = {sums.own + k};
    totals[ContactSums::count] = {sums.penetration, true};
    launch(at(state.displacement, time_factors, state.increment()), totals);
    collect(scale, out);
  }

  void begin(const Field& displacement, const Field& /*scratch*/) override {
    const HostArray<double> variables = to_host(variables_);
    std::fill_n(variables.data(), variables.size(), 0.0);
    write_back(variables, variables_);
    double time_factors[3] = {};
    prepare({0.0, 0.0, 0.0}, time_factors);
    launch(at(displacement, time_factors, {HUGE_VAL, true}), {});
  }

  void add_tangent(double scale, double gain, const Field& in, const Field& out,
                   double* energy) override {
    ContactKernel kernel = kernel_;
    kernel.in = in;
    kernel.of_tangent = true;
    kernel.gain = gain;
    Total totals[ContactSums::count + 1] = {};
    totals[ContactSums::stored] = {energy};
    launch(kernel, totals);
    collect(scale, out);
  }

  HeldEnergy read(const ReadLevel& level, const double* sums) override {
    const Point force{sums[ContactSums::force], sums[ContactSums::force + 1],
                      sums[ContactSums::force + 2]};
    const Point moved = displacement_of(level.time_factors);
    level.sample->reactions[reaction_] = force;
    const Point travel = difference(moved, last_moved_);
    const HeldEnergy held{sums[ContactSums::stored],
                          sums[ContactSums::friction_loss] + sums[ContactSums::dashpot_loss],
                          (dot(force, travel) + dot(last_force_, travel)) / 2,
                          friction_loss_ + sums[ContactSums::friction_loss],
                          sums[ContactSums::stored]};
    if (level.of_peek) return held;
    last_force_ = force;
    last_moved_ = moved;
    friction_loss_ = held.friction;
    return held;
  }

  void visit_state(StateVisitor& visit) override {
    visit.numbers(name_ + "_force", last_force_.data(), 3);
    visit.numbers(name_ + "_displacement", last_moved_.data(), 3);
    visit(name_ + "_friction", friction_loss_);
    const HostArray<double> variables = to_host(variables_);
    const HostArray<int> touched = to_host(touched_);
    const auto place = [&](const ContactCell& cell, Index variable, Index point) -> double& {
      return variables(ContactKernel::width *
                           (cell.first_row * kernel_.variable_count + variable * cell.rows) +
                       point);
    };
    for (const ContactCells::SidePoints& own : sides_) {
      visit.points(message(name_, '/', own.side.patch, '_', side_name(own.side)),
                   {own.size, own.own, kernel_.variable_count},
                   [&](const Index3& at, int variable) -> double& {
                     const auto [cell, point] = own.find(at);
                     return place(cells_[cell], variable, point);
                   });
    }
    for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
      const double* own = &place(cells_[cell], 0, 0);
      const Index count = Index{cells_[cell].rows} * ContactKernel::width * kernel_.variable_count;
      touched(cell) = std::any_of(own, own + count, [](double value) { return value != 0.0; });
    }
    write_back(variables, variables_);
    write_back(touched, touched_);
  }

 private:
  using Totals = Total[ContactSums::count + 1];

  template <class T>
  Span<T> keep(const char* label, const std::vector<T>& values) {
    const auto array = std::make_shared<Array<T>>(upload(label, values));
    kept_.push_back(array);
    return *array;
  }

  Point displacement_of(const double* time_factors) const {
    Point moved{};
    for (const auto& motion : motions_) moved[motion.first] = *time_factors++;
    return moved;
  }

  ContactKernel at(const Field& displacement, const double* time_factors,
                   const Increment& increment) const {
    ContactKernel kernel = kernel_;
    kernel.in = displacement;
    std::copy_n(displacement_of(time_factors).begin(), 3, kernel.moved);
    kernel.per_step = 1 / increment.step;
    kernel.advances = increment.advances;
    return kernel;
  }

  void launch(ContactKernel kernel, const Totals& totals) const {
    const Index tasks = divide_up(static_cast<Index>(cells_.size()), kernel.per_task);
    const auto terms = executor_.terms_for(tasks, totals);
    std::copy_n(terms.begin(), +ContactSums::count, kernel.terms);
    kernel.depths = terms.back();
#if !DUALDYN_SEPARATE_MEMORY
    if (!executor_.teams()) {
      return executor_.for_each_task("dualdyn::contact", tasks, [&](Index task, int) {
        ContactKernel::Scratch scratch;
        kernel.run(SingleThread{}, task, scratch);
      });
    }
#endif
    executor_.run_teams<64, 4, sizeof(ContactKernel::Scratch)>("dualdyn::contact", tasks, kernel);
  }

  void collect(double scale, const Field& out) {
    collection_.scale = scale;
    collection_.out = out;
    executor_.run("dualdyn::contact_collect",
                  divide_up(static_cast<Index>(cells_.size()), collection_.per_task), collection_);
  }

  const Executor& executor_;
  std::string name_;  // in checkpoints
  std::size_t reaction_;
  std::vector<std::pair<int, TimeFactor>> motions_;  // by component
  std::vector<ContactCells::SidePoints> sides_;
  std::vector<ContactCell> cells_;

  ContactKernel kernel_{};
  ContactCollection collection_{};
  Array<double> variables_;
  Array<int> touched_;
  std::vector<std::shared_ptr<void>> kept_;  // the other arrays that the kernels borrow

  // At the last level that was read.
  Point last_force_{};
  Point last_moved_{};
  double friction_loss_ = 0.0;
};

}  // namespace

std::unique_ptr<Force> make_contact_force(const Executor& executor, const Domain& domain,
                                          const Model& model, std::size_t number) {
  return std::make_unique<ContactForce>(executor, domain, model, number);
}

}  // namespace dualdyn
