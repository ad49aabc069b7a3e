// LLVM waits with a time limit by taking over SIGALRM, which a library with threads cannot do.
#include "frontend/c/subprocess.h"

#include "support/failure.h"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/Support/Errno.h>
#include <llvm/Support/Program.h>

#include <csignal>
#include <sys/wait.h>
#include <thread>

namespace handoff::c {

llvm::Expected<int> run_program(llvm::ArrayRef<llvm::StringRef> arguments, llvm::StringRef output,
                                llvm::StringRef errors, std::chrono::seconds patience,
                                const std::function<void()>& poll) {
  std::string problem;
  bool has_failed = false;
  const pid_t child =
      llvm::sys::ExecuteNoWait(arguments.front(), arguments, {},
                               {llvm::StringRef(), output, errors}, 0, &problem, &has_failed)
          .Pid;
  if (has_failed) return failure(problem);

  auto end_child = llvm::make_scope_exit([child] {
    kill(child, SIGKILL);
    llvm::sys::RetryAfterSignal(-1, waitpid, child, nullptr, 0);
  });
  const auto deadline = std::chrono::steady_clock::now() + patience;
  int status = 0;
  pid_t ended = 0;
  while ((ended = waitpid(child, &status, WNOHANG)) == 0) {
    if (poll) poll();
    if (std::chrono::steady_clock::now() > deadline)
      return failure("it ran for longer than the limit of " + std::to_string(patience.count()) +
                     " seconds");
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  end_child.release();
  if (ended < 0) return failure(llvm::sys::StrError());
  if (WIFSIGNALED(status))
    return failure("it was ended by signal " + std::to_string(WTERMSIG(status)));
  return WEXITSTATUS(status);
}

} // namespace handoff::c
