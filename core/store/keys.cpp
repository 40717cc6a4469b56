#include "core/store/keys.h"

#include "core/experiment/cases.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

Value listOf(const Vector& numbers) {
    return Value::List(numbers.begin(), numbers.end());
}

/// What the checksum of the arrays leaves out.
struct ShapeOf {
    Value operator()(const Corpus& corpus) const {
        const auto& [sentenceStarts, wordStarts, features, tags, tagNames, trainedTags, wordFeatures] =
            corpus;
        return listOf({real(trainedTags), real(wordFeatures)});
    }
    Value operator()(const ImageSet& images) const {
        const auto& [side, clean, noisy] = images;
        return real(side);
    }
    Value operator()(const Survey& survey) const {
        const auto& [side, spacing, velocity, startVelocity, shotColumns, frequencies] = survey;
        return listOf({real(side), spacing});
    }
};

Value shapeOf(const StructuredRows& rows) {
    const auto& [items, split, features, loss, description] = rows;
    return Value::List{real(items.index()), std::visit(ShapeOf(), items), real(features), loss};
}

/// Entries of version 0.2 know only whether it is logarithmic.
Value keyOf(Budget::Spacing spacing) {
    return spacing == Budget::Spacing::Graded ? Value("graded")
                                              : Value(spacing == Budget::Spacing::Logarithmic);
}

std::string keyOf(const std::optional<TuningTarget>& target) {
    if (!target) {
        return {};
    }
    return target->value ? " to " + Value(*target->value).toToml() : " to good enough";
}

struct JobKey {
    Value course;    ///< What decides the iterates, and where they end.
    Value recording; ///< What decides only which of them are measured, and how.
};

JobKey keyOf(const Job& job, std::size_t candidate, std::size_t repeat) {
    // The repeats, the tuning's seeds and target, and what follows the place decide which runs are
    // made, and not how they go.
    const auto& [candidates, steps, budget, measures, seed, repeats, tuningSeeds, place, leftOut,
                 reusesStored, variesData, files, scripts, tuningTarget, tunesByIterations] = job;
    const auto& [passes, iterations, seconds, checkpoints, spacing, tolerance, countsComputed, marks] =
        budget;
    Settings run = candidates[candidate].settings;
    for (const char* key : {"keep", "tune_repeats", "side_by_side"}) {
        run.remove(key);
    }
    for (const char* key : runPathKeys) {
        if (run.contains(key)) {
            run.set(key, files.at(run[key].text()));
        }
    }
    if (!steps.empty()) {
        run.remove("step"); // It is only the first of the sweep.
    }
    if (job.redraws(repeat)) {
        run.set("redrawn", true);
    }
    return {
        Value::List{run, passes, iterations, seconds, tolerance, countsComputed, real(seed)},
        Value::List{real(checkpoints), keyOf(spacing), listOf(marks), measures.ofRepeat(repeat).signature()}};
}

} // namespace

std::string keyOf(const Dataset& data) {
    // The checksum covers the rows and labels. Names, reports and how the values came to be change no number.
    const auto& [name, format, train, test, structured, fileRows, featureNames, firstFeatureNumber, classes,
                 textLabels, looksCategorical, nonzeros, warnings, checksum, report, scalesDiffer, scaling,
                 origin] = data;
    Vector classValues;
    std::ranges::transform(classes, std::back_inserter(classValues), &LabelClass::value);
    return Value(Value::List{checksum, listOf(classValues), textLabels, looksCategorical,
                             structured ? shapeOf(*structured) : Value(false)})
        .toToml();
}

std::string tuningKey(const Job& job, std::size_t candidate, const TuningSearch& search) {
    const auto& [seeds, likelyStep, effort] = search;
    std::string key = "tuning" + keyOf(job, candidate, 0).course.toToml() + std::to_string(seeds);
    key += job.variesData ? " redrawn" : "";
    key += keyOf(job.tuningTarget);
    key += job.tunesByIterations ? " by iterations" : "";
    key += likelyStep ? " from " + formatExact(*likelyStep) : "";
    key += effort != 0 ? " with effort " + std::to_string(effort) : "";
    return key;
}

std::vector<std::string> runKeys(const Job& job, std::size_t candidate, std::size_t repeat,
                                 const Vector& steps) {
    const JobKey key = keyOf(job, candidate, repeat);
    const Value shared = Value::List{key.course, key.recording, real(repeat), real(steps.size())};
    std::vector<std::string> keys(std::max<std::size_t>(steps.size(), 1), "run" + shared.toToml());
    for (std::size_t c = 0; c < steps.size(); ++c) {
        keys[c] += Value(steps[c]).toToml();
    }
    return keys;
}

} // namespace crescendo
