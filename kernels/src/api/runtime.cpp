#include <dualdyn/runtime.hpp>

#include <cstdlib>
#include <utility>

#include "api/embedding.hpp"
#include "message.hpp"
#include "runtime/kokkos_compatibility.hpp"

namespace dualdyn {
namespace {

void start_kokkos(int threads, std::vector<std::string> options) {
  static bool has_started = false;
  if (kokkos_has_ended_for_good(has_started))
    throw InputError("Kokkos has ended, and cannot start again in this process");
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
    has_started = true;
  } catch (const std::exception& error) {
    const std::string text = error.what();
    throw InputError(message("Kokkos did not start; check ",
                             separate_memory ? "the GPU, its driver and " : "",
                             "the --kokkos-* options. It says: ", text.substr(0, text.find('\n'))));
  }
}

void end_kokkos() {
  if (Kokkos::is_initialized() && kokkos_serves_this_thread()) Kokkos::finalize();
}

}  // namespace

Runtime::Runtime(int threads, std::vector<std::string> options)
    : started_(!Kokkos::is_initialized()) {
  if (threads < 0) throw InputError(message("cannot run on ", threads, " threads"));
  if (started_) start_kokkos(threads, std::move(options));
}

Runtime::~Runtime() {
  if (started_) end_kokkos();
}

void provide_kokkos() {
  if (Kokkos::is_initialized()) return require_kokkos();
  start_kokkos(0, {});
  std::atexit(end_kokkos);
}

void require_kokkos() {
  if (!Kokkos::is_initialized())
    throw InputError("Kokkos has ended, so this object can only be destroyed");
  if (!kokkos_serves_this_thread())
    throw InputError("with Kokkos 3, only the thread that has started it can use dualdyn");
}

}  // namespace dualdyn
