// What the operating system gives this process: cores, memory and signals.
#pragma once

#include <cstdint>
#include <string>

namespace handoff {

int available_cores();
/// The least limit on the process's control groups, of either version. `root` is for tests.
std::uint64_t control_group_memory(const std::string& root = "");
/// Three quarters of the machine's memory, or of that of the process's control group if it is less.
std::uint64_t default_memory_limit();
/// Gives freed memory back, so that it no longer counts as resident.
void release_free_memory();
/// Makes LLVM's containers throw std::bad_alloc like the standard ones, where they would abort.
void throw_on_refused_memory();

/// Makes a closed pipe and a file that is too large errors of the write, not the end of the
/// process.
void ignore_output_signals();
/// From now on Ctrl-C, SIGTERM and SIGXCPU wait for take_stop_signal(). Call it before starting
/// any thread.
void hold_stop_signals();
/// Whether one has arrived since the last call.
bool take_stop_signal();

} // namespace handoff
