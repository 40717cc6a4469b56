#include "core/problems/losses/losses.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

void checkClasses(const Options& options, const Dataset& data, Labels labels) {
    const std::size_t count = data.classes.size();
    if (count == 0) {
        options.refuse("loss", "the labels of " + data.name + " are real numbers, not classes; use squared");
    }
    if (count == 1) {
        options.refuse("loss", "every row of " + data.name + " has the label " +
                                   inQuotes(data.classes[0].name) + ", and classification needs two classes");
    }
    for (const LabelClass& label : data.classes) {
        if (label.count == 0) {
            options.refuse("loss", "the class " + inQuotes(label.name) + " occurs only in the test rows");
        }
    }
    if (labels != Labels::Classes && count > 2) {
        options.refuse("loss", data.name + " has " + counted(count, "different label") + "; use multinomial" +
                                   (data.textLabels ? "" : " or squared"));
    }
}

void turnIntoClasses(Vector& targets, const Dataset& data, Labels labels) {
    for (double& target : targets) {
        const auto found = std::ranges::lower_bound(data.classes, target, {}, &LabelClass::value);
        const double position = real(found - data.classes.begin());
        target = labels == Labels::Classes ? position : 2 * position - 1;
    }
}

} // namespace

Targets targetsFor(const LossKind& kind, const Options& problem, const Dataset& data) {
    Targets targets{.loss = kind.make(problem),
                    .train = data.train.labels,
                    .test = data.test.labels,
                    .scores = kind.labels == Labels::Classes ? data.classes.size() : 1,
                    .classifies = kind.labels != Labels::Numbers};
    if (targets.classifies || data.textLabels) {
        checkClasses(problem, data, kind.labels);
        turnIntoClasses(targets.train, data, kind.labels);
        turnIntoClasses(targets.test, data, kind.labels);
    }
    return targets;
}

} // namespace crescendo
