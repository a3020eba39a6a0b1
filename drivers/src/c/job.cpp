#include <algorithm>
#include <memory>
#include <sstream>

#include "c/job_handle.hpp"

#if DUALDYN_JOBS
#include "api/embedding.hpp"
#include "jobs/job.hpp"
#include "jobs/solution.hpp"
#include "output/short_summary.hpp"
#endif

using namespace dualdyn;
using namespace dualdyn::c;

#if DUALDYN_JOBS

struct dualdyn::c::Outcome {
  std::string summary;
  std::string text;
  std::shared_ptr<Solution> solution{new Solution, dispose<Solution>};
};

namespace {

/// Passes each line of a job's log on, without its label.
class LogLines final : public std::stringbuf {
 public:
  using Listener = std::function<void(int kind, const std::string& text)>;

  explicit LogLines(Listener listener) : listener_(std::move(listener)) {}

  int sync() override {
    std::string text = str();
    for (std::size_t end = 0; (end = text.find('\n')) != std::string::npos;
         text.erase(0, end + 1)) {
      const std::size_t colon = text.find(": ");
      const std::size_t start = colon < end ? colon + 2 : 0;
      listener_(text.rfind("warning", 0) == 0 ? DUALDYN_WARNING : DUALDYN_NOTE,
                text.substr(start, end - start));
    }
    str("");
    sputn(text.data(), static_cast<std::streamsize>(text.size()));
    return 0;
  }

 private:
  Listener listener_;
};

Job job_of(const dualdyn_job& own) {
  const Execution execution = execution_of({std::nullopt, own.communicator});
  return {own.file,       own.text,    own.overrides, {own.displacement, own.velocity},
          own.output,     own.restart, own.overwrite, own.count,
          execution.ranks};
}

void execute(dualdyn_job& own, const char* command, dualdyn_listener listener, void* context) {
  const Names<JobKind> kinds{
      {"run", &run_job}, {"check", &check_job}, {"modes", &modes_job}, {"static", &static_job}};
  const JobKind kind = look_up("the command", command, kinds);
  const Job job = job_of(own);
  require_kokkos();
  own.outcome = std::make_shared<Outcome>();
  const auto tell = [&](int what, const std::string& text, double done) {
    return listener != nullptr && listener(what, text.c_str(), done, context) != 0;
  };
  const auto watcher = std::make_shared<Watcher>(
      [&](const std::string& line, double done) { return tell(DUALDYN_PROGRESS, line, done); });
  LogLines lines([&](int what, const std::string& text) {
    if (tell(what, text, -1.0)) watcher->stop();
  });
  std::ostream log(job.ranks->leads() ? &lines : nullptr);
  log.setf(std::ios::unitbuf);
  Report report = new_report();
  const auto finish = [&] {
    watcher->release();
    own.outcome->summary = to_json(report);
  };
  try {
    job.ranks->together([&] { kind(job, {log, false, watcher}, report, *own.outcome->solution); });
  } catch (const std::exception& error) {
    report_failure(error.what(), report);
    own.outcome = std::make_shared<Outcome>();
    finish();
    if (watcher->stops()) throw CallbackFailure("the listener has stopped the job");
    throw;
  }
  finish();
  own.outcome->text = short_summary(report);
  if (report["status"] == "stopped") throw CallbackFailure("the listener has stopped the run");
}

Solution& solution_of(const dualdyn_job* job) {
  if (!given(job, "the job")->outcome) throw InputError("the job has not been executed");
  return *job->outcome->solution;
}

/// Calls action(solution) on all its ranks together.
template <class Action>
int use_solution(dualdyn_job* job, dualdyn_error* error, const Action& action) {
  return guarded(error, [&] {
    Solution& solution = solution_of(job);
    require_kokkos();
    solution.system().ranks().together([&] { action(solution); });
  });
}

}  // namespace

int dualdyn_job_execute(dualdyn_job* job, const char* command, dualdyn_listener listener,
                        void* context, dualdyn_error* error) {
  return guarded(error, [&] { execute(*given(job, "the job"), command, listener, context); });
}

const char* dualdyn_job_summary(const dualdyn_job* job) {
  return job != nullptr && job->outcome ? job->outcome->summary.c_str() : nullptr;
}

const char* dualdyn_job_text(const dualdyn_job* job) {
  return job != nullptr && job->outcome ? job->outcome->text.c_str() : nullptr;
}

int dualdyn_job_get(const dualdyn_job* job, const char* key, double* value, dualdyn_error* error) {
  return guarded(error, [&] {
    Solution& solution = solution_of(job);
    const std::string name = given(key, "the key");
    *given(value, "the place for the value") =
        static_cast<double>(name == "states"       ? solution.state_count()
                            : name == "field_size" ? solution.system().algebra().size()
                                                   : solution.width(name));
  });
}

int dualdyn_job_evaluate(dualdyn_job* job, const char* quantity, int state, int64_t count,
                         const double* points, int strict, int64_t size, double* values,
                         dualdyn_error* error) {
  return use_solution(job, error, [&](Solution& solution) {
    check_size("the array of values", size,
               std::max<int64_t>(count, 0) * solution.width(given(quantity, "the quantity")));
    if (size == 0) return;
    std::vector<Point> positions(count);
    for (int64_t i = 0; i < count; ++i)
      std::copy_n(given(points, "the array of points") + 3 * i, 3, positions[i].begin());
    std::copy_n(solution.evaluate(quantity, state, positions, strict != 0).begin(), size,
                given(values, "the array of values"));
  });
}

int dualdyn_job_coefficients(dualdyn_job* job, const char* quantity, int state, int64_t size,
                             double* values, dualdyn_error* error) {
  return use_solution(job, error, [&](Solution& solution) {
    if (!solution.system().ranks().alone())
      throw InputError("the spline coefficients of a job need one rank; evaluate it at points");
    check_size("the field", size, solution.system().algebra().size());
    std::copy_n(to_host(solution.field(given(quantity, "the quantity"), state)).data(), size,
                given(values, "the array of values"));
  });
}

int dualdyn_job_write_frame(dualdyn_job* job, int state, const char* folder, dualdyn_error* error) {
  return use_solution(job, error, [&](Solution& solution) {
    const std::filesystem::path path = given(folder, "the folder");
    if (solution.system().ranks().leads() && std::filesystem::exists(path / "fields.pvd"))
      throw InputError(path.string() + " has frames already; choose another folder");
    solution.system().ranks().check_failures();
    solution.write_frame(path, state);
  });
}

#else

namespace {

int refuse_jobs(dualdyn_error* error) {
  return guarded(error, [] {
    throw InputError("this build executes no jobs; build it with DUALDYN_BUILD_DRIVERS=ON");
  });
}

}  // namespace

// NOLINTBEGIN(readability-named-parameter)
int dualdyn_job_execute(dualdyn_job*, const char*, dualdyn_listener, void*, dualdyn_error* error) {
  return refuse_jobs(error);
}
const char* dualdyn_job_summary(const dualdyn_job*) {
  return nullptr;
}
const char* dualdyn_job_text(const dualdyn_job*) {
  return nullptr;
}
int dualdyn_job_get(const dualdyn_job*, const char*, double*, dualdyn_error* error) {
  return refuse_jobs(error);
}
int dualdyn_job_evaluate(dualdyn_job*, const char*, int, int64_t, const double*, int, int64_t,
                         double*, dualdyn_error* error) {
  return refuse_jobs(error);
}
int dualdyn_job_coefficients(dualdyn_job*, const char*, int, int64_t, double*,
                             dualdyn_error* error) {
  return refuse_jobs(error);
}
int dualdyn_job_write_frame(dualdyn_job*, int, const char*, dualdyn_error* error) {
  return refuse_jobs(error);
}
// NOLINTEND(readability-named-parameter)

#endif
