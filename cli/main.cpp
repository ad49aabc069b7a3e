// The `handoff` program.
#include "cli/command.h"

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + std::min(argc, 1), argv + argc);
  return int(handoff::run_command_line(arguments));
}
