#include "core/analysis/claims.h"

#include "core/analysis/comparison.h"
#include "core/analysis/critical_batch.h"
#include "core/analysis/evidence.h"
#include "core/analysis/run_values.h"
#include "core/analysis/trend.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

using Outcome = Finding::Outcome;

/// One curve's value in each repeat.
struct Sample {
    std::string label;
    Vector values;
    std::string weights; ///< The fitted ones, if they are few and were kept.
};

Sample bestOf(const std::vector<Sample>& samples) {
    return std::ranges::min(samples, {}, [](const Sample& sample) { return median(sample.values); });
}

/// Whether `a` is lower than `b`. Each side may be the luckiest of several that the claim could have turned
/// on, and the test is corrected for their number.
Outcome outcomeOf(const Sample& a, const Sample& b, Scale scale, std::size_t chancesToHold,
                  std::size_t chancesToFail) {
    const PairedTest test(a.values, b.values, scale);
    if (test.verdict(real(chancesToHold)).outcome == Verdict::Outcome::Better) {
        return Outcome::Holds;
    }
    return test.verdict(real(chancesToFail)).outcome == Verdict::Outcome::Worse ? Outcome::DoesNotHold
                                                                                : Outcome::WithinNoise;
}

class Judge {
public:
    Judge(const Results& results, Options claim)
        : results_(results),
          claim_(std::move(claim)),
          quantity_(claim_.given("quantity") ? quantityNamed(claim_.text("quantity"))
                                             : comparedQuantity(results.plan)) {}

    Finding judge() {
        try {
            const std::vector<const CaseResults*> cases = chosenCases();
            const bool spansCases = claim_.is("kind", "slope") && claim_.is("across", "n");
            if (spansCases) {
                judgeSlopeOverSizes(cases);
            }
            for (std::size_t c = 0; c < cases.size() && !spansCases; ++c) {
                caseTitle_ = cases[c]->title;
                evidence_ += caseTitle_.empty() ? "" : " " + caseTitle_ + ":";
                judgeCase(*cases[c]);
            }
        } catch (const Unjudgeable& reason) {
            return {claim_.text("text"), Outcome::NotJudged, reason.what()};
        }
        return {claim_.text("text"), outcome_, measureName() + ":" + evidence_, table_.cells(measureName())};
    }

private:
    void note(Outcome outcome, const std::string& evidence) {
        outcome_ = std::max(outcome_, outcome);
        evidence_ += " " + evidence + ".";
    }

    void tabulate(const std::string& label, const std::string& value) {
        table_.add({caseTitle_, label, value});
    }

    std::string measureName() const {
        // Plain "Gap", because without a certified F* it is to the best value seen.
        const auto name = [](Quantity quantity) {
            return quantity == Quantity::Gap ? "Gap" : infoOf(quantity).title;
        };
        if (claim_.is("kind", "critical-batch-rises")) {
            return "Critical batch size";
        }
        if (claim_.is("kind", "stops") || claim_.is("kind", "slope")) {
            return claim_.is("kind", "stops")
                       ? "Stops"
                       : name(quantity_) + (claim_.is("across", "n") ? " at the end, as a power of n"
                                                                     : " as a power of the iteration");
        }
        if (claim_.given("target")) {
            return name(quantityNamed(claim_.text("cost"))) + " until " + infoOf(quantity_).key + " ≤ " +
                   formatRounded(claim_.number("target"));
        }
        return name(quantity_) +
               (claim_.given("at") ? " at pass " + formatRounded(claim_.number("at")) : " at the end");
    }

    std::vector<const CaseResults*> chosenCases() const {
        std::vector<const CaseResults*> cases;
        for (const Value& name : claim_.value("cases").items()) {
            const std::size_t before = cases.size();
            for (const CaseResults& one : results_.cases) {
                if (name.empty() || name.toPlainText() == one.title || name.toPlainText() == one.group) {
                    cases.push_back(&one);
                }
            }
            if (cases.size() == before) {
                throw Unjudgeable(name.empty() ? "No data are loaded."
                                               : "There is no case " + inQuotes(name.toPlainText()) + ".");
            }
        }
        if (cases.empty()) {
            throw Unjudgeable("No data are loaded.");
        }
        return cases;
    }

    std::vector<const Curve*> curvesNamed(const CaseResults& one, const Value& names) const {
        std::vector<const Curve*> curves;
        for (const Value& name : names.items()) {
            const std::size_t before = curves.size();
            for (const Curve& curve : one.curves) {
                const std::string& runLabel = results_.plan.runs[curve.spec.run].name;
                if (name.toPlainText() == curve.spec.label ||
                    (curve.spec.members > 1 && name.toPlainText() == runLabel)) {
                    curves.push_back(&curve);
                }
            }
            if (curves.size() == before) {
                throw Unjudgeable("There is no run " + inQuotes(name.toPlainText()) + ".");
            }
        }
        for (const Curve* curve : curves) {
            if (!curve->result || !curve->result->complete()) {
                const bool refused = curve->result && curve->result->failure;
                throw Unjudgeable(curve->spec.label + (refused ? " was refused." : " has not finished."));
            }
        }
        return curves;
    }

    bool stopsAsClaimed(const RunResult& run) const { return claim_.is("stop", stopReasonName(*run.stop)); }

    double valueOf(const RunResult& run, const std::string& label, const Reference& reference) const {
        if (claim_.given("target") && !std::isnan(reference.value(run.trace.back(), quantity_))) {
            return costToTarget(run, reference, {quantity_, claim_.number("target")},
                                quantityNamed(claim_.text("cost")));
        }
        if (!claim_.given("at")) {
            return finalValueOf(run, reference, quantity_);
        }
        return valueAtPass(run, label, reference, quantity_, claim_.number("at"));
    }

    static bool namesAccuracy(const Value& names) { return names.items() == Value::List{accuracyLabel}; }

    Sample accuracyOf(const CaseResults& one) const {
        if (!one.optimum || std::isnan(one.optimum->statisticalConstant) || quantity_ != Quantity::Gap) {
            throw Unjudgeable("The statistical accuracy is a gap, and needs accuracy = true in [figure].");
        }
        return {accuracyLabel,
                Vector(results_.plan.repeats, one.optimum->statisticalConstant / real(one.definition.rows))};
    }

    std::vector<Sample> samplesOf(const CaseResults& one, const Value& names) const {
        if (namesAccuracy(names)) {
            return {accuracyOf(one)};
        }
        const Reference reference = one.reference();
        std::vector<Sample> samples;
        for (const Curve* curve : curvesNamed(one, names)) {
            Sample& sample =
                samples.emplace_back(Sample{curve->fullLabel(), {}, fewWeightsOf(curve->result->repeats[0])});
            for (const RunResult& run : curve->result->repeats) {
                if (claim_.given("stop") && !stopsAsClaimed(run)) {
                    throw Unjudgeable(sample.label + " stopped as " + inQuotes(stopReasonName(*run.stop)) +
                                      ", not as " + inQuotes(claim_.text("stop")) + ".");
                }
                sample.values.push_back(valueOf(run, sample.label, reference));
                if (std::isnan(sample.values.back())) {
                    throw Unjudgeable(sample.label + " has no " + infoOf(quantity_).key + " to judge by.");
                }
            }
        }
        return samples;
    }

    /// Adds its row to the table, and gives the same in words.
    std::string cite(const Sample& sample, const std::string& remark = {}) {
        const double middle = median(sample.values);
        const int digits = claim_.given("target") ? 4 : (infoOf(quantity_).logarithmic ? 2 : 5);
        const char* infinite = claim_.given("target") ? "never" : "diverges";
        const std::string value = std::isfinite(middle) ? formatRounded(middle, digits) : infinite;
        table_.add({caseTitle_, sample.label, value, sample.weights, remark});
        return sample.label + " " + value + (remark.empty() ? "" : " (" + remark + ")");
    }

    void judgeCase(const CaseResults& one) {
        if (claim_.is("kind", "stops")) {
            judgeStops(one);
            return;
        }
        if (claim_.is("kind", "critical-batch-rises")) {
            for (const Curve* curve : curvesNamed(one, claim_.value("runs"))) {
                judgeCriticalBatches(one, static_cast<std::size_t>(curve - one.curves.data()));
            }
            return;
        }
        const std::vector<Sample> samples = samplesOf(one, claim_.value("runs"));
        const Scale scale = claim_.given("target") ? Scale() : scaleOf(quantity_, one);
        if (claim_.is("kind", "lower")) {
            judgeLower(one, samples, scale);
        } else if (claim_.is("kind", "slope")) {
            judgeSlopeOverIterations(one);
        } else if (claim_.is("kind", "falls")) {
            judgeFall(samples, scale);
        } else {
            const Value::List& range = claim_.value("range").list();
            for (const Sample& sample : samples) {
                noteShare(std::ranges::count_if(sample.values,
                                                [&](double value) {
                                                    return value >= range[0].number() &&
                                                           value <= range[1].number();
                                                }),
                          sample.values.size(), cite(sample));
            }
        }
    }

    void noteShare(std::ptrdiff_t agreeing, std::size_t repeats, const std::string& evidence) {
        const bool all = static_cast<std::size_t>(agreeing) == repeats;
        note(all ? Outcome::Holds : (agreeing == 0 ? Outcome::DoesNotHold : Outcome::WithinNoise), evidence);
    }

    void judgeStops(const CaseResults& one) {
        for (const Curve* curve : curvesNamed(one, claim_.value("runs"))) {
            const std::vector<RunResult>& repeats = curve->result->repeats;
            const auto agreeing =
                std::ranges::count_if(repeats, [&](const RunResult& run) { return stopsAsClaimed(run); });
            const std::string share = claim_.text("stop") + " in " + std::to_string(agreeing) + " of " +
                                      std::to_string(repeats.size());
            tabulate(curve->spec.label, share);
            noteShare(agreeing, repeats.size(), curve->spec.label + " " + share);
        }
    }

    /// It holds if the interval for the run's last target lies above that for its first.
    void judgeCriticalBatches(const CaseResults& one, std::size_t curve) {
        const std::string& label = one.curves[curve].spec.label;
        std::vector<CriticalBatch> sizes;
        std::vector<std::string> parts;
        for (const BatchCurve& batches : batchCurvesOf(results_.plan, one)) {
            if (batches.sweep.curve == curve && !std::isnan(batches.critical.estimate)) {
                const std::string name = label + ", to " + formatRounded(batches.target.value);
                sizes.push_back(batches.critical);
                tabulate(name, criticalBatchText(batches.critical));
                parts.push_back(name + " " + criticalBatchText(batches.critical));
            }
        }
        if (sizes.size() < 2) {
            throw Unjudgeable(label + " needs a plot of batch sizes with two targets that it reaches.");
        }
        Outcome outcome = sizes.back().low > sizes.front().high ? Outcome::Holds : Outcome::WithinNoise;
        if (sizes.back().high < sizes.front().low) {
            outcome = Outcome::DoesNotHold;
        }
        note(outcome, joined(parts, "; "));
    }

    void judgeLower(const CaseResults& one, const std::vector<Sample>& samples, Scale scale) {
        Sample best = bestOf(samples);
        const std::string claimant = cite(best);
        for (double& value : best.values) {
            value *= claim_.given("margin") ? claim_.number("margin") : 1;
        }
        std::size_t chancesToFail = 0;
        std::vector<Sample> rivals;
        for (const Value& name : claim_.value("than").list()) {
            const std::vector<Sample> members = samplesOf(one, name);
            chancesToFail += members.size() * chosenCases().size();
            rivals.push_back(bestOf(members));
        }
        Outcome outcome = Outcome::Holds;
        std::vector<std::string> parts;
        for (const Sample& rival : rivals) {
            const Outcome own = outcomeOf(best, rival, scale, samples.size(), chancesToFail);
            outcome = std::max(outcome, own);
            parts.push_back(cite(rival, own == Outcome::WithinNoise ? "within noise" : ""));
        }
        note(outcome, claimant + " against " + joined(parts, "; "));
    }

    /// It holds if the last is lower than the first, and none is higher than the one before it.
    void judgeFall(const std::vector<Sample>& samples, Scale scale) {
        const std::size_t tests = samples.size() * chosenCases().size();
        Outcome outcome = outcomeOf(samples.back(), samples.front(), scale, 1, tests);
        std::vector<std::string> parts;
        for (std::size_t s = 0; s < samples.size(); ++s) {
            if (s > 0 && outcomeOf(samples[s], samples[s - 1], scale, 1, tests) == Outcome::DoesNotHold) {
                outcome = Outcome::DoesNotHold;
            }
            parts.push_back(cite(samples[s]));
        }
        note(outcome, joined(parts, "; "));
    }

    void judgeSlopeOverSizes(const std::vector<const CaseResults*>& cases) {
        std::ranges::for_each(cases, [&](const CaseResults* one) { samplesOf(*one, claim_.value("runs")); });
        for (const Curve* curve : curvesNamed(*cases[0], claim_.value("runs"))) {
            const auto index = static_cast<std::size_t>(curve - cases[0]->curves.data());
            noteSlope(curve->spec.label, trendOf(results_.plan, cases, index, "n", quantity_).power,
                      "A slope needs positive values at three sizes or more.");
        }
    }

    void judgeSlopeOverIterations(const CaseResults& one) {
        for (const Curve* curve : curvesNamed(one, claim_.value("runs"))) {
            noteSlope(curve->spec.label, powerOfIteration(*curve->result, one.reference(), quantity_),
                      "A slope needs two repeats, with three checkpoints each.");
        }
    }

    /// Without a margin the claim is only that the value falls at least so fast.
    void noteSlope(const std::string& label, const FittedLine& line, const char* whyNone) {
        if (!std::isfinite(line.margin)) {
            throw Unjudgeable(whyNone);
        }
        const bool isTwoSided = claim_.given("margin");
        const double flattest =
            claim_.number("slope") + (isTwoSided ? claim_.number("margin") : slopeAllowance);
        const double steepest = isTwoSided ? claim_.number("slope") - claim_.number("margin") : -infinity;
        const bool isInside = line.slope + line.margin <= flattest && line.slope - line.margin >= steepest;
        const bool isOutside = line.slope - line.margin > flattest || line.slope + line.margin < steepest;
        const std::string value = formatRounded(line.slope, 2) + " ± " + formatRounded(line.margin, 1);
        tabulate(label, value);
        note(isInside ? Outcome::Holds : (isOutside ? Outcome::DoesNotHold : Outcome::WithinNoise),
             label + " " + value);
    }

    const Results& results_;
    Options claim_;
    Quantity quantity_;
    Outcome outcome_ = Outcome::Holds;
    std::string evidence_;
    std::string caseTitle_;
    EvidenceTable table_;
};

} // namespace

std::string Finding::outcomeText() const {
    constexpr std::array texts{"holds", "within noise", "does not hold", "not judged"};
    return texts.at(static_cast<std::size_t>(outcome));
}

std::vector<Finding> judgeClaims(const Results& results) {
    std::vector<Finding> findings;
    findings.reserve(results.plan.claims.size());
    for (const Options& claim : results.plan.claims) {
        findings.push_back(Judge(results, claim).judge());
    }
    return findings;
}

} // namespace crescendo
