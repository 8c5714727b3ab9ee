#include <iostream>

#include "cli/program.hpp"

int main(int argc, char** argv) {
  return keyless::proofs::run_program({argv + 1, argv + argc}, std::cin, std::cout, std::cerr);
}
