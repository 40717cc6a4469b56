#include "core/experiment/probes.h"

#include "core/experiment/growth.h"
#include "core/experiment/plan.h"
#include "core/methods/catalogue.h"
#include "core/schedules/schedule.h"
#include "core/support/text.h"

#include <set>

namespace crescendo {
namespace {

bool hasStep(const Settings& run) {
    return findParameter(methodOf(run).parameters, "step") != nullptr && !run.contains("tolerance");
}

/// Seven rates that spread around the run's own, or around the usual one where it is tuned. Their number must
/// stay as it is, because stored results refer to them by position.
CurveSpec overGrowth(const CurveSpec& curve) {
    const Member centre = curve.usualCandidate().with("step", "tune");
    const int stride = growthOf(centre.settings).spansDecades ? 2 : 1;
    CurveSpec probe = curve;
    probe.candidates = withGrowthScaled(centre, -3 * stride, 3 * stride, stride);
    for (Member& member : probe.candidates) {
        member.position.clear(); // All are to be tried.
    }
    return probe;
}

std::set<double> batchSizesOf(const Options& plot) {
    constexpr int mostUsualDoublings = 12;
    constexpr std::size_t mostSizes = 100;
    std::set<double> sizes;
    for (int doublings = 0; !plot.given("batches") && doublings <= mostUsualDoublings; ++doublings) {
        sizes.insert(std::ldexp(1.0, doublings));
    }
    for (const Value& size : plot.given("batches") ? plot.value("batches").list() : Value::List()) {
        sizes.insert(std::ceil(size.number()));
    }
    if (sizes.empty() || sizes.size() > mostSizes) {
        plot.refuse("batches", "must have from 1 to " + counted(mostSizes, "size"));
    }
    return sizes;
}

std::vector<std::optional<double>> targetsOf(const Options& plot) {
    constexpr std::size_t mostTargets = 10;
    if (!plot.given("targets")) {
        return {std::nullopt};
    }
    std::vector<std::optional<double>> targets;
    std::ranges::transform(plot.value("targets").list(), std::back_inserter(targets), &Value::number);
    if (targets.empty() || targets.size() > mostTargets) {
        plot.refuse("targets", "must have from 1 to " + counted(mostTargets, "number"));
    }
    return targets;
}

/// The one that the plot names, or else the first that sets its batch, or else the first that could.
const CurveSpec* curveToSweep(const Plan& plan, const Options& plot) {
    const auto preference = [&](const CurveSpec& curve) {
        if (!canProbeBatch(curve)) {
            return 0;
        }
        if (plot.is("run", curve.label)) {
            return 3;
        }
        return curve.candidates[0].settings.contains("batch") ? 2 : 1;
    };
    const auto chosen = std::ranges::max_element(plan.curves, {}, preference);
    return chosen != plan.curves.end() && canProbeBatch(*chosen) ? &*chosen : nullptr;
}

} // namespace

bool canProbeGrowth(const CurveSpec& curve) {
    return hasStep(curve.candidates[0].settings) && !growthOf(curve.candidates[0].settings).key.empty();
}

bool canProbeBatch(const CurveSpec& curve) {
    const Settings& run = curve.candidates[0].settings;
    return hasStep(run) && findParameter(methodOf(run).parameters, "batch") != nullptr;
}

void addBatchSweeps(Plan& plan) {
    for (const PlotSpec& plot : plan.plots) {
        const bool isWanted =
            plot.needs(PlotKind::Extra::BatchSweep) && plan.question.goal == Goal::GoodEnough;
        const CurveSpec* curve = isWanted ? curveToSweep(plan, plot.options) : nullptr;
        if (curve == nullptr) {
            continue;
        }
        Member tuned = curve->usualCandidate().with("step", "tune");
        tuned.position.clear();
        const std::set<double> sizes = batchSizesOf(plot.options);
        for (const std::optional<double>& target : targetsOf(plot.options)) {
            plan.batchSweeps.push_back({plot.options.place().index,
                                        static_cast<std::size_t>(curve - plan.curves.data()),
                                        plan.batchProbes.size(), sizes.size()});
            for (const double size : sizes) {
                plan.batchProbes.push_back({.label = curve->label + ", batch=" + formatExact(size),
                                            .run = curve->run,
                                            .candidates = {tuned.with("batch", size)},
                                            .target = target});
            }
        }
    }
}

std::vector<CurveSpec> stepProbesOf(const Plan& plan) {
    std::vector<CurveSpec> probes;
    if (!plan.hasPlotThatNeeds(PlotKind::Extra::StepTrials)) {
        return probes;
    }
    for (CurveSpec probe : plan.curves) {
        if (plan.runs[probe.run].hidden ||
            !std::ranges::all_of(probe.candidates, hasStep, &Member::settings)) {
            continue;
        }
        for (Member& member : probe.candidates) {
            member = member.with("step", "tune");
        }
        const auto same = [&](const CurveSpec& other) {
            return other.candidates[0].settings == probe.candidates[0].settings;
        };
        if (std::ranges::none_of(probes, same)) {
            probes.push_back(std::move(probe));
        }
    }
    return probes;
}

std::vector<CurveSpec> growthProbesOf(const Plan& plan) {
    std::vector<CurveSpec> probes;
    for (const PlotSpec& plot : plan.plots) {
        if (!plot.needs(PlotKind::Extra::GrowthTrials)) {
            continue;
        }
        const CurveSpec* chosen = nullptr;
        for (const CurveSpec& curve : plan.curves) {
            if ((chosen == nullptr || plot.options.is("run", curve.label)) && canProbeGrowth(curve)) {
                chosen = &curve;
            }
        }
        if (chosen != nullptr) {
            probes.push_back(overGrowth(*chosen));
        }
    }
    return probes;
}

} // namespace crescendo
