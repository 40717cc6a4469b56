#pragma once

#include "core/data/dataset.h"
#include "core/experiment/cases.h"
#include "core/experiment/caution.h"
#include "core/problems/problem.h"

namespace crescendo {

/// Whatever the experiment says itself is taken as meant.
Advice adviceOn(const CaseSpec& spec, const Dataset& data, const Problem::Definition& problem);

} // namespace crescendo
