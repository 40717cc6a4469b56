#include "core/run/candidate_search.h"

#include "core/run/grid_search.h"

namespace crescendo {

CandidateSearch::CandidateSearch(const Job& job) {
    for (std::size_t c = 0; c < job.candidates.size(); ++c) {
        const std::optional<int> rung = c < job.rungs.size() ? job.rungs[c] : std::nullopt;
        const bool climbsOn = rung && c > 0 && job.rungs[c - 1] && *job.rungs[c - 1] < *rung;
        if (!climbsOn) {
            ladders_.emplace_back();
        }
        ladders_.back()[rung.value_or(0)] = c;
    }
}

std::vector<std::size_t> CandidateSearch::nextOn(const Ladder& ladder) const {
    Vector tried;
    std::vector<Tuning::Trial> bests;
    for (const auto& [rung, candidate] : ladder) {
        if (const auto found = tunings_.find(candidate); found != tunings_.end()) {
            tried.push_back(rung);
            bests.push_back(found->second.best);
        }
    }
    const GridSearch search{.stride = 2, .lowest = ladder.begin()->first, .highest = ladder.rbegin()->first};
    std::vector<std::size_t> next;
    for (const double rung :
         tried.empty() ? Vector{-4, -2, 0, 2, 4} : search.next(tried, Tuning::bestOf(bests))) {
        if (const auto found = ladder.find(rung); found != ladder.end()) {
            next.push_back(found->second);
        }
    }
    return next;
}

std::vector<std::size_t> CandidateSearch::nextRound() const {
    std::vector<std::size_t> round;
    for (const Ladder& ladder : ladders_) {
        std::ranges::copy(nextOn(ladder), std::back_inserter(round));
    }
    return round;
}

Tuning CandidateSearch::result() const {
    const Tuning& first = tunings_.begin()->second;
    Tuning merged{.onTestRows = first.onTestRows, .seeds = first.seeds, .forTarget = first.forTarget};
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
