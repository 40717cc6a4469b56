#include "core/experiment/probes.h"

#include "core/experiment/growth.h"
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
    const auto usual = std::ranges::find(curve.candidates, std::optional(0), &Member::rung);
    Member centre = usual == curve.candidates.end() ? curve.candidates[0] : *usual;
    centre.settings.set("step", "tune");
    const int stride = growthOf(centre.settings).spansDecades ? 2 : 1;
    CurveSpec probe = curve;
    probe.candidates = withGrowthScaled(centre, -3 * stride, 3 * stride, stride);
    for (Member& member : probe.candidates) {
        member.rung.reset(); // All are to be tried.
    }
    return probe;
}

} // namespace

bool canProbeGrowth(const CurveSpec& curve) {
    return hasStep(curve.candidates[0].settings) && !growthOf(curve.candidates[0].settings).key.empty();
}

std::vector<CurveSpec> stepProbes(const Experiment& experiment, const std::vector<CurveSpec>& curves) {
    std::vector<CurveSpec> probes;
    if (std::ranges::none_of(experiment.plots,
                             [](const Settings& plot) { return plot["kind"] == Value("sensitivity"); })) {
        return probes;
    }
    for (CurveSpec probe : curves) {
        if (experiment.runs[probe.run]["hidden"] == Value(true) ||
            !std::ranges::all_of(probe.candidates, hasStep, &Member::settings)) {
            continue;
        }
        for (Member& member : probe.candidates) {
            member.settings.set("step", "tune");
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

std::vector<CurveSpec> growthProbes(const Experiment& experiment, const std::vector<CurveSpec>& curves) {
    std::vector<CurveSpec> probes;
    for (const Settings& plot : experiment.plots) {
        const CurveSpec* chosen = nullptr;
        for (const CurveSpec& curve :
             plot["kind"] == Value("heat-map") ? std::span(curves) : std::span<const CurveSpec>()) {
            if ((chosen == nullptr || plot["run"] == Value(curve.label)) && canProbeGrowth(curve)) {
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
