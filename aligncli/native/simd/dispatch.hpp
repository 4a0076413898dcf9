#pragma once

#include <vector>

#include "simd/kernels.hpp"

namespace align {

// Returns the instruction sets that this processor supports, the widest first.
std::vector<const InstructionSet*> instruction_sets();

}  // namespace align
