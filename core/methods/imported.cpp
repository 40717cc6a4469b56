#include "core/methods/interface/method.h"
#include "core/methods/recordings/curve_table.h"
#include "core/support/text.h"

#include <filesystem>

namespace crescendo {
namespace {

using Repeats = std::vector<std::vector<Checkpoint>>;

/// The commonest slip is a sum in place of a mean, or another penalty, and the first value shows it. Keras,
/// though, calls its first pass epoch 0, so that it would get that pass for nothing.
void checkStart(Repeats& repeats, bool countsEpochs, const Problem& problem,
                std::vector<std::string>& warnings) {
    const Checkpoint& first = repeats[0][0];
    if (first[Quantity::Passes] > 0) {
        return;
    }
    const Vector& start = problem.definition().start;
    const double own = problem.measure({&start, 1}, {.objective = true}, {})[0].objective;
    const bool drawsStart = problem.startingPoint(1) != start;
    const double tolerated = (drawsStart ? 0.1 : 0.01) * std::abs(own);
    const std::string finding = "It starts at " + formatRounded(first[Quantity::Objective]) +
                                ", and the runs here at " + formatRounded(own);
    if (countsEpochs && first[Quantity::Objective] < own - tolerated) {
        warnings.push_back(finding + ", so its epoch 0 is taken for the end of the first pass, as in Keras.");
        for (std::vector<Checkpoint>& trace : repeats) {
            for (Checkpoint& checkpoint : trace) {
                checkpoint[Quantity::Passes] += 1;
                checkpoint[Quantity::Gradients] += real(problem.rows());
            }
        }
    } else if (!drawsStart && std::abs(first[Quantity::Objective] - own) > tolerated) {
        warnings.push_back(finding +
                           ". Check that it has the same rows, scaling and penalty, and the mean loss.");
    }
}

CurveTable tableOf(const Options& options) {
    Settings file = options.given("reading") ? options.value("reading").table() : Settings();
    file.set("path", options.value("path"));
    try {
        return CurveTable(file);
    } catch (const SettingError& error) {
        options.refuse("reading", error.place().key + ": " + error.reason());
    } catch (const InputError& error) {
        throw SettingError(options.place().inside("path"), {}, error.what());
    }
}

MethodPlan planImport(const Problem& problem, const Options& options) {
    const CurveTable table = tableOf(options);
    MethodPlan plan{.recorded = table.repeatsFor(options, problem.rows())};
    checkStart(plan.recorded, table.countsEpochs(options), problem, plan.warnings);
    return plan;
}

} // namespace

Method importedMethod() {
    return {.name = "imported",
            .title = "Imported curves",
            .summary = "Curves that another program has recorded on the same problem. Their repeats are "
                       "tested as independent.",
            .formula = "a table with columns named as in trace.csv",
            .source = "Your file",
            .parameters = {{.key = "path",
                            .title = "File",
                            .kind = Kind::Path,
                            .help = "A table with the objective, and passes or gradients.",
                            .required = true},
                           {.key = "series",
                            .title = "Curve",
                            .kind = Kind::Text,
                            .help = "Which of the names in the column label to take; a list takes several."},
                           {.key = "case",
                            .title = "Data set",
                            .kind = Kind::Text,
                            .help = "Which of the names in the column case to take.",
                            .advanced = true},
                           {.key = "columns",
                            .title = "Columns",
                            .kind = Kind::Table,
                            .help = R"(The file's names for columns of trace.csv, as in passes = "epoch".)",
                            .advanced = true},
                           {.key = "reading",
                            .title = "Reading",
                            .kind = Kind::Table,
                            .help = R"(Keys of [data] that say how to read the file, as in sheet = "runs".)",
                            .advanced = true}},
            .origin = Method::Origin::Recording,
            .titleFor =
                [](const Settings& run) {
                    const std::string stem = std::filesystem::path(run["path"].toPlainText()).stem().string();
                    return Method::Title{run["series"].isText() ? run["series"].text()
                                                                : (run["series"].isList() ? "" : stem)};
                },
            .plan = planImport};
}

} // namespace crescendo
