#pragma once

#include "core/support/numbers.h"

#include <span>
#include <string>

namespace crescendo {

// Whether runs really differ, from their values in repeats that share seeds. Lower is better.
//
// One pair is judged by a t-test of its differences. A table makes many such tests, and each gets a share of
// one 5% chance of error, so that among equal runs at most one table in twenty has any false verdict.

/// The chance of a false verdict that a whole table may have.
inline constexpr double significance = 0.05;

/// How the values of a pair are subtracted.
struct Scale {
    /// If positive, the values are raised to it and compared by their ratio.
    double floor = 0;
    /// The spacing of the values that can occur, after any logarithm. Without it, a count that happened to
    /// be one apart in every repeat would seem to have no noise.
    double granularity = 0;
    /// An error that all repeats share, after any logarithm, and that more repeats do not shrink.
    double drift = 0;
};

/// How far one run lies above another: the ratio or the difference of their medians, by which they are ranked
/// too.
struct Effect {
    bool isRatio = false;
    double estimate = notANumber; ///< NaN if a value is infinite.
    /// The test's own interval, which leaves out "equal" just if the verdict is not open. It is stretched
    /// where the estimate would lie outside it.
    double low = notANumber;
    double high = notANumber;
};

struct Verdict {
    enum class Outcome : std::uint8_t { Better, Worse, Indistinguishable };

    Outcome outcome = Outcome::Indistinguishable;
    std::size_t repeats = 0;
    double pValue = notANumber; ///< Corrected for the number of comparisons.
    Effect effect;
    /// For an open call, about how many repeats would settle it if the effect is as it seems; 0 if no
    /// reasonable number would.
    std::size_t repeatsNeeded = 0;
    /// 0 unless the run is worse only by the test against a later challenger, whose position this is.
    std::size_t challenger = 0;

    bool isOpen() const { return outcome == Outcome::Indistinguishable; }
    /// "better", "worse" or "not distinguishable with N repeats".
    std::string text() const;
};

/// The evidence that `a` differs from `b`. A value may be +∞, for a repeat that diverged.
class PairedTest {
public:
    /// Repeats that share no seeds have no partners. They get Welch's statistic, with the degrees of freedom
    /// of the smaller sample (Hsu 1938), which never exceeds its level.
    enum class Pairing : std::uint8_t { BySeed, None };

    PairedTest(const Vector& a, const Vector& b, Scale scale, Pairing pairing = Pairing::BySeed);

    /// Two-sided, for this pair alone; 1 with a single repeat.
    double pValue() const { return pValue_; }
    bool leansWorse() const { return direction_ > 0; }
    /// The verdict as one of that many comparisons.
    Verdict verdict(double comparisons = 1) const;
    /// Whether `a` diverged in most repeats and `b` never, or the reverse. That decides the verdict, however
    /// many comparisons there are.
    bool isDecidedByDivergence() const { return decidedByDivergence_; }

private:
    void weighIndependent(const Vector& a, const Vector& b);
    void weighFinite(const Vector& differences);
    void conclude(double mean, double variance, std::size_t count);
    void weighWithDivergence(const Vector& differences);
    std::size_t repeatsToSettle(double level) const;

    Scale scale_;
    std::size_t repeats_;
    double ofMedians_; ///< Their difference, after any logarithm.
    double mean_ = notANumber;
    double deviation_ = notANumber;
    double direction_ = 0;
    double pValue_ = 1;
    bool decidedByDivergence_ = false;
};

/// Of each run against one that was named in advance, by Holm's step-down procedure. Each has one test.
std::vector<Verdict> verdictsAgainstBaseline(std::span<const std::vector<PairedTest>> tests);

/// Of each run but the leader, from its tests against the leader and then against any further challengers. A
/// run that is not worse than any of them may be the best; a steady challenger can show what a noisy leader
/// cannot. The challengers were picked after the fact, so every pair of the runs still in question counts as
/// a comparison, as in the model confidence set of Hansen, Lunde and Nason (2011). The effect is always
/// against the leader.
std::vector<Verdict> verdictsAgainstLeaders(std::span<const std::vector<PairedTest>> tests);

} // namespace crescendo
