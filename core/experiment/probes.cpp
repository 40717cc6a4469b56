#include "core/experiment/probes.h"

#include "core/experiment/growth.h"
#include "core/experiment/plan.h"
#include "core/methods/catalogue.h"
#include "core/schedules/schedule.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

bool hasStep(const Settings& run) {
    return findParameter(methodOf(run, {}).parameters, "step") != nullptr && !run.contains("tolerance");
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

} // namespace

bool canProbeGrowth(const CurveSpec& curve) {
    return hasStep(curve.candidates[0].settings) && !growthOf(curve.candidates[0].settings).key.empty();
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
