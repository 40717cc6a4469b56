#pragma once

#include "core/experiment/job.h"
#include "core/results/results.h"

#include <map>

namespace crescendo {

/// Chooses among the candidates of a job, in rounds. The members of a sweep are all tried. A growth rate that
/// is to be tuned is a ladder of candidates, of which only some are tried: as for a step, the search widens
/// around the usual rate until the best lies inside, and then closes in.
class CandidateSearch {
public:
    explicit CandidateSearch(const Job& job);

    /// The candidates to tune next, once all of the last round have been reported; empty at the end.
    std::vector<std::size_t> nextRound() const;
    void report(std::size_t candidate, Tuning tuning) { tunings_[candidate] = std::move(tuning); }
    /// All trials, and the best of them.
    Tuning result() const;

private:
    /// Candidates by their rungs. One that is on no ladder is a ladder by itself.
    using Ladder = std::map<double, std::size_t>;

    std::vector<std::size_t> nextOn(const Ladder& ladder) const;

    std::vector<Ladder> ladders_;
    std::map<std::size_t, Tuning> tunings_;
};

} // namespace crescendo
