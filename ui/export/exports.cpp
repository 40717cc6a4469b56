#include "ui/export/exports.h"

#include "core/analysis/across.h"
#include "core/analysis/table_formats.h"
#include "core/experiment/experiment_file.h"
#include "core/experiment/inputs.h"
#include "core/results/settled.h"
#include "core/store/result_files.h"
#include "core/support/files.h"
#include "core/support/text.h"
#include "ui/export/figure_formats.h"
#include "ui/export/report.h"
#include "ui/figure/build.h"

#include <QGuiApplication>

namespace crescendo::ui {
namespace {

std::string suffixOf(const std::filesystem::path& path) {
    return qt(path.extension().string()).toLower().toStdString();
}

QByteArray figureBytes(const Figure& figure, const Results& results, const std::string& suffix) {
    if (suffix == ".csv") {
        return toSeriesCsv(figure);
    }
    const Page page = layOut(figure, results.plan.experiment.figure);
    if (suffix == ".png") {
        return toPng(toImage(figure, page, page.dotsPerInch));
    }
    return (suffix == ".pdf" ? toPdf : (suffix == ".svg" ? toSvg : toPgfplots))(figure, page);
}

std::string tableText(const ComparisonTable& table, const std::string& suffix) {
    return suffix == ".csv" ? toCsv(table) : (suffix == ".md" ? toMarkdown(table) : toLatex(table));
}

} // namespace

std::vector<ExportFormat> formatsOf(ExportKind kind) {
    switch (kind) {
    case ExportKind::Figure:
        return {{".pdf", "PDF"}, {".svg", "SVG"}, {".png", "PNG"}, {".tex", "pgfplots"}};
    case ExportKind::Table:
    case ExportKind::Across:
        return {{".csv", "CSV"}, {".md", "Markdown"}, {".tex", "LaTeX"}};
    case ExportKind::Report:
        return {{".pdf", "PDF"}, {".html", "HTML"}};
    default:
        return {{".csv", "CSV"}};
    }
}

void checkExportName(ExportKind kind, const std::filesystem::path& path) {
    std::vector<std::string> suffixes;
    for (const ExportFormat& format : formatsOf(kind)) {
        suffixes.push_back(format.suffix);
    }
    if (std::ranges::count(suffixes, suffixOf(path)) == 0) {
        throw InputError(path.string() + ": the name must end in " + joined(suffixes, " or "));
    }
}

std::vector<std::string> exportTo(ExportKind kind, const Results& results, const std::filesystem::path& path,
                                  const std::stop_token& stop) {
    checkExportName(kind, path);
    refuseToOverwriteInput(results.plan.experiment, path);
    const std::string suffix = suffixOf(path);
    std::string bytes;
    std::vector<std::string> warnings;
    if (kind == ExportKind::Figure || kind == ExportKind::Series) {
        const Figure figure = buildExportFigure(results, stop);
        bytes = figureBytes(figure, results, suffix).toStdString();
        for (const QString& omission : figure.omissions) {
            warnings.push_back(path.string() + ": " + omission.toStdString());
        }
    } else if (kind == ExportKind::Report) {
        bytes = (suffix == ".pdf" ? reportAsPdf : reportAsHtml)(results, stop).toStdString();
    } else if (kind == ExportKind::Table) {
        bytes = tableText(tabulateAll(results), suffix);
    } else if (kind == ExportKind::Across) {
        if (results.cases.size() < 2) {
            throw InputError(path.string() + ": a table of methods by data sets needs several data sets");
        }
        bytes = tableText(tabulateAcross(results, compareAcross(results)), suffix);
    } else {
        bytes = modelCsv(results);
    }
    throwIfStopped(stop);
    writeAtomically(path, bytes);
    return warnings;
}

std::filesystem::path exportCurve(const Results& results, std::size_t caseIndex, std::size_t curve,
                                  const std::filesystem::path& path) {
    CaseResults own = results.cases.at(caseIndex);
    CurveResult first = *own.curves.at(curve).result;
    first.repeats.resize(1);
    own.curves = {{own.curves[curve].spec, std::make_shared<const CurveResult>(std::move(first))}};
    std::filesystem::path model = path.parent_path() / (path.stem().string() + "-model.csv");
    refuseToOverwriteInput(results.plan.experiment, path);
    refuseToOverwriteInput(results.plan.experiment, model);
    writeExperiment(experimentOfCurve(results, caseIndex, curve), path, results.checksums());
    if (!own.hasWeights()) {
        return {};
    }
    writeAtomically(model, modelCsv({results.plan, {own}}));
    return model;
}

std::vector<std::string> exportWithoutDisplay(const Results& results, const ExportList& exports) {
    std::array<std::string, 3> words{"crescendo", "-platform", "offscreen"};
    std::array<char*, 4> arguments{words[0].data(), words[1].data(), words[2].data(), nullptr};
    int count = 3;
    std::optional<QGuiApplication> application;
    std::vector<std::string> warnings;
    for (const auto& [kind, path] : exports) {
        if (!application && (kind == ExportKind::Figure || kind == ExportKind::Report)) {
            // Qt would warn that a desktop's folder is missing, which is as it should be here.
            const QtMessageHandler handler =
                qInstallMessageHandler([](QtMsgType type, const QMessageLogContext&, const QString& text) {
                    if (type == QtFatalMsg) {
                        static_cast<void>(std::fprintf(stderr, "%s\n", qPrintable(text)));
                    }
                });
            application.emplace(count, arguments.data());
            qInstallMessageHandler(handler);
        }
        std::ranges::move(exportTo(kind, results, path), std::back_inserter(warnings));
    }
    return warnings;
}

} // namespace crescendo::ui
