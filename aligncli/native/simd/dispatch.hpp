#pragma once

#include <vector>

#include "simd/kernels.hpp"

namespace align {

// The instruction sets that this processor runs, the widest first.
std::vector<const InstructionSet*> instruction_sets();

}  // namespace align
