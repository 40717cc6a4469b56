#pragma once

#include "core/experiment/job.h"
#include "core/results/results.h"

#include <map>

namespace crescendo {

/// Chooses among the candidates of a job, in rounds. The members of a sweep are all tried. A growth rate that
/// is to be tuned is a series of candidates, of which only some are tried: as for a step, the search widens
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
    /// Candidates by their Member::doublings. One whose growth is not tuned is a series by itself.
    using Series = std::map<double, std::size_t>;

    std::vector<std::size_t> nextIn(const Series& series) const;

    std::vector<Series> series_;
    std::map<std::size_t, Tuning> tunings_;
};

} // namespace crescendo
