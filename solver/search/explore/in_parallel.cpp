#include "solver/search/explore/in_parallel.h"

#include <atomic>
#include <future>
#include <vector>

namespace handoff::search {

void in_parallel(std::size_t jobs, std::size_t pieces,
                 llvm::function_ref<void(std::size_t job, std::size_t piece)> work) {
  std::atomic<std::size_t> taken = 0;
  const auto run = [&](std::size_t job) {
    for (std::size_t piece = taken++; piece < pieces; piece = taken++) work(job, piece);
  };
  std::vector<std::future<void>> helpers;
  for (std::size_t job = 1; job < std::min(jobs, pieces); ++job)
    helpers.push_back(std::async(std::launch::async, run, job));
  run(0);
  for (std::future<void>& helper : helpers) helper.get();
}

} // namespace handoff::search
