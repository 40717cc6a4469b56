#include "core/analysis/batch_advice.h"

#include "core/analysis/answer.h"
#include "core/analysis/cautions.h"
#include "core/analysis/narrator.h"
#include "core/experiment/growth.h"
#include "core/methods/catalogue.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

enum class Strategy : std::uint8_t { Constant, Decaying, Growing };

Strategy strategyOf(const Settings& run) {
    if (isGrowing(run)) {
        return Strategy::Growing;
    }
    return run.contains("decay") && run["decay"] != Value("none") ? Strategy::Decaying : Strategy::Constant;
}

bool hasPointsByPasses(const Settings& run) {
    return run["schedule"].isTable() && run["schedule"].table()["by"] == Value("passes");
}

std::string rowsText(double rows) {
    return formatCount(static_cast<std::size_t>(rows));
}

/// As in "3.2 times fewer updates" or "about as many passes".
std::string relativeCount(double count, double reference, const std::string& noun) {
    constexpr double aboutEqual = 1.1;
    if (count > aboutEqual * reference) {
        return formatRatio(count / reference) + " times as many " + noun;
    }
    if (reference > aboutEqual * count) {
        return formatRatio(reference / count) + " times fewer " + noun;
    }
    return "about as many " + noun;
}

class AdviceWriter {
public:
    AdviceWriter(const CaseResults& results, const Comparison& comparison, const BatchAdvice& advice)
        : results_(results),
          comparison_(comparison),
          batches_(advice.batches),
          recommended_(advice.recommended) {}

    std::string text() const {
        return onWhatToUse() + onRivals() + onBatchSizes() + onTrainingLonger() + onOwnLoop();
    }

private:
    const Settings& settingsOf(std::size_t curve) const { return results_.curves[curve].member().settings; }
    double passesOf(std::size_t curve) const { return comparison_.standings[curve].passesToTarget.median; }
    double updatesOf(std::size_t curve) const {
        return comparison_.standings[curve].iterationsToTarget.median;
    }

    /// The first complete run of that kind.
    std::optional<std::size_t> runWith(Strategy strategy) const {
        for (std::size_t c = 0; c < results_.curves.size(); ++c) {
            const Curve& curve = results_.curves[c];
            if (curve.result && curve.result->complete() && strategyOf(settingsOf(c)) == strategy) {
                return c;
            }
        }
        return std::nullopt;
    }

    /// Such as "a batch of 64 rows".
    std::string batchText(std::size_t curve) const {
        const Value& schedule = settingsOf(curve)["schedule"];
        if (hasPointsByPasses(settingsOf(curve))) {
            const Value::List& first = schedule.table()["points"].list().front().list();
            const Value::List& last = schedule.table()["points"].list().back().list();
            return "a batch that grows from " + rowsText(first[1].number()) + " to " +
                   rowsText(last[1].number()) + " rows over " + passesText(last[0].number());
        }
        if (strategyOf(settingsOf(curve)) == Strategy::Growing) {
            return "its growing batch";
        }
        const double rows = results_.curves[curve].result->repeats[0].judged()[Quantity::Batch];
        return "a batch of " + counted(static_cast<std::size_t>(std::fmax(rows, 1)), "row");
    }

    /// Such as "SGD, a momentum of 0.9, a step of 0.3 and averaged weights".
    std::string recipeText(std::size_t curve) const {
        const Settings& run = settingsOf(curve);
        Settings plain = run; // The growth and the decay are told apart from the method's name.
        plain.remove("decay");
        if (run.contains("schedule")) {
            plain.set("method", "sgd");
        }
        std::vector<std::string> parts{titleOf(plain).text};
        if (run["update"] == Value("momentum")) {
            const Value& momentum = run.contains("momentum")
                                        ? run["momentum"]
                                        : findParameter(methodOf(run).parameters, "momentum")->fallback;
            parts = {"SGD", "a momentum of " + momentum.toPlainText()};
        }
        if (const double step = results_.curves[curve].result->step; !std::isnan(step)) {
            parts.push_back(
                "a step of " + formatRounded(step, 2) +
                (strategyOf(run) == Strategy::Decaying ? " under " + run["decay"].text() + " decay" : ""));
        }
        if (run["average"] == Value(true)) {
            parts.emplace_back("averaged weights");
        }
        return listedInWords(parts, parts.size());
    }

    std::string testText(double loss, double error) const {
        return results_.definition.classifies ? "a test error of " + formatPercent(error)
                                              : "a test loss of " + formatRounded(loss, 4);
    }

    std::string reachesText() const {
        if (comparison_.goodEnough.source != GoodEnough::Source::User) {
            return "is good enough";
        }
        const std::string target = formatRounded(comparison_.target);
        if (comparison_.quantity != Quantity::Gap) {
            return "reaches a test loss of " + target;
        }
        const double goodEnough = results_.optimum ? results_.optimum->goodEnoughGap : notANumber;
        return "brings the training loss within " + target + " of its minimum" +
               (comparison_.target > goodEnough
                    ? " (a good enough model is within " + formatRounded(goodEnough, 2) + ")"
                    : "");
    }

    std::string onWhatToUse() const {
        const Standing& standing = comparison_.standings[recommended_];
        std::string text = "Use " + batchText(recommended_) + ", with " + recipeText(recommended_) + ". It " +
                           reachesText() + " after " + passesText(passesOf(recommended_), 2) + " and " +
                           updatesText(updatesOf(recommended_));
        if (!std::isnan(standing.testLossAtTarget) &&
            (results_.definition.classifies || comparison_.quantity == Quantity::Gap)) {
            text += ", with " + testText(standing.testLossAtTarget, standing.testErrorAtTarget);
        }
        const double slowest =
            std::ranges::max(overRepeats(*results_.curves[recommended_].result, [&](const RunResult& run) {
                return costToTarget(run, results_.reference(), comparison_.fullTarget(), Quantity::Passes);
            }));
        if (slowest == infinity) {
            return text + ", though some repeats never get there.";
        }
        const double stop = std::ceil(2 * slowest) / 2;
        return text + "; to be safe, stop after " + passesText(stop) +
               (growsAfter(stop) ? ", before the batch has finished growing." : ".");
    }

    bool growsAfter(double passes) const {
        const auto& trace = results_.curves[recommended_].result->repeats.front().trace;
        const auto largest = std::ranges::max_element(trace, {}, [](const Checkpoint& checkpoint) {
            return std::fmax(checkpoint[Quantity::Batch], 0);
        });
        return largest != trace.begin() && (*std::prev(largest))[Quantity::Passes] > passes;
    }

    std::string against(std::size_t curve, std::size_t reference) const {
        const std::string passes = relativeCount(passesOf(curve), passesOf(reference), "passes");
        const std::string updates = relativeCount(updatesOf(curve), updatesOf(reference), "updates");
        const auto isFewer = [](const std::string& text) { return text.find("fewer") != std::string::npos; };
        return passes + (isFewer(passes) == isFewer(updates) ? " and " : " but ") + updates;
    }

    std::string onRival(Strategy strategy) const {
        const std::optional<std::size_t> rival = runWith(strategy);
        if (!rival || strategy == strategyOf(settingsOf(recommended_))) {
            return {};
        }
        const bool reaches = passesOf(*rival) < infinity;
        const std::string outcome = reaches ? "takes " + against(*rival, recommended_) + "."
                                            : "does not get there within the budget.";
        if (strategy == Strategy::Constant) {
            return " Keeping to " + batchText(*rival) + " " + outcome;
        }
        if (strategy == Strategy::Decaying) {
            return " A decaying step " + outcome;
        }
        const double effort = median(effortsOf(results_, comparison_, *rival));
        const bool looksBetter = effort < median(effortsOf(results_, comparison_, recommended_));
        return (looksBetter ? " Growing the batch is no clear gain for this method: it "
                            : " Growing the batch does not help this method: it ") +
               outcome + onBetterConstantBatch(*rival);
    }

    /// A growing batch must not get the credit for updates that a larger constant one saves more cheaply.
    std::string onBetterConstantBatch(std::size_t growing) const {
        const BatchCost* better = batches_.betterThan(passesOf(growing), updatesOf(growing));
        if (better == nullptr || updatesOf(growing) >= updatesOf(recommended_)) {
            return {};
        }
        return " A constant batch of " + counted(static_cast<std::size_t>(better->batch), "row") +
               " takes fewer passes and fewer updates than the growing one.";
    }

    std::string onRivals() const {
        return onRival(Strategy::Constant) + onRival(Strategy::Growing) + onRival(Strategy::Decaying);
    }

    std::string onBatchSizes() const {
        const BatchCost* cheap = batches_.largestCheap();
        if (cheap == nullptr) {
            return {};
        }
        const BatchCost& cheapest = *batches_.cheapest();
        const double extra = std::round(100 * (cheap->passes / cheapest.passes - 1));
        std::string text =
            " A constant batch of " + counted(static_cast<std::size_t>(cheap->batch), "row") + " takes ";
        text += extra < 1 ? "the fewest passes"
                          : formatExact(extra) + "% more passes than a batch of " + rowsText(cheapest.batch) +
                                ", which takes the fewest";
        const std::string critical = criticalBatchText(batches_.critical);
        if (critical.empty()) {
            return text + "; the sizes that get there do not tell the critical one.";
        }
        return text + "; the critical batch size, which takes twice as many, is " + critical + ".";
    }

    /// The target need not be the best model within reach.
    std::string onTrainingLonger() const {
        const Standing& now = comparison_.standings[recommended_];
        const std::size_t best = std::ranges::min(comparison_.ranking, {}, [&](std::size_t curve) {
            return std::fmin(comparison_.standings[curve].testLoss, infinity);
        });
        const Standing& atEnd = comparison_.standings[best];
        if (!(now.testLossAtTarget - atEnd.testLoss > comparison_.goodEnough.testLossNoise) ||
            atEnd.testError >= now.testErrorAtTarget) {
            return {};
        }
        const std::string run = best == recommended_ ? "it" : inQuotes(results_.curves[best].spec.label);
        return " Training longer still helps: after " + passesText(atEnd.passes, 2) + ", " + run + " has " +
               testText(atEnd.testLoss, atEnd.testError) + ".";
    }

    /// The line to paste.
    std::string onOwnLoop() const {
        if (results_.definition.model != torchModelName) {
            return {};
        }
        const Settings& run = settingsOf(recommended_);
        std::vector<std::string> points;
        if (run["batch"].isNumber()) {
            points.push_back("(0, " + run["batch"].toPlainText() + ")");
        } else if (hasPointsByPasses(run)) {
            for (const Value& point : run["schedule"].table()["points"].list()) {
                points.push_back("(" + point.list()[0].toPlainText() + ", " + point.list()[1].toPlainText() +
                                 ")");
            }
        }
        return points.empty() ? ""
                              : " In your own loop: DataLoader(rows, batch_sampler=crescendo.torch."
                                "GrowingBatchSampler(len(rows), [" +
                                    joined(points) + "]))";
    }

    const CaseResults& results_;
    const Comparison& comparison_;
    const BatchCurve& batches_;
    std::size_t recommended_;
};

} // namespace

Vector effortsOf(const CaseResults& results, const Comparison& comparison, std::size_t curve) {
    constexpr double weightOfUpdates = 0.2;
    const Reference reference = results.reference();
    return overRepeats(*results.curves[curve].result, [&](const RunResult& run) {
        const Checkpoint* reached = firstReaching(run, reference, comparison.fullTarget());
        return reached != nullptr
                   ? (*reached)[Quantity::Passes] * std::pow((*reached)[Quantity::Iteration], weightOfUpdates)
                   : infinity;
    });
}

std::optional<BatchAdvice> batchAdviceOf(const Plan& plan, const CaseResults& results,
                                         const Comparison& comparison) {
    const auto recommended = std::ranges::find_if(results.curves, [](const Curve& curve) {
        return curve.spec.label == recommendedLabel && curve.result && curve.result->complete() &&
               !curve.isImported();
    });
    if (recommended == results.curves.end()) {
        return std::nullopt;
    }
    const auto index = static_cast<std::size_t>(recommended - results.curves.begin());
    const std::vector<BatchCurve> batches = batchCurvesOf(plan, results);
    if (batches.empty() || !batches[0].isComplete ||
        !(comparison.standings[index].passesToConverge < infinity)) {
        return std::nullopt;
    }
    BatchAdvice advice{.batches = batches[0], .recommended = index};
    advice.text = AdviceWriter(results, comparison, advice).text();
    return advice;
}

} // namespace crescendo
