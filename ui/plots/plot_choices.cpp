#include "ui/plots/plot_choices.h"

#include "core/experiment/probes.h"

namespace crescendo::ui {
namespace {

bool someRunRecords(const CaseResults& results, Quantity quantity) {
    return std::ranges::any_of(results.curves, [&](const Curve& curve) {
        return curve.result && !curve.result->repeats[0].trace.empty() &&
               !std::isnan(curve.result->repeats[0].judged()[quantity]);
    });
}

bool hasQuantity(const CaseResults& results, Quantity quantity) {
    using enum Quantity;
    if (needsTestRows(quantity) && results.definition.testRows == 0) {
        return false;
    }
    if (quantity == TestError) {
        return results.definition.classifies;
    }
    constexpr std::array ofSomeMethods{New, Resampled, Stored, TableBytes, Stages, TestF1};
    return std::ranges::count(ofSomeMethods, quantity) == 0 || someRunRecords(results, quantity);
}

bool hasKind(const Results& results, const PlotKind& kind) {
    if (kind.spansCases) {
        return results.cases.size() > 1;
    }
    if (kind.extra == PlotKind::Extra::GrowthTrials) {
        return std::ranges::any_of(results.plan.curves, canProbeGrowth);
    }
    if (kind.extra == PlotKind::Extra::BatchSweep) {
        return std::ranges::any_of(results.plan.curves, canProbeBatch);
    }
    const bool showsPictures = kind.reads("at");
    return !showsPictures ||
           std::ranges::any_of(results.cases, [](const CaseResults& one) { return !one.pictures.empty(); });
}

} // namespace

bool canPlot(const Results& results, const std::string& quantityOrKind) {
    if (results.plan.experiment.isOfLogs()) {
        return std::ranges::count(results.reportedNames(), quantityOrKind) > 0;
    }
    if (const auto kind = std::ranges::find(plotKinds(), quantityOrKind, &PlotKind::name);
        kind != plotKinds().end()) {
        return hasKind(results, *kind);
    }
    return results.cases.empty() || !isQuantityKey(quantityOrKind) ||
           std::ranges::any_of(results.cases, [&](const CaseResults& one) {
               return hasQuantity(one, quantityNamed(quantityOrKind));
           });
}

} // namespace crescendo::ui
