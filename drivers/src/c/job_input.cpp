#include <algorithm>
#include <memory>

#include "c/handles.hpp"
#include "c/job_handle.hpp"
#include "message.hpp"
#if DUALDYN_CASE_FILES
#include "case/case_file.hpp"
#endif

using namespace dualdyn;
using namespace dualdyn::c;

namespace {

template <class Change>
int change_job(dualdyn_job* job, dualdyn_error* error, const Change& apply) {
  return guarded(error, [&] { apply(*given(job, "the job")); });
}

std::shared_ptr<const BulkField>& initial_field(dualdyn_job& job, const char* name) {
  const Names<std::shared_ptr<const BulkField>*> fields{{"displacement", &job.displacement},
                                                        {"velocity", &job.velocity}};
  return *look_up("the initial field", name, fields);
}

dualdyn_model* model_of([[maybe_unused]] const dualdyn_job& job) {
#if DUALDYN_CASE_FILES
  Case input = read_case(job.file, job.overrides, {job.displacement, job.velocity}, job.text);
  auto own = std::make_unique<dualdyn_model>();
  own->model = std::move(input.model);
  own->stepping = input.stepping;
  own->stepping.reaction_moments = false;
  own->steps = input.steps;
  own->communicator = job.communicator;
  own->notes = input.notes;
  own->notes.insert(own->notes.end(), input.warnings.begin(), input.warnings.end());
  own->notes.insert(own->notes.end(), input.run_warnings.begin(), input.run_warnings.end());
  own->preset = input.preset;
  for (const auto& place : input.origin.places) own->given_keys.insert(place.first);
  own->locate = [origin = input.origin](const InputError& found) { return origin.locate(found); };
  return own.release();
#else
  throw InputError("this build reads no case files; build it with DUALDYN_CASE_FILES=ON");
#endif
}

}  // namespace

int dualdyn_job_create(const char* path, const char* text, dualdyn_job** job,
                       dualdyn_error* error) {
  return create(job, error, [&] {
    if (text == nullptr) return new dualdyn_job{given(path, "the path")};
    return new dualdyn_job{path != nullptr ? path : "case", text};
  });
}

void dualdyn_job_destroy(dualdyn_job* job) {
  delete job;
}

int dualdyn_job_override(dualdyn_job* job, const char* assignment, dualdyn_error* error) {
  return change_job(job, error, [&](dualdyn_job& own) {
    own.overrides.emplace_back(given(assignment, "the override"));
  });
}

int dualdyn_job_set_option(dualdyn_job* job, const char* key, const char* value,
                           dualdyn_error* error) {
  return change_job(job, error, [&](dualdyn_job& own) {
    const std::string text = given(value, "the value");
    const auto set_count = [&] {
      const bool is_whole = !text.empty() && text.size() <= 7 &&
                            text.find_first_not_of("0123456789") == std::string::npos;
      if (!is_whole || std::stol(text) < 1 || std::stol(text) > 1'000'000)
        throw InputError("count must be a whole number from 1 to 1000000, not " + text);
      own.count = std::stol(text);
    };
    const Names<std::function<void()>> setters{
        {"output", [&] { own.output = text; }},
        {"restart", [&] { own.restart = text; }},
        {"overwrite",
         [&] {
           own.overwrite = look_up(key, value, Names<bool>{{"false", false}, {"true", true}});
         }},
        {"count", set_count}};
    look_up("the option", key, setters)();
  });
}

int dualdyn_job_set_communicator(dualdyn_job* job, int communicator, dualdyn_error* error) {
  return change_job(job, error, [&](dualdyn_job& own) { own.communicator = communicator; });
}

int dualdyn_job_set_initial(dualdyn_job* job, const char* name, dualdyn_bulk_function function,
                            void* context, dualdyn_error* error) {
  return change_job(job, error, [&](dualdyn_job& own) {
    given(function, "the function");
    BulkField field;
    field.at_points = [=](const std::vector<Point>& positions, int components, double* values) {
      check_callback("the initial field",
                     function(static_cast<int64_t>(positions.size()), positions[0].data(),
                              components, values, context));
    };
    initial_field(own, name) = std::make_shared<const BulkField>(field);
  });
}

int dualdyn_job_set_coefficients(dualdyn_job* job, const char* name, int64_t size,
                                 const double* coefficients, dualdyn_error* error) {
  return change_job(job, error, [&](dualdyn_job& own) {
    if (size < 1) throw InputError(message("a field cannot have ", size, " coefficients"));
    given(coefficients, "the array of coefficients");
    initial_field(own, name) =
        std::make_shared<const BulkField>(BulkField{{}, {coefficients, coefficients + size}});
  });
}

int dualdyn_model_from_job(const dualdyn_job* job, dualdyn_model** model, dualdyn_error* error) {
  return create(model, error, [&] { return model_of(*given(job, "the job")); });
}

int dualdyn_model_read_case(const char* path, const char* const* overrides, int count,
                            dualdyn_model** model, dualdyn_error* error) {
  return create(model, error, [&] {
    dualdyn_job job{given(path, "the path")};
    for (int i = 0; i < count; ++i)
      job.overrides.emplace_back(
          given(given(overrides, "the array of overrides")[i], "an override"));
    return model_of(job);
  });
}
