// A guess at where a good alignment runs, from words that two sequences share. Any alignment
// found there is a lower bound on the optimum; a poor guess costs time, never exactness.
#pragma once

#include <optional>

#include "corridor.hpp"

namespace align {

// Nothing if the sequences share too little for a corridor to save work.
std::optional<Corridor> anchored_corridor(Sequence a, Sequence b, Ends ends);

}  // namespace align
