#include <iostream>

#include <csignal>

#include <unistd.h>

#include "commands/command_line.hpp"

int main(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on the size of files is then an error like a full disk
  return dualdyn::command_line({argv + 1, argv + argc}, std::cout, std::cerr,
                               isatty(STDERR_FILENO) != 0);
}
