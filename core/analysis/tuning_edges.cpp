#include "core/analysis/tuning_edges.h"

#include "core/experiment/tuned_settings.h"
#include "core/support/text.h"

#include <array>

namespace crescendo {
namespace {

bool beatsAllOtherValues(const Curve& curve, const RunKey& where) {
    const Tuning& tuning = *curve.result->tuning;
    const Value& chosen = where.valueIn(curve.member().settings);
    return std::ranges::all_of(tuning.trials, [&](const Tuning::Trial& trial) {
        const bool hasSameValue = where.valueIn(curve.spec.candidates[trial.candidate].settings) == chosen;
        return hasSameValue || Tuning::bestOf(std::array{trial, tuning.best}) == 1;
    });
}

/// "smaller" or "larger"; empty unless the best value lies at such an edge.
std::string sideBeyondEdge(const Curve& curve, const RunKey& where, std::size_t rows) {
    Vector values;
    for (const Member& candidate : curve.spec.candidates) {
        const Value& value = where.valueIn(candidate.settings);
        if (!value.isNumber()) {
            return {};
        }
        values.push_back(value.number());
    }
    const double chosen = where.valueIn(curve.member().settings).number();
    const Parameter* parameter = where.parameterIn(curve.member().settings);
    Range allowed = parameter != nullptr ? parameter->range : Range();
    if (where.key == "batch" || where.key == "size") {
        allowed = Range::between(1, real(rows));
    }
    if (chosen == std::ranges::min(values) && chosen > allowed.low) {
        return "smaller";
    }
    return chosen == std::ranges::max(values) && chosen < allowed.high ? "larger" : "";
}

} // namespace

std::vector<Caution> cautionsOnTuningEdges(const CaseResults& results) {
    std::vector<Caution> cautions;
    for (const Curve& curve : results.curves) {
        if (!curve.result || !curve.result->tuning) {
            continue;
        }
        for (const RunKey& where : varyingKeysOf(curve.spec.candidates)) {
            const std::string side = sideBeyondEdge(curve, where, results.definition.rows);
            if (!side.empty() && beatsAllOtherValues(curve, where)) {
                const double best = where.valueIn(curve.member().settings).number();
                cautions.push_back({"The best " + where.key + " of " + curve.spec.label + ", " +
                                    formatRounded(best) + ", is at the edge of the values tried, so a " +
                                    side + " one may be better."});
            }
        }
    }
    return cautions;
}

} // namespace crescendo
