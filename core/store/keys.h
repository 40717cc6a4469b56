#pragma once

#include "core/data/dataset.h"
#include "core/experiment/job.h"

namespace crescendo {

// The keys of the store. A key must have everything that a result depends on. So each function here takes its
// argument apart into all its fields by a structured binding, and says of each whether it counts: a new field
// does not compile until someone has decided.

std::string keyOf(const Dataset& data);

/// What decides a tuning besides its job.
struct TuningSearch {
    std::size_t seeds = 1;
    std::optional<double> likelyStep;
    int effort = 0; ///< The number of a TuningEffort; 0 is the full one.
};

std::string tuningKey(const Job& job, std::size_t candidate, const TuningSearch& search);

/// One repeat of a candidate: a key for each of the `steps` that replace its own, or else one key.
std::vector<std::string> runKeys(const Job& job, std::size_t candidate, std::size_t repeat,
                                 const Vector& steps);

} // namespace crescendo
