#pragma once

// The installed path of the solver's interface, which the folders below this one build on.
#include "core/methods/interface/solver.h"
