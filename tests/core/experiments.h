#pragma once

#include "core/experiment/experiment_file.h"
#include "core/run/session.h"
#include "core/support/text.h"

#include <QString>

namespace crescendo::test {

/// An experiment file with semicolons for line ends.
inline Experiment experimentFrom(std::string text) {
    std::ranges::replace(text, ';', '\n');
    return parseExperiment(text, "test.toml", {}).experiment;
}

inline constexpr const char* smallData =
    "[data]; generator='two-gaussians'; rows=400; features=6; test_fraction=0.25; [problem]; l2=0.05;";

/// On those data; `top` has the keys above the first table.
inline Results resultsOf(const std::string& rest, const std::string& top = "",
                         const RunOptions& options = {.threads = 2, .keepsWeights = true}) {
    return runExperiment(experimentFrom(top + ";" + smallData + rest), options);
}

inline const RunResult& firstRun(const Results& results, std::size_t curve = 0) {
    return results.cases.at(0).curves.at(curve).result->repeats.at(0);
}

inline std::string numbersOf(const Curve& curve, bool withRepeats) {
    const CurveResult result = curve.result ? *curve.result : CurveResult();
    Vector numbers{result.step};
    for (const Tuning::Trial& trial : result.tuning.value_or(Tuning()).trials) {
        numbers.insert(numbers.end(), {real(trial.candidate), trial.step, trial.value});
    }
    for (const RunResult& run : withRepeats ? result.repeats : std::vector<RunResult>()) {
        numbers.insert(numbers.end(), {run.stop ? real(static_cast<int>(*run.stop)) : -1, run.last.objective,
                                       run.last.testLoss});
        numbers.insert(numbers.end(), run.weights.begin(), run.weights.end());
        for (const Checkpoint& checkpoint : run.trace) {
            for (const QuantityInfo& info : quantities()) {
                numbers.push_back(info.quantity == Quantity::Seconds ? 0 : checkpoint[info.quantity]);
            }
        }
    }
    std::vector<std::string> words;
    std::ranges::transform(numbers, std::back_inserter(words), formatExact);
    return curve.fullLabel() + ": " + joined(words, " ") + "\n";
}

/// Every number of some results that does not depend on a clock, as text, in which NaN equals NaN.
inline QString numbersOf(const Results& results) {
    std::string text;
    for (const CaseResults& one : results.cases) {
        text += one.title + " " + formatExact(one.reference().objective) + "\n";
        for (const std::vector<Curve>* curves :
             {&one.curves, &one.stepProbes, &one.growthProbes, &one.batchProbes}) {
            for (const Curve& curve : *curves) {
                text += numbersOf(curve, curves == &one.curves || curves == &one.batchProbes);
            }
        }
    }
    return QString::fromStdString(text);
}

inline Vector column(const RunResult& run, Quantity quantity) {
    Vector values;
    for (const Checkpoint& checkpoint : run.trace) {
        values.push_back(checkpoint[quantity]);
    }
    return values;
}

} // namespace crescendo::test
