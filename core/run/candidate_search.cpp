#include "core/run/candidate_search.h"

#include "core/run/grid_search.h"

namespace crescendo {

CandidateSearch::CandidateSearch(const Job& job) {
    std::optional<int> previous;
    for (std::size_t c = 0; c < job.candidates.size(); ++c) {
        const std::optional<int> doublings = job.candidates[c].doublings;
        const bool continuesSeries = previous && doublings > previous;
        if (!continuesSeries) {
            series_.emplace_back();
        }
        series_.back()[doublings.value_or(0)] = c;
        previous = doublings;
    }
}

std::vector<std::size_t> CandidateSearch::nextIn(const Series& series) const {
    Vector tried;
    std::vector<Tuning::Trial> bests;
    for (const auto& [doublings, candidate] : series) {
        if (const auto found = tunings_.find(candidate); found != tunings_.end()) {
            tried.push_back(doublings);
            bests.push_back(found->second.best);
        }
    }
    const GridSearch search{.stride = 2, .lowest = series.begin()->first, .highest = series.rbegin()->first};
    std::vector<std::size_t> next;
    for (const double doublings :
         tried.empty() ? Vector{-4, -2, 0, 2, 4} : search.next(tried, Tuning::bestOf(bests))) {
        if (const auto found = series.find(doublings); found != series.end()) {
            next.push_back(found->second);
        }
    }
    return next;
}

std::vector<std::size_t> CandidateSearch::nextRound() const {
    std::vector<std::size_t> round;
    for (const Series& series : series_) {
        std::ranges::copy(nextIn(series), std::back_inserter(round));
    }
    return round;
}

Tuning CandidateSearch::result() const {
    const Tuning& first = tunings_.begin()->second;
    Tuning merged{.onTestRows = first.onTestRows,
                  .seeds = first.seeds,
                  .forTarget = first.forTarget,
                  .byIterations = first.byIterations};
    std::vector<Tuning::Trial> bests;
    for (const auto& [candidate, tuning] : tunings_) {
        for (const Tuning::Trial& trial : tuning.trials) {
            merged.trials.emplace_back(trial).candidate = candidate;
        }
        bests.emplace_back(tuning.best).candidate = candidate;
        merged.gradients += tuning.gradients;
        merged.seconds += tuning.seconds;
        merged.reused = merged.reused || tuning.reused;
    }
    merged.best = bests[Tuning::bestOf(bests)];
    return merged;
}

} // namespace crescendo
