#pragma once

#include "core/analysis/comparison.h"

namespace crescendo {

/// The phrases that answers are made of. The comparison must have a run that may be the best.
class Narrator {
public:
    Narrator(const Plan& plan, const CaseResults& results, const Comparison& comparison);

    const CaseResults& results() const { return results_; }
    const Comparison& comparison() const { return comparison_; }
    std::size_t leader() const { return comparison_.mayBeBest.front(); }
    std::size_t repeats() const { return standing(leader()).finalValues.size(); }
    std::size_t repeatsOf(std::size_t index) const { return results_.curves[index].result->repeats.size(); }
    const Standing& standing(std::size_t index) const { return comparison_.standings[index]; }
    const Judgement& judgement(std::size_t index) const;
    std::string label(std::size_t index) const { return results_.curves[index].fullLabel(); }
    bool converges(std::size_t index) const {
        return standing(index).passesToConverge < infinity && comparison_.ranksByWork();
    }

    /// The best complete run after the leader.
    std::optional<std::size_t> runnerUp() const;
    /// The runs that cannot be told from the leader. Under the goal "good enough" they are near it too.
    std::vector<std::size_t> ties() const;
    /// Enough to decide the tie that is easiest to decide; 0 if more repeats would decide none.
    std::size_t repeatsNeeded() const;

    /// Such as "A, B and C".
    std::string listed(const std::vector<std::size_t>& runs) const;
    /// What a run that converges takes to do so: "1.2 passes", or "170 updates (6.7 passes)".
    std::string costText(std::size_t index, int digits = 3) const;
    /// Such as "in 10 passes".
    std::string budgetText() const;
    /// Such as "a gap of 1e-5".
    std::string valueText(double value) const;
    /// Such as "a gap".
    std::string noun() const;
    /// A sentence, with a space before it, on what more repeats would do; often empty.
    std::string onMoreRepeats() const;

    /// The leader against the quickest other run, in seconds to the target.
    struct Timing {
        std::size_t rival = 0;
        Verdict::Outcome ofLeader = Verdict::Outcome::Indistinguishable;
        double ratio = notANumber; ///< The leader's time over the rival's.
    };
    /// Nothing unless both have a time of their own.
    std::optional<Timing> timing() const;

private:
    std::optional<std::size_t> easiestTie() const;

    Budget budget_;
    const CaseResults& results_;
    const Comparison& comparison_;
};

/// Such as "1.25 passes".
std::string passesText(double passes, int digits = 3);

/// Such as "2,340 updates".
std::string updatesText(double updates);

/// Which run ends lowest, or converges first.
std::string answerOnMinimum(const Narrator& narrator);
/// Which group of logged runs is best, and whether that could be luck.
std::string answerOnLogs(const Narrator& narrator);

/// Which run to use, when it can stop, and how good its model then is.
std::string answerOnGoodEnough(const Narrator& narrator);

} // namespace crescendo
