#include <csignal>
#include <iostream>

#include <unistd.h>

#include <dualdyn/error.hpp>

#include "commands/command_line.hpp"
#include "commands/mpi_session.hpp"

int main(int argc, char** argv) try {
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on the size of files is then an error like a full disk
  const dualdyn::MpiSession mpi;
  return dualdyn::command_line({argv + 1, argv + argc}, std::cout, std::cerr,
                               isatty(STDERR_FILENO) != 0, mpi.world());
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return dynamic_cast<const dualdyn::InputError*>(&error) != nullptr ? 2 : 4;
}
