#include "runtime/kokkos_scope.hpp"

#include <dualdyn/error.hpp>
#include <dualdyn/field.hpp>

#include "message.hpp"
#include "runtime/kokkos_compatibility.hpp"
#include "runtime/simd.hpp"

namespace dualdyn {

KokkosScope::KokkosScope(int threads, std::vector<std::string> options) {
  // Both spellings of the number of threads work with every version.
  for (std::string& option : options) {
    for (const std::string prefix : {"--kokkos-threads=", "--kokkos-num-threads="}) {
      if (option.rfind(prefix, 0) == 0) option.replace(0, prefix.size(), kokkos_threads_option);
    }
  }
  // Kokkos 3 prints its advice on binding threads to the standard output.
  options.insert(options.begin(), {"dualdyn", "--kokkos-disable-warnings"});
  if (threads > 0) options.push_back(message(kokkos_threads_option, threads));
  std::vector<char*> arguments;
  arguments.reserve(options.size() + 1);
  for (std::string& option : options) arguments.push_back(option.data());
  int count = static_cast<int>(arguments.size());
  arguments.push_back(nullptr);
  try {
    Kokkos::initialize(count, arguments.data());
  } catch (const std::exception& error) {
    const std::string text = error.what();
    throw InputError("Kokkos did not start; check the --kokkos-* options. It says: " +
                     text.substr(0, text.find('\n')));
  }
}

KokkosScope::~KokkosScope() {
  Kokkos::finalize();
}

bool kokkos_is_running() {
  return Kokkos::is_initialized();
}

std::string backend_name() {
  return ExecutionSpace::name();
}

std::string lane_instructions() {
  return DUALDYN_SEPARATE_MEMORY != 0 ? "none" : simd_name;
}

std::string kokkos_version() {
  return message(KOKKOS_VERSION / 10000, ".", KOKKOS_VERSION / 100 % 100, ".",
                 KOKKOS_VERSION % 100);
}

}  // namespace dualdyn
