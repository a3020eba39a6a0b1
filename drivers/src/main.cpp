#include <iostream>

#include <unistd.h>

#include "commands/command_line.hpp"

int main(int argc, char** argv) {
  return dualdyn::command_line({argv + 1, argv + argc}, std::cout, std::cerr,
                               isatty(STDERR_FILENO) != 0);
}
