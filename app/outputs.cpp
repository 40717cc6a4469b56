#include "app/outputs.h"

#include "core/analysis/across.h"
#include "core/analysis/answer.h"
#include "core/analysis/claims.h"
#include "core/analysis/critical_batch.h"
#include "core/analysis/evidence.h"
#include "core/analysis/table_formats.h"
#include "core/experiment/inputs.h"
#include "core/results/logged_metric.h"
#include "core/store/model_file.h"
#include "core/store/result_files.h"
#include "core/support/files.h"
#include "core/support/markup.h"
#include "core/support/text.h"
#include "ui/export/exports.h"

#include <iostream>

namespace crescendo::app {
namespace {

namespace fs = std::filesystem;

ui::ExportList exportsOf(const OutputArguments& arguments) {
    using enum ui::ExportKind;
    ui::ExportList exports;
    for (const auto& [kind, names] :
         {std::pair(Figure, arguments.figures), std::pair(Report, arguments.reports),
          std::pair(Table, arguments.tables), std::pair(ui::ExportKind::Across, arguments.tablesAcross),
          std::pair(Series, arguments.series)}) {
        for (const std::string& name : names) {
            exports.emplace_back(kind, name);
        }
    }
    return exports;
}

void printBatchSizes(const BatchCurve& curve) {
    std::vector<std::vector<std::string>> lines{{"Batch", "Passes", "Updates", "Tuned step"}};
    for (const BatchCost& size : curve.sizes) {
        const std::string batch = formatCount(static_cast<std::size_t>(size.batch));
        if (size.reaches()) {
            const auto updates = static_cast<std::size_t>(roundedTo(size.updates, 3));
            lines.push_back(
                {batch, withDigits(size.passes, 2), formatCount(updates), formatRounded(size.step, 2)});
        } else {
            lines.push_back({batch, "not reached", "", ""});
        }
    }
    const std::string critical = criticalBatchText(curve.critical);
    std::cout << "Constant batches, to a target of " << formatRounded(curve.target.value)
              << (critical.empty() ? "" : "; the critical size is " + critical) << ":\n"
              << alignedColumns(lines) << '\n';
}

void printWarnings(const CaseResults& one, const Answer& answer) {
    std::ranges::for_each(one.data.warnings, warn);
    for (const Curve& curve : one.curves) {
        if (!curve.result) {
            continue;
        }
        for (const std::string& warning : curve.result->warnings) {
            warn(curve.spec.label + ": " + warning);
        }
    }
    for (const Caution& caution : answer.cautions) {
        warn(caution.withRemedy());
    }
}

void printResults(const Results& results) {
    if (results.cases.size() > 1) {
        const Across across = compareAcross(results);
        std::cout << onOneLine(across.answer) << "\n\n"
                  << toPlainText(tabulateAcross(results, across)) << '\n';
    }
    for (const CaseResults& one : results.cases) {
        const Comparison comparison = compareRuns(results.plan, one);
        const Answer answer = answerOf(results.plan, one, comparison);
        printWarnings(one, answer);
        std::cout << onOneLine((one.title.empty() ? "" : one.title + ": ") + answer.text) << '\n';
        if (answer.settle) {
            std::cout << answer.settle->title << " with " << answer.settle->asOptions() << '\n';
        }
        std::cout << '\n' << toPlainText(tabulate(one, comparison).withoutDetails()) << '\n';
        std::ranges::for_each(batchCurvesOf(results.plan, one), printBatchSizes);
        std::cout << onOneLine(one.describe()) << '\n' << (&one == &results.cases.back() ? "" : "\n");
        for (const Curve& group : one.logs ? std::span(one.curves) : std::span<const Curve>()) {
            std::cout << "  " << onOneLine(group.spec.label + ": " + namesOfRuns(group, 3)) << '\n';
        }
    }
    if (!results.plan.experiment.claims.empty()) {
        std::cout << '\n' << onOneLine(dataOfClaims(results)) << '\n';
    }
    for (const Finding& finding : judgeClaims(results)) {
        std::cout << "\nClaim: " << onOneLine(finding.claim) << "\nFound: " << finding.outcomeText() << ".\n"
                  << (finding.table.empty() ? "  " + onOneLine(finding.evidence) + "\n"
                                            : alignedColumns(finding.table, "  "));
    }
    if (const Value& notes = results.plan.experiment.general["notes"]; !notes.empty()) {
        std::cout << '\n' << onOneLine(notes.text()) << '\n';
    }
}

} // namespace

void warn(const std::string& warning) {
    std::cerr << "warning: " << onOneLine(warning) << '\n';
}

void prepareOutputs(const Experiment& experiment, const OutputArguments& arguments) {
    std::vector<fs::path> files;
    for (const auto& [kind, path] : exportsOf(arguments)) {
        ui::checkExportName(kind, path);
        refuseToOverwriteInput(experiment, path);
        files.push_back(path);
    }
    if (!arguments.model.empty()) {
        refuseToOverwriteInput(experiment, arguments.model);
        files.emplace_back(arguments.model);
    }
    if (!arguments.folder.empty()) {
        refuseFolderWithInput(experiment, arguments.folder);
        makeFolder(arguments.folder);
        files.push_back(fs::path(arguments.folder) / "summary.json");
    }
    for (const fs::path& file : files) {
        const AtomicFile neverCommitted(file);
    }
}

void writeFolder(const Results& results, const std::string& folder, FolderOptions options) {
    if (const std::optional<fs::path> kept = writeResultFiles(results, folder, options)) {
        warn("these results are unfinished, so the complete ones that were there are now in " +
             kept->string());
    }
}

void writeModelAndFolder(const Results& results, const OutputArguments& arguments) {
    const bool hasWeightsForModelOnly = !arguments.model.empty() && !arguments.weights;
    if (!arguments.folder.empty()) {
        writeFolder(hasWeightsForModelOnly ? withoutWeights(results) : results, arguments.folder,
                    {.withWeights = arguments.weights});
    }
    if (arguments.model.empty()) {
        return;
    }
    if (const std::optional<std::string> model = leadingModelJson(results)) {
        AtomicFile file(arguments.model);
        file.write(*model);
        file.commit();
    } else {
        warn("no model is saved, as that needs a finished run on one data set of rows");
    }
}

void presentResults(const Results& results, const OutputArguments& arguments) {
    printResults(results);
    std::ranges::for_each(ui::exportWithoutDisplay(results, exportsOf(arguments)), warn);
}

} // namespace crescendo::app
