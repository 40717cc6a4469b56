#include "core/results/results.h"

#include "core/data/readers/script_data.h"
#include "core/experiment/cases.h"
#include "core/kernels/instruction_set.h"
#include "core/methods/catalogue.h"
#include "core/platform/platform.h"
#include "core/problems/models/scripted_loss.h"
#include "core/support/text.h"
#include "core/support/version.h"

namespace crescendo {

void RunResult::fillGaps(const Optimum& optimum) {
    const Reference own{optimum.value, optimum.testLoss};
    for (Checkpoint& checkpoint : trace) {
        for (const Quantity gap : {Quantity::Gap, Quantity::BestGap, Quantity::TestGap}) {
            checkpoint[gap] = own.value(checkpoint, gap);
        }
    }
}

void RunResult::cancel() {
    if (stop) {
        return;
    }
    stop = StopReason::Cancelled;
    if (!trace.empty()) {
        const Checkpoint& end = trace.back();
        last = {end[Quantity::Objective], end[Quantity::GradientNorm], end[Quantity::TestLoss],
                end[Quantity::TestError], end[Quantity::TestF1]};
    }
}

void RunResult::append(RunResult piece) {
    trace.insert(trace.end(), piece.trace.begin(), piece.trace.end());
    std::ranges::move(piece.snapshots, std::back_inserter(snapshots));
    std::ranges::move(piece.frames, std::back_inserter(frames));
    std::ranges::move(piece.rowUses, std::back_inserter(rowUses));
    stop = piece.stop;
    last = piece.last;
    weights = std::move(piece.weights);
    sideBySide = piece.sideBySide;
    reused = piece.reused;
    beforeOvershoot = piece.beforeOvershoot;
    samples = std::move(piece.samples);
}

Checkpoint RunResult::judged() const {
    invariant(!withinBudget().empty(), "a run that is judged has a checkpoint");
    Checkpoint checkpoint = withinBudget().back();
    const Measurement known = complete() ? beforeOvershoot.value_or(last) : Measurement();
    for (const auto& [quantity, value] : {std::pair(Quantity::Objective, known.objective),
                                          {Quantity::TestLoss, known.testLoss},
                                          {Quantity::TestError, known.testError},
                                          {Quantity::TestF1, known.testF1}}) {
        if (!std::isnan(value)) {
            checkpoint[quantity] = value;
        }
    }
    return checkpoint;
}

std::size_t Tuning::bestOf(std::span<const Trial> trials) {
    invariant(!trials.empty(), "there is a trial to choose");
    const bool someConverge = std::ranges::any_of(trials, &Trial::converges);
    const double least = std::ranges::min(trials, {}, &Trial::value).value;
    const double tie = least + convergenceMargin(objectiveResolution(least));
    const auto rank = [&](const Trial& trial) {
        const bool converges = someConverge ? trial.converges : trial.value <= tie;
        return std::pair(converges ? trial.cost : infinity, trial.value);
    };
    return static_cast<std::size_t>(std::ranges::min_element(trials, {}, rank) - trials.begin());
}

void CurveResult::moveOnTo(RunState next) {
    invariant(next == state || (next > state && !hasEnded()), "a run does not go back, or on after its end");
    state = next;
}

void CurveResult::followRepeats() {
    const auto hasStopped = [](const RunResult& run) { return run.stop.has_value(); };
    if (!std::ranges::all_of(repeats, hasStopped)) {
        moveOnTo(RunState::Running);
    } else if (std::ranges::all_of(repeats, &RunResult::complete)) {
        moveOnTo(RunState::Finished);
    } else {
        moveOnTo(RunState::Cancelled);
    }
}

bool CurveResult::reusesTimes() const {
    return std::ranges::any_of(repeats, &RunResult::reused);
}

const Member& Curve::member() const {
    return spec.candidates.at(result && result->tuning ? result->tuning->best.candidate : 0);
}

bool Curve::isImported() const {
    return originOf(member().settings) == Method::Origin::Recording;
}

bool Curve::isScripted() const {
    return originOf(member().settings) == Method::Origin::Script;
}

std::string Curve::fullLabel() const {
    if (isImported()) {
        return spec.label + " (imported)";
    }
    return spec.label +
           (spec.candidates.size() > 1 && result && result->tuning ? " (" + member().detail + ")" : "");
}

namespace {

Value labelOf(const ImportReport& report) {
    if (!report.labelName.empty()) {
        return report.labelName;
    }
    return report.labelPosition > 0 ? Value(real(report.labelPosition)) : Value();
}

} // namespace

std::string DataSummary::describeLabelColumn() const {
    if (label.empty()) {
        return {};
    }
    return label.isText() ? "label " + inQuotes(label.text()) : "label in column " + label.toPlainText();
}

namespace {

std::string descriptionOf(const Dataset& data) {
    if (data.format == scriptDataFormat) {
        return counted(data.rows(), "item") + " of its data()";
    }
    return data.structured ? data.structured->description : "";
}

} // namespace

DataSummary DataSummary::of(const Dataset& data, FileChecksums files) {
    Names names{data.featureNames, data.firstFeatureNumber};
    std::ranges::transform(data.classes, std::back_inserter(names.classes), &LabelClass::name);
    return {.name = data.name,
            .format = data.format,
            .checksum = data.checksum,
            .nonzeros = data.nonzeros,
            .sparse = data.train.matrix.isSparse(),
            .classes = data.looksCategorical ? data.classes : std::vector<LabelClass>(),
            .warnings = data.warnings,
            .description = descriptionOf(data),
            .files = std::move(files),
            .label = labelOf(data.report),
            .names = std::make_shared<const Names>(std::move(names)),
            .scaling = std::make_shared<const Scaling>(data.scaling)};
}

std::string DataSummary::mentionOfLabel() const {
    return label.isText() ? inQuotes(label.text()) : "column " + label.toPlainText();
}

std::string DataSummary::describeLabels(std::size_t most) const {
    if (classes.empty() || classes.size() > most) {
        return classes.empty() ? "real numbers" : counted(classes.size(), "class");
    }
    std::vector<std::string> parts;
    parts.reserve(classes.size());
    for (const LabelClass& label : classes) {
        parts.push_back(label.name + " (" + formatCount(label.count) + ")");
    }
    return counted(classes.size(), "class") + ": " + joined(parts);
}

double objectiveResolution(double objective) {
    constexpr double leastResolution = 1e-30; // For an objective that falls to 0.
    return std::fmax(4 * epsilon * std::abs(objective), leastResolution);
}

double convergenceMargin(double resolution) {
    return powerOfTenAbove(100 * resolution);
}

double Reference::value(const Checkpoint& checkpoint, Quantity quantity) const {
    if (!std::isnan(checkpoint[quantity])) {
        return checkpoint[quantity]; // Also a gap, in a run on data of its own.
    }
    switch (quantity) {
    case Quantity::Gap:
        return checkpoint[Quantity::Objective] - objective;
    case Quantity::BestGap:
        return checkpoint[Quantity::BestObjective] - objective;
    case Quantity::TestGap:
        return checkpoint[Quantity::TestLoss] - testLoss;
    default:
        return checkpoint[quantity];
    }
}

Results::Maker Results::Maker::here() {
    return {crescendo::version(), kernels::activeInstructionSet(), platform::processorName()};
}

Results Results::detached() const {
    Results copy = *this;
    for (CaseResults& one : copy.cases) {
        for (std::vector<Curve>* curves : one.curveLists()) {
            for (Curve& curve : *curves) {
                if (curve.result && !curve.result->complete()) {
                    curve.result = std::make_shared<const CurveResult>(*curve.result);
                }
                curve.stale = nullptr;
            }
        }
    }
    return copy;
}

void Results::nameCases() {
    const std::vector<std::string> titles = caseTitles(plan.experiment);
    for (std::size_t c = 0; c < cases.size(); ++c) {
        cases[c].title = titles.at(c);
        cases[c].group = titles[c].empty() ? "" : plan.experiment.cases[c]["group"].toPlainText();
    }
}

bool CaseResults::isOfAnotherObjective(const Curve& curve) const {
    if (!curve.result || !curve.isImported() || !optimum || !optimum->certified()) {
        return false;
    }
    constexpr double roundingInFiles = 1e-6;
    const double floor = optimum->value - roundingInFiles * std::abs(optimum->value);
    return std::ranges::any_of(curve.result->repeats, [&](const RunResult& run) {
        return !run.trace.empty() && run.trace.back()[Quantity::BestObjective] < floor;
    });
}

bool CaseResults::timesPython(const Curve& curve) const {
    return curve.isScripted() || (isInPython(definition) && !curve.isImported());
}

bool CaseResults::hasWeights() const {
    return std::ranges::any_of(curves, [](const Curve& curve) {
        return curve.result && std::ranges::any_of(curve.result->repeats,
                                                   [](const RunResult& run) { return !run.weights.empty(); });
    });
}

bool Results::hasWeights() const {
    return std::ranges::any_of(cases, &CaseResults::hasWeights);
}

std::vector<std::string> Results::reportedNames() const {
    std::vector<std::string> names;
    for (const CaseResults& one : cases) {
        if (one.logs) {
            return one.logs->metrics;
        }
        for (const Curve& curve : one.curves) {
            for (std::size_t r = 0; curve.result && curve.isScripted() && r < curve.result->repeats.size();
                 ++r) {
                addReportedNames(curve.result->repeats[r].trace, names);
            }
        }
    }
    return names;
}

FileChecksums Results::checksums() const {
    FileChecksums all;
    for (const CaseResults& one : cases) {
        all.insert(one.data.files.begin(), one.data.files.end());
    }
    return all;
}

std::string CaseResults::describe() const {
    if (logs) {
        return data.name + ": " + data.description + ". " + logs->grouping;
    }
    const std::string label = data.label.empty() ? "" : data.describeLabelColumn();
    const std::string size = formatCount(definition.rows) + " × " + formatCount(definition.features);
    std::string text =
        (title.empty() ? "" : title + ": ") + data.name + ", " +
        (data.description.empty() ? size : data.description) + ", " + (label.empty() ? "" : label + ", ") +
        (definition.model == Problem::Definition().model ? "" : definition.model + " model, ") +
        definition.loss + " loss, λ = " + formatRounded(definition.l2, 3) +
        (definition.l1 > 0 ? ", λ₁ = " + formatRounded(definition.l1, 3) : "") +
        ", κ = " + (definition.convexity > 0 ? formatRounded(definition.constant("kappa"), 3) : "∞");
    if (!std::isnan(reference().objective)) {
        text += (reference().certified ? ", F* = " : ", best value seen = ") +
                formatRounded(reference().objective, 12);
    }
    return text;
}

bool CaseResults::finished() const {
    return std::ranges::all_of(curves,
                               [](const Curve& curve) { return !curve.result || curve.result->hasEnded(); });
}

bool CaseResults::hasNothingLeftToRun() const {
    return logs || std::ranges::all_of(curves, [](const Curve& curve) {
               return curve.result && (curve.result->complete() || curve.result->failure);
           });
}

Reference CaseResults::reference() const {
    Reference reference =
        optimum ? Reference{optimum->value, optimum->testLoss, optimum->certified()} : Reference();
    if (reference.certified || (!optimum && !wantsOptimum)) {
        return reference;
    }
    const auto consider = [&](const RunResult& run) {
        const bool isOnOtherData = !run.trace.empty() && !std::isnan(run.trace[0][Quantity::Gap]);
        const double best =
            run.trace.empty() || isOnOtherData
                ? notANumber
                : std::fmin(run.trace.back()[Quantity::BestObjective], run.judged()[Quantity::Objective]);
        if (best < infinity && !(reference.objective <= best)) {
            reference.objective = best;
            reference.isSetByRun = true;
        }
    };
    for (const Curve& curve : curves) {
        if (curve.result) {
            std::ranges::for_each(curve.result->repeats, consider);
        }
    }
    return reference;
}

} // namespace crescendo
