#include "core/run/candidate_search.h"

#include "core/run/grid_search.h"

namespace crescendo {

CandidateSearch::CandidateSearch(const Job& job, bool thrifty) : thrifty_(thrifty) {
    Position previous;
    for (std::size_t c = 0; c < job.candidates.size(); ++c) {
        const Position& position = job.candidates[c].position;
        const bool continuesGrid = position.size() == previous.size() && position > previous;
        if (!continuesGrid) {
            grids_.emplace_back();
        }
        grids_.back()[position] = c;
        previous = position;
    }
}

std::optional<CandidateSearch::Position> CandidateSearch::bestIn(const Grid& grid) const {
    std::vector<Position> tried;
    std::vector<Tuning::Trial> bests;
    for (const auto& [position, candidate] : grid) {
        if (tunings_.contains(candidate)) {
            tried.push_back(position);
            bests.push_back(tunings_.at(candidate).best);
        }
    }
    return tried.empty() ? std::nullopt : std::optional(tried[Tuning::bestOf(bests)]);
}

std::vector<std::size_t> CandidateSearch::nextAlong(const Grid& grid, const Position& centre,
                                                    std::size_t setting) const {
    const auto candidateAt = [&](double place) {
        Position position = centre;
        position[setting] = static_cast<int>(place);
        return grid.at(position);
    };
    const int lowest = grid.begin()->first[setting];
    const int highest = grid.rbegin()->first[setting];
    Vector tried;
    for (int place = lowest; place <= highest; ++place) {
        if (tunings_.contains(candidateAt(place))) {
            tried.push_back(place);
        }
    }
    constexpr double thriftyStride = 3;
    Vector places;
    if (thrifty_ && tried.empty()) {
        places = {real(centre[setting])};
    } else if (thrifty_ || tried.size() > 1) {
        const GridSearch search{.stride = thrifty_ ? thriftyStride : 2,
                                .finest = thrifty_ ? thriftyStride : 1,
                                .lowest = real(lowest),
                                .highest = real(highest)};
        places = search.next(
            tried, static_cast<std::size_t>(std::ranges::find(tried, centre[setting]) - tried.begin()));
    } else {
        for (const int offset : {-4, -2, 0, 2, 4}) {
            places.push_back(std::clamp(centre[setting] + offset, lowest, highest));
        }
    }
    std::vector<std::size_t> next;
    for (const double place : places) {
        if (!tunings_.contains(candidateAt(place)) && std::ranges::count(next, candidateAt(place)) == 0) {
            next.push_back(candidateAt(place));
        }
    }
    return next;
}

std::vector<std::size_t> CandidateSearch::nextIn(const Grid& grid) const {
    const std::optional<Position> best = bestIn(grid);
    if (grid.size() == 1 && !best) {
        return {grid.begin()->second};
    }
    const Position centre = best.value_or(Position(grid.begin()->first.size()));
    for (std::size_t setting = 0; setting < centre.size(); ++setting) {
        if (std::vector<std::size_t> next = nextAlong(grid, centre, setting); !next.empty()) {
            return next;
        }
    }
    return {};
}

std::optional<double> CandidateSearch::likelyStepOf(std::size_t candidate) const {
    const auto grid =
        std::ranges::find_if(grids_, [&](const Grid& one) { return one.rbegin()->second >= candidate; });
    const std::optional<Position> best = thrifty_ ? bestIn(*grid) : std::nullopt;
    if (!best) {
        return std::nullopt;
    }
    const Tuning::Trial& trial = tunings_.at(grid->at(*best)).best;
    return trial.step > 0 && trial.value < infinity ? std::optional(trial.step) : std::nullopt;
}

std::vector<std::size_t> CandidateSearch::nextRound() const {
    std::vector<std::size_t> round;
    for (const Grid& grid : grids_) {
        std::ranges::copy(nextIn(grid), std::back_inserter(round));
    }
    return round;
}

Tuning CandidateSearch::result() const {
    const Tuning& first = tunings_.begin()->second;
    Tuning merged{.goesBy = first.goesBy,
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
