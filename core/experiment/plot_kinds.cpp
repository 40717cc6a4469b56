#include "core/experiment/plot_kinds.h"

namespace crescendo {
namespace {

void requireNothing(const Options& /*plot*/, Measures& /*measures*/) {}

void requireQuantity(const Options& plot, Measures& measures) {
    if (isQuantityKey(plot.text("y"))) {
        measures.add(quantityNamed(plot.text("y")));
    }
    measures.someNoiseScales =
        measures.someNoiseScales || (plot.is("y", "batch") && plot.flag("noise_scale"));
}

void requireGap(const Options& /*plot*/, Measures& measures) {
    measures.add(Quantity::Gap);
}

void requireIterates(const Options& /*plot*/, Measures& measures) {
    measures.add(Quantity::Gap);
    measures.iterates = true;
}

void requirePictures(const Options& /*plot*/, Measures& measures) {
    measures.pictures = true;
}

void requireRowUses(const Options& /*plot*/, Measures& measures) {
    measures.rowUses = true;
}

} // namespace

const std::vector<PlotKind>& plotKinds() {
    using enum PlotKind::Extra;
    static const std::vector<PlotKind> kinds{
        {"curves",
         "Curves",
         "a quantity over the work or the time",
         {"y", "x", "y_scale", "x_scale"},
         requireQuantity},
        {"path", "Paths over contours", "the iterates over contours of F", {}, requireIterates, Contours},
        {"sensitivity", "Sensitivity to the step", "the final value by step", {}, requireGap, StepTrials},
        {"heat-map",
         "Growth rate and step",
         "the final value by growth rate and step",
         {"run"},
         requireGap,
         GrowthTrials},
        {"batch-sizes",
         "Cost of each batch size",
         "the passes against the updates to the target, for each batch size",
         {"run"},
         requireNothing,
         BatchSweep},
        {"pictures", "Pictures", "images or velocities", {"at"}, requirePictures},
        {"trend",
         "Trend across the sizes",
         "the final value across the cases",
         {"y", "across", "fit"},
         requireQuantity,
         None,
         true},
        {"rows", "Which rows are used", "which rows are used when", {"x"}, requireRowUses},
        {"profile",
         "Performance profile",
         "how often each run is near the quickest",
         {"x"},
         requireNothing,
         None,
         true},
    };
    return kinds;
}

} // namespace crescendo
