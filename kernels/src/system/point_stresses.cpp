#include "system/point_stresses.hpp"

#include "system/probe_stresses.hpp"
#include "system/shell_probes.hpp"

namespace dualdyn {

std::unique_ptr<Force> make_stress_reader(const std::vector<Probe>& probes, const System& system) {
  return (system.domain().is_shell() ? make_shell_probes : make_probe_stresses)(probes, system);
}

Sample stresses_at(const std::vector<Probe>& probes, const System& system,
                   const Field& displacement, double step) {
  Sample sample;
  if (probes.empty()) return sample;
  const std::unique_ptr<Force> reader = make_stress_reader(probes, system);
  const Executor& executor = system.algebra().executor();
  const Index count = reader->traits().sums;
  const Field sums = FieldAlgebra(executor, count, 1).allocate("dualdyn::stress_sums");
  const Field none;
  reader->add({0.0, step, displacement, none}, nullptr, 0.0, none,
              {{}, {}, nullptr, none, sums.data()});
  std::vector<double> on_host(count);
  executor.fetch(sums.data(), count, on_host.data());
  system.ranks().sum(on_host.data(), count);
  reader->read({true, step, step, true, nullptr, &sample}, on_host.data());
  return sample;
}

}  // namespace dualdyn
