#include "core/analysis/claims.h"

#include "core/analysis/comparison.h"
#include "core/analysis/run_values.h"
#include "core/analysis/trend.h"
#include "core/experiment/claim_settings.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

using Outcome = Finding::Outcome;

class Unjudgeable : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// One curve's value in each repeat.
struct Sample {
    std::string label;
    Vector values;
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

/// At the last iterate within that many passes, which the run has measured for the claim.
double valueAtPass(const RunResult& run, const std::string& label, const Reference& reference,
                   Quantity quantity, double pass) {
    // Results that were made without a checkpoint there can serve if one is this near.
    constexpr double nearShare = 0.01;
    const auto passesOf = [](const Checkpoint& checkpoint) { return checkpoint[Quantity::Passes]; };
    const Checkpoint& last = run.trace.back();
    if (run.stop == StopReason::Diverged && passesOf(last) <= pass) {
        return infinity;
    }
    if (passesOf(last) < pass * (1 - epsilon)) {
        throw Unjudgeable(run.stop == StopReason::Budget
                              ? "The budget ends before pass " + formatRounded(pass) + "."
                              : label + " ends at pass " + formatRounded(passesOf(last), 3) + " (" +
                                    std::string(stopReasonName(*run.stop)) + "), before pass " +
                                    formatRounded(pass) + ".");
    }
    const double limit = ceiling(pass * last[Quantity::Gradients] / passesOf(last));
    const auto after = std::ranges::upper_bound(
        run.trace, limit, {}, [](const Checkpoint& checkpoint) { return checkpoint[Quantity::Gradients]; });
    const Checkpoint& before = *std::prev(after);
    const bool isLastIterate =
        after == run.trace.end() || (*after)[Quantity::Iteration] <= before[Quantity::Iteration] + 1;
    if (isLastIterate || passesOf(before) >= pass * (1 - nearShare)) {
        return reference.value(before, quantity);
    }
    if (passesOf(*after) <= pass * (1 + nearShare)) {
        return reference.value(*after, quantity);
    }
    throw Unjudgeable(label + " was not measured at pass " + formatRounded(pass) + "; run it again.");
}

class Judge {
public:
    Judge(const Results& results, Options claim)
        : results_(results),
          claim_(std::move(claim)),
          quantity_(claim_.given("quantity") ? quantityNamed(claim_.text("quantity"))
                                             : comparedQuantity(results.experiment)) {}

    Finding judge() {
        try {
            const std::vector<const CaseResults*> cases = chosenCases();
            if (claim_.is("kind", "slope")) {
                judgeSlope(cases);
            }
            for (std::size_t c = 0; c < cases.size() && !claim_.is("kind", "slope"); ++c) {
                evidence_ += cases[c]->title.empty() ? "" : " " + cases[c]->title + ":";
                judgeCase(*cases[c]);
            }
        } catch (const Unjudgeable& reason) {
            return {claim_.text("text"), Outcome::NotJudged, reason.what()};
        }
        return {claim_.text("text"), outcome_, measureName() + ":" + evidence_};
    }

private:
    void note(Outcome outcome, const std::string& evidence) {
        outcome_ = std::max(outcome_, outcome);
        evidence_ += " " + evidence + ".";
    }

    std::string measureName() const {
        // Plain "Gap", because without a certified F* it is to the best value seen.
        const auto name = [](Quantity quantity) {
            return quantity == Quantity::Gap ? "Gap" : infoOf(quantity).title;
        };
        if (claim_.is("kind", "stops") || claim_.is("kind", "slope")) {
            return claim_.is("kind", "stops") ? "Stops" : name(quantity_) + " at the end, as a power of n";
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
                const Settings& run = results_.experiment.runs[curve.spec.run];
                const std::string runLabel = run.contains("label") ? run["label"].text() : defaultLabel(run);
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
            return costToTarget(run, reference, quantity_, claim_.number("target"),
                                quantityNamed(claim_.text("cost")));
        }
        if (!claim_.given("at")) {
            return finalValueOf(run, reference, quantity_);
        }
        return valueAtPass(run, label, reference, quantity_, claim_.number("at"));
    }

    std::vector<Sample> samplesOf(const CaseResults& one, const Value& names) const {
        const Reference reference = one.reference();
        std::vector<Sample> samples;
        for (const Curve* curve : curvesNamed(one, names)) {
            Sample& sample = samples.emplace_back(Sample{curve->fullLabel()});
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

    std::string describe(const Sample& sample) const {
        const double middle = median(sample.values);
        if (!std::isfinite(middle)) {
            return sample.label + (claim_.given("target") ? " never" : " diverges");
        }
        const int digits = claim_.given("target") ? 4 : (infoOf(quantity_).logarithmic ? 2 : 5);
        return sample.label + " " + formatRounded(middle, digits);
    }

    void judgeCase(const CaseResults& one) {
        if (claim_.is("kind", "stops")) {
            judgeStops(one);
            return;
        }
        const std::vector<Sample> samples = samplesOf(one, claim_.value("runs"));
        const Scale scale = claim_.given("target") ? Scale() : scaleOf(quantity_, one);
        if (claim_.is("kind", "lower")) {
            judgeLower(one, samples, scale);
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
                          sample.values.size(), describe(sample));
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
            noteShare(agreeing, repeats.size(),
                      curve->spec.label + " " + claim_.text("stop") + " in " + std::to_string(agreeing) +
                          " of " + std::to_string(repeats.size()));
        }
    }

    void judgeLower(const CaseResults& one, const std::vector<Sample>& samples, Scale scale) {
        const Sample best = bestOf(samples);
        const std::size_t rivals = curvesNamed(one, claim_.value("than")).size() * chosenCases().size();
        Outcome outcome = Outcome::Holds;
        std::vector<std::string> parts;
        for (const Value& name : claim_.value("than").list()) {
            const Sample rival = bestOf(samplesOf(one, name));
            const Outcome own = outcomeOf(best, rival, scale, samples.size(), rivals);
            outcome = std::max(outcome, own);
            parts.push_back(describe(rival) + (own == Outcome::WithinNoise ? " (within noise)" : ""));
        }
        note(outcome, describe(best) + " against " + joined(parts, "; "));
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
            parts.push_back(describe(samples[s]));
        }
        note(outcome, joined(parts, "; "));
    }

    void judgeSlope(const std::vector<const CaseResults*>& cases) {
        std::ranges::for_each(cases, [&](const CaseResults* one) { samplesOf(*one, claim_.value("runs")); });
        for (const Curve* curve : curvesNamed(*cases[0], claim_.value("runs"))) {
            const auto index = static_cast<std::size_t>(curve - cases[0]->curves.data());
            const FittedLine line = trendOf(cases, index, "n", quantity_, 0).power;
            if (!std::isfinite(line.margin)) {
                throw Unjudgeable("A slope needs positive values at three sizes or more.");
            }
            const double flattest = claim_.number("slope") + slopeAllowance;
            note(line.slope + line.margin <= flattest
                     ? Outcome::Holds
                     : (line.slope - line.margin > flattest ? Outcome::DoesNotHold : Outcome::WithinNoise),
                 curve->spec.label + " " + formatRounded(line.slope, 2) + " ± " +
                     formatRounded(line.margin, 1));
        }
    }

    const Results& results_;
    Options claim_;
    Quantity quantity_;
    Outcome outcome_ = Outcome::Holds;
    std::string evidence_;
};

} // namespace

std::string Finding::outcomeText() const {
    constexpr std::array texts{"holds", "within noise", "does not hold", "not judged"};
    return texts.at(static_cast<std::size_t>(outcome));
}

std::vector<Finding> judgeClaims(const Results& results) {
    std::vector<Finding> findings;
    findings.reserve(results.experiment.claims.size());
    for (const Settings& claim : results.experiment.claims) {
        findings.push_back(Judge(results, claimOptions(claim, static_cast<int>(findings.size()))).judge());
    }
    return findings;
}

} // namespace crescendo
