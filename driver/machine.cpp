// Linux's answers. Signals are polled for, so no handler and no global is needed.
#include "driver/machine.h"

#include <fmt/core.h>
#include <llvm/ADT/StringRef.h>
#include <llvm/Support/ErrorHandling.h>
#include <llvm/Support/Threading.h>

#include <algorithm>
#include <csignal>
#include <fstream>
#include <malloc.h>
#include <unistd.h>

namespace handoff {
namespace {

sigset_t stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGXCPU}) sigaddset(&signals, signal);
  return signals;
}

} // namespace

// Any group above the process's own may set the limit, as Slurm's and systemd's do.
std::uint64_t control_group_memory(const std::string& root) {
  std::uint64_t least = UINT64_MAX;
  const auto obey = [&](const std::string& mount, std::string group, const std::string& file) {
    for (group += '/'; group.find('/') != std::string::npos;) {
      group.resize(group.rfind('/'));
      std::ifstream stream(fmt::format("{}/sys/fs/cgroup{}{}/{}", root, mount, group, file));
      if (std::uint64_t limit = 0; stream >> limit) least = std::min(least, limit);
    }
  };
  std::string unified;
  std::string of_memory;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const auto [controllers, group] = llvm::StringRef(line).split(':').second.split(':');
    if (controllers.empty()) unified = group;
    if (("," + controllers.str() + ",").find(",memory,") != std::string::npos) of_memory = group;
  }
  obey("", unified, "memory.max");
  obey("/memory", of_memory, "memory.limit_in_bytes");
  return least;
}

int available_cores() { return int(llvm::hardware_concurrency().compute_thread_count()); }

std::uint64_t default_memory_limit() {
  const auto physical = std::uint64_t(sysconf(_SC_PHYS_PAGES)) * std::uint64_t(getpagesize());
  return std::min(physical, control_group_memory()) / 4 * 3;
}

void release_free_memory() { malloc_trim(0); }

void throw_on_refused_memory() {
  llvm::install_bad_alloc_error_handler([](void*, const char*, bool) { throw std::bad_alloc(); });
}

void ignore_output_signals() {
  for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_IGN);
}

void hold_stop_signals() {
  const sigset_t signals = stop_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

bool take_stop_signal() {
  const sigset_t signals = stop_signals();
  const timespec at_once{};
  return sigtimedwait(&signals, nullptr, &at_once) > 0;
}

} // namespace handoff
