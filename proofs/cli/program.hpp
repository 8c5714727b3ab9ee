// The whole of keyless-prove as one function, which both `main` and the tests call.
#pragma once

#include <istream>
#include <ostream>
#include <string>
#include <vector>

namespace keyless::proofs {

/// keyless-prove. Returns 0 if everything is proved, 1 if not, and 2 for bad usage, bad input or an
/// I/O error.
int run_program(std::vector<std::string> arguments, std::istream& in, std::ostream& out,
                std::ostream& err);

}  // namespace keyless::proofs
