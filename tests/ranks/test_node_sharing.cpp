// How processes share a node: its launcher, its CPUs and its memory.
#include <algorithm>
#include <atomic>
#include <filesystem>
#include <thread>

#include "process/memory_check.hpp"
#include "programs/child_process.hpp"
#include "programs/cpu_set.hpp"
#include "runtime/task_loop.hpp"
#include "support/cases.hpp"
#include "support/checks.hpp"

namespace dualdyn::test {
namespace {

/// One copy of the program with these variables. Its report is what it prints.
ChildResult start_copy(const Workspace& here, const std::vector<std::string>& variables) {
  std::vector<std::string> words{"sh", "-c", "env \"$@\" 2>&1", "sh"};
  words.insert(words.end(), variables.begin(), variables.end());
  words.insert(words.end(), {DUALDYN_PROGRAM, "run", here.write("case.toml", cube_case).string(),
                             "--output", here.path("out").string()});
  return run_child(words).value();
}

}  // namespace

TEST_CASE("copies that a launcher has not joined into one job refuse to run" * slow) {
  const Workspace here;
  for (const std::vector<std::string>& variables : std::vector<std::vector<std::string>>{
           {"SLURM_STEP_NUM_TASKS=4", "SLURM_PROCID=0", "SLURM_NTASKS=4"},
           {"SLURM_STEP_NUM_TASKS=4", "SLURM_PROCID=3"},
           {"MPI_LOCALNRANKS=2"},
           {"PALS_RANKID=1"}}) {
    const ChildResult result = start_copy(here, variables);
    CHECK(result.code == 2);
    check_contains(result.output, "a launcher has started several copies (" + variables[0]);
    CHECK(!std::filesystem::exists(here.path("out")));
  }
}

TEST_CASE("a batch job, a step of one task and copies that are meant to be apart run") {
  for (const std::vector<std::string>& variables : std::vector<std::vector<std::string>>{
           {"SLURM_NTASKS=4", "SLURM_PROCID=0"},
           {"SLURM_STEP_NUM_TASKS=1"},
           {"SLURM_STEP_NUM_TASKS=1", "SLURM_JOBID=7", "SLURM_STEP_ID=0", "SLURM_NODELIST=a",
            "PMI_RANK=0", "PMI_SIZE=1"},
           {"SLURM_STEP_NUM_TASKS=4", "DUALDYN_ALONE=1"}}) {
    const ChildResult result = start_copy(Workspace(), variables);
    CHECK_MESSAGE(result.code == 0, result.output);
  }
}

TEST_CASE("ranks divide the CPUs that they share, and not those of the node") {
  const std::vector<int> job{16, 17, 18, 19, 20, 21, 22, 23};
  const auto users_of_job = [&](int ranks) {
    std::vector<int> users(128);
    for (const int cpu : job) users[cpu] = ranks;
    return users;
  };
  CHECK(fair_threads(job, users_of_job(1)) == 8);
  CHECK(fair_threads(job, users_of_job(3)) == 2);
  CHECK(fair_threads(job, users_of_job(8)) == 1);
  CHECK(fair_threads(job, users_of_job(20)) == 1);
  CHECK(fair_threads({0, 1, 2, 3, 4, 5}, {3, 3, 3, 3, 3, 3}) == 2);
  CHECK(fair_threads({0, 1, 2, 3}, {1, 1, 2, 2, 1, 1}) == 3);
}

TEST_CASE("the memory check counts the GPU and the host apart") {
  const Communicator alone;
  const DeviceMemory card{16e9, 4};
  CHECK(!memory_shortfall({15e9, 40e9}, alone, 64e9, card));
  CHECK(memory_shortfall({17e9}, alone, 64e9, card) ==
        "about 17 GB of memory on the GPU, but 16 GB are available");
  CHECK(memory_shortfall({15e9, 50e9}, alone, 64e9, card) ==
        "about 65 GB of memory, but 64 GB are available");
  CHECK(!memory_shortfall({17e9}, alone, 64e9, std::nullopt));
}

TEST_CASE("a thread takes its own tasks from the front, and helpers take them from the back") {
  TaskShare share{};
  share.assign(5, 9);
  CHECK(share.take(true) == 5);
  CHECK(share.take(false) == 8);
  CHECK(share.take(true) == 6);
  CHECK(share.take(false) == 7);
  CHECK(share.take(true) < 0);
  CHECK(share.take(false) < 0);
}

TEST_CASE("each task runs once, and its thread's first task is that of its own share") {
  const Kokkos::DefaultHostExecutionSpace host;
  const int workers = host.concurrency();
  const Index count = Index{100} * workers;
  std::vector<std::atomic<int>> runs(count);
  std::vector<Index> first(workers, -1);
  std::atomic<int> started = 0;
  const auto body = [&](Index task, int worker) {
    ++runs[task];
    if (first[worker] >= 0) return;
    first[worker] = task;
    ++started;
    while (started < workers) std::this_thread::yield();  // so that nobody helps too early
  };
  run_task_loop(host, "test::tasks", count, body);
  for (int worker = 0; worker < workers; ++worker) CHECK(first[worker] == Index{100} * worker);
  CHECK(
      std::all_of(runs.begin(), runs.end(), [](const std::atomic<int>& own) { return own == 1; }));
}

}  // namespace dualdyn::test
