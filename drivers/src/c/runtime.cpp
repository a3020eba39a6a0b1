#include <dualdyn/runtime.hpp>

#include "c/arguments.hpp"

using namespace dualdyn::c;

struct dualdyn_runtime {  // NOLINT(readability-identifier-naming): dualdyn.h names it
  dualdyn::Runtime runtime;
};

void dualdyn_version(char* text, int64_t size) {
  copy_text("", text, size);
  guarded(nullptr, [&] { copy_text(dualdyn::version().c_str(), text, size); });
}

int dualdyn_runtime_create(int threads, dualdyn_runtime** runtime, dualdyn_error* error) {
  return create(runtime, error, [&] { return new dualdyn_runtime{dualdyn::Runtime(threads)}; });
}

void dualdyn_runtime_destroy(dualdyn_runtime* runtime) {
  delete runtime;
}
