#include "core/analysis/verdicts.h"

#include "core/analysis/statistics.h"
#include "core/support/text.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace crescendo {
namespace {

/// Values this close, relative to their size, differ only by round-off.
constexpr double roundOffShare = 1e-14;
/// The normal quantile of 80%, the chance with which the suggested repeats settle a call.
constexpr double powerQuantile = 0.8416;
constexpr std::size_t fewestUsefulRepeats = 5;
/// Round numbers, because the estimate is rough.
constexpr std::array<std::size_t, 9> suggestedRepeats{5, 10, 15, 20, 30, 50, 100, 200, 500};

double differenceOf(double a, double b, double floor) {
    if (a == b || (std::isfinite(a - b) && std::abs(a - b) <= roundOffShare * std::abs(a))) {
        return 0;
    }
    return floor > 0 ? std::log(std::max(a, floor)) - std::log(std::max(b, floor)) : a - b;
}

bool areFinite(const Vector& values) {
    return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

std::pair<double, double> meanAndVariance(const Vector& values) {
    const double count = real(values.size());
    const double mean = std::reduce(values.begin(), values.end()) / count;
    double variance = 0;
    for (const double value : values) {
        variance += (value - mean) * (value - mean) / (count - 1);
    }
    return {mean, variance};
}

/// Two-sided, from the signs alone.
double signTest(const Vector& differences, double direction) {
    const auto count = [&](auto test) {
        return static_cast<std::size_t>(std::ranges::count_if(differences, test));
    };
    // For equal runs, the chance that a given one alone diverges in a repeat is p(1 − p) ≤ ¼.
    if (count([&](double d) { return d == std::copysign(infinity, direction); }) == differences.size()) {
        return 2 * std::pow(0.25, real(differences.size()));
    }
    const std::size_t lower = count([](double d) { return d < 0; });
    const std::size_t higher = count([](double d) { return d > 0; });
    return std::min(1.0, 2 * fairCoinTail(std::min(lower, higher), lower + higher));
}

/// Two equal runs show this pattern in under 2% of tables in a given direction, however often they diverge.
bool mostlyDiverges(const Vector& run, const Vector& other) {
    const auto diverged = std::ranges::count(run, infinity);
    const bool alwaysHigher = std::ranges::equal(run, other, std::greater());
    return std::ranges::count(other, infinity) == 0 && 2 * diverged > std::ssize(run) &&
           diverged >= (alwaysHigher ? 3 : 4);
}

auto clarityOf(const PairedTest& test) {
    return std::pair(!test.isDecidedByDivergence(), test.pValue());
}

/// Of a run's tests: the first, unless another shows more clearly that it is worse.
std::size_t clearestOf(const std::vector<PairedTest>& tests) {
    std::size_t clearest = 0;
    for (std::size_t t = 1; t < tests.size(); ++t) {
        if (tests[t].leansWorse() && clarityOf(tests[t]) < clarityOf(tests[clearest])) {
            clearest = t;
        }
    }
    return clearest;
}

/// Takes the runs from the clearest on. Each that gets a verdict leaves fewer comparisons for the rest; from
/// the first that gets none, all are open.
std::vector<Verdict> stepDown(std::span<const std::vector<PairedTest>> tests,
                              double (*comparisonsAmong)(double runs)) {
    std::vector<std::size_t> order(tests.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::stable_sort(order, {},
                             [&](std::size_t run) { return clarityOf(tests[run][clearestOf(tests[run])]); });
    std::vector<Verdict> verdicts(tests.size());
    double left = real(tests.size());
    for (const std::size_t run : order) {
        const double comparisons = comparisonsAmong(left);
        Verdict& verdict = verdicts[run] = tests[run][0].verdict(comparisons);
        const std::size_t clearest = clearestOf(tests[run]);
        if (const Verdict other =
                verdict.isOpen() && clearest > 0 ? tests[run][clearest].verdict(comparisons) : Verdict();
            !other.isOpen()) {
            verdict = {other.outcome, other.repeats, other.pValue, verdict.effect, 0, clearest};
        }
        left -= verdict.isOpen() ? 0 : 1;
    }
    return verdicts;
}

} // namespace

std::string Verdict::text() const {
    if (isOpen()) {
        return "not distinguishable with " + counted(repeats, "repeat");
    }
    return outcome == Outcome::Better ? "better" : "worse";
}

PairedTest::PairedTest(const Vector& a, const Vector& b, Scale scale, Pairing pairing)
    : scale_(scale),
      repeats_(std::min(a.size(), b.size())),
      ofMedians_(differenceOf(median(a), median(b), scale.floor)) {
    Vector differences(repeats_);
    for (std::size_t r = 0; r < repeats_; ++r) {
        differences[r] = differenceOf(a[r], b[r], scale.floor);
    }
    if (pairing == Pairing::None && areFinite(a) && areFinite(b)) {
        weighIndependent(a, b);
    } else if (areFinite(differences)) {
        weighFinite(differences);
    } else {
        weighWithDivergence(differences);
        decidedByDivergence_ = mostlyDiverges(a, b) || mostlyDiverges(b, a);
    }
}

void PairedTest::weighIndependent(const Vector& a, const Vector& b) {
    const auto momentsOf = [&](Vector values) {
        for (double& value : values) {
            value = differenceOf(value, b[0], scale_.floor);
        }
        return meanAndVariance(values);
    };
    const auto [meanA, varianceA] = momentsOf(a);
    const auto [meanB, varianceB] = momentsOf(b);
    conclude(meanA - meanB, (varianceA / real(a.size()) + varianceB / real(b.size())) * real(repeats_),
             repeats_);
}

void PairedTest::weighFinite(const Vector& differences) {
    const auto [mean, variance] = meanAndVariance(differences);
    conclude(mean, variance, differences.size());
}

void PairedTest::conclude(double mean, double variance, std::size_t count) {
    direction_ = mean_ = mean;
    if (count < 2) {
        return;
    }
    // Each of the two values is rounded to the granularity, with a variance of granularity²/12.
    deviation_ = std::sqrt(std::max(variance, scale_.granularity * scale_.granularity / 6));
    if (const double excess = std::abs(mean_) - scale_.drift; excess > 0 && deviation_ < infinity) {
        pValue_ = studentTwoSided(excess / deviation_ * std::sqrt(real(count)), count - 1);
    }
}

/// The signs of all repeats and the sizes of the finite ones are two chances, so each counts double.
void PairedTest::weighWithDivergence(const Vector& differences) {
    Vector finite = differences;
    std::erase_if(finite, [](double d) { return std::isinf(d); });
    double signs = 0;
    for (const double difference : differences) {
        signs += difference == 0 ? 0 : std::copysign(1.0, difference);
    }
    weighFinite(finite);
    const bool sizesAgree =
        mean_ * signs > 0 && std::ranges::count(differences, std::copysign(infinity, -signs)) == 0;
    const double bySigns = signTest(differences, signs);
    pValue_ = finite.size() < 2 ? bySigns : std::min(1.0, 2 * std::min(bySigns, sizesAgree ? pValue_ : 1));
    direction_ = signs;
    mean_ = deviation_ = notANumber;
}

std::size_t PairedTest::repeatsToSettle(double level) const {
    if (repeats_ < 2) {
        return fewestUsefulRepeats;
    }
    if (std::isnan(mean_)) {
        return std::max(2 * repeats_, fewestUsefulRepeats);
    }
    const double excess = std::abs(mean_) - scale_.drift;
    for (const std::size_t count : suggestedRepeats) {
        if (count > repeats_ && excess > 0 &&
            excess * std::sqrt(real(count)) >=
                (studentCritical(level, count - 1) + powerQuantile) * deviation_) {
            return count;
        }
    }
    return 0;
}

Verdict PairedTest::verdict(double comparisons) const {
    const double level = significance / comparisons;
    Verdict verdict{.repeats = repeats_, .effect = {.isRatio = scale_.floor > 0}};
    const auto unscaled = [&](double value) { return verdict.effect.isRatio ? std::exp(value) : value; };
    verdict.effect.estimate = std::isnan(mean_) ? notANumber : unscaled(ofMedians_);
    if (repeats_ >= 2) {
        const double margin =
            studentCritical(level, repeats_ - 1) * deviation_ / std::sqrt(real(repeats_)) + scale_.drift;
        verdict.effect.low = unscaled(std::min(mean_ - margin, ofMedians_));
        verdict.effect.high = unscaled(std::max(mean_ + margin, ofMedians_));
        verdict.pValue = decidedByDivergence_ ? notANumber : std::min(1.0, pValue_ * comparisons);
    }
    if (decidedByDivergence_ || (repeats_ >= 2 && pValue_ <= level)) {
        verdict.outcome = direction_ < 0 ? Verdict::Outcome::Better : Verdict::Outcome::Worse;
    } else {
        verdict.repeatsNeeded = repeatsToSettle(level);
    }
    return verdict;
}

std::vector<Verdict> verdictsAgainstBaseline(std::span<const std::vector<PairedTest>> tests) {
    return stepDown(tests, [](double left) { return left; });
}

std::vector<Verdict> verdictsAgainstLeaders(std::span<const std::vector<PairedTest>> tests) {
    return stepDown(tests, [](double left) { return (left + 1) * left / 2; });
}

} // namespace crescendo
