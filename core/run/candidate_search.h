#pragma once

#include "core/experiment/job.h"
#include "core/results/results.h"

#include <map>

namespace crescendo {

/// Chooses among the candidates of a job, in rounds. The members of a sweep are all tried. Tuned settings
/// span a grid, of which only some is tried. One setting at a time, the search widens around the best
/// candidate until that lies inside, and then closes in. It ends when no setting has anything left to try.
class CandidateSearch {
public:
    /// A `thrifty` search starts from the usual values alone, and goes in strides of three places, with none
    /// between.
    explicit CandidateSearch(const Job& job, bool thrifty = false);

    /// In a thrifty search: the step of the best candidate so far in that one's grid, if it has found a good
    /// one.
    std::optional<double> likelyStepOf(std::size_t candidate) const;

    /// The candidates to tune next, once all of the last round have been reported; empty at the end.
    std::vector<std::size_t> nextRound() const;
    void report(std::size_t candidate, Tuning tuning) { tunings_[candidate] = std::move(tuning); }

    /// All trials, and the best of them.
    Tuning result() const;

private:
    using Position = std::vector<int>;
    /// Candidates by their positions. One that has no tuned settings is a grid by itself.
    using Grid = std::map<Position, std::size_t>;

    std::optional<Position> bestIn(const Grid& grid) const;
    std::vector<std::size_t> nextAlong(const Grid& grid, const Position& centre, std::size_t setting) const;
    std::vector<std::size_t> nextIn(const Grid& grid) const;

    bool thrifty_;
    std::vector<Grid> grids_;
    std::map<std::size_t, Tuning> tunings_;
};

} // namespace crescendo
