#include "ui/model/edits.h"

#include "core/data/generators/generators.h"
#include "core/experiment/budget.h"
#include "core/experiment/cases.h"
#include "core/experiment/experiment_file.h"
#include "core/results/settled.h"
#include "core/setup/standard_race.h"
#include "core/support/text.h"
#include "ui/figure/styles.h"

#include <QFile>

#include <ranges>

namespace crescendo::ui {
namespace {

Experiment builtIn(const QString& resource) {
    QFile file(resource);
    file.open(QIODevice::ReadOnly);
    return parseExperiment(file.readAll().toStdString(), resource.toStdString(), {}).experiment;
}

QColor colorOfRun(const Experiment& experiment, std::size_t run) {
    return runColor(experiment.runs[run]["color"].toPlainText(), run);
}

void fixColors(Experiment& experiment) {
    for (std::size_t run = 0; run < experiment.runs.size(); ++run) {
        experiment.runs[run].set("color", colorOfRun(experiment, run).name().toStdString());
    }
}

/// The palette's least used colour.
void giveFreshLook(const Experiment& experiment, Settings& run) {
    std::array<int, paletteSize> uses{};
    for (std::size_t other = 0; other < experiment.runs.size(); ++other) {
        for (std::size_t c = 0; c < uses.size(); ++c) {
            uses.at(c) += colorOfRun(experiment, other) == paletteColor(static_cast<int>(c)) ? 1 : 0;
        }
    }
    run.set(
        "color",
        paletteColor(static_cast<int>(std::ranges::min_element(uses) - uses.begin())).name().toStdString());
}

Experiment withSource(Experiment experiment, Settings data) {
    if (isExample(experiment)) {
        experiment.general.remove("title");
    }
    return withData(std::move(experiment), std::move(data));
}

} // namespace

Experiment exampleExperiment() {
    return builtIn(":/example.toml");
}

bool isExample(const Experiment& experiment) {
    static const Value title = exampleExperiment().general["title"];
    return experiment.general["title"] == title;
}

Experiment fashionExample() {
    return builtIn(":/fashion-mnist.toml");
}

Experiment withRunAdded(Experiment experiment, Settings run) {
    giveFreshLook(experiment, run);
    experiment.runs.push_back(std::move(run));
    return experiment;
}

Experiment withRunsDuplicated(Experiment experiment, const RunSet& runs) {
    fixColors(experiment);
    for (const std::size_t run : std::views::reverse(runs)) {
        Settings copy = experiment.runs.at(run);
        giveFreshLook(experiment, copy);
        experiment.runs.insert(experiment.runs.begin() + static_cast<std::ptrdiff_t>(run + 1),
                               std::move(copy));
    }
    return experiment;
}

Experiment withRunsRemoved(Experiment experiment, const RunSet& runs) {
    fixColors(experiment);
    std::erase_if(experiment.runs,
                  [&, run = std::size_t{0}](const Settings&) mutable { return runs.contains(run++); });
    return experiment;
}

Experiment withOnlyShown(Experiment experiment, const RunSet& runs) {
    for (std::size_t run = 0; run < experiment.runs.size(); ++run) {
        experiment.runs[run].set("hidden", runs.empty() || runs.contains(run) ? Value() : Value(true));
    }
    return experiment;
}

Experiment withRace(Experiment experiment, const std::vector<Settings>& runs) {
    fixColors(experiment);
    std::erase_if(experiment.runs, [&](const Settings& old) {
        return std::ranges::any_of(runs, [&](const Settings& run) { return run["label"] == old["label"]; });
    });
    RunSet added;
    for (const Settings& run : runs) {
        added.insert(experiment.runs.size());
        experiment = withRunAdded(std::move(experiment), run);
    }
    return withOnlyShown(std::move(experiment), added);
}

Experiment withStandardSet(Experiment experiment) {
    for (const Settings& run : standardRaceFor(experiment).runs) {
        const auto isTheSame = [&](const Settings& other) {
            return std::ranges::all_of(std::array{"method", "sampling", "update", "average"},
                                       [&](const char* key) { return other[key] == run[key]; });
        };
        if (std::ranges::none_of(experiment.runs, isTheSame)) {
            experiment = withRunAdded(std::move(experiment), run);
        }
    }
    if (!experiment.general.contains("repeats")) {
        experiment.general.set("repeats", 5);
    }
    return experiment;
}

Experiment withGoal(Experiment experiment, Goal goal) {
    experiment.compare.set("goal", goal == Goal::GoodEnough ? "good-enough" : "minimum");
    experiment.compare.remove("quantity");
    experiment.compare.remove("target");
    // Both goals are about the gap unless a quantity is chosen, and the default plot shows what is measured.
    if (const Value& measured = experiment.budget["measure"];
        measured.isList() && std::ranges::count(measured.list(), Value("gap")) == 0) {
        Value::List more = measured.list();
        more.emplace_back("gap");
        experiment.budget.set("measure", more);
    }
    if (goal == Goal::GoodEnough && !hasLinearModels(experiment)) {
        experiment.compare.set("quantity", "test_loss");
        experiment.budget.set("measure", Value::List{"test_loss"});
    }
    return experiment;
}

Settings runFor(const Offer& offer, const CaseResults& results) {
    if (offer.source == Offer::Source::BatchProbe) {
        const Curve& probe = results.batchProbes.at(offer.probe);
        Settings run = settledRun(probe.spec, probe.result->tuning.value().best);
        run.set("label", "Batch of " + run["batch"].toPlainText());
        return run;
    }
    const bool isOfGrowth = offer.source == Offer::Source::GrowthProbe;
    const Curve& probe = (isOfGrowth ? results.growthProbes : results.stepProbes).at(offer.probe);
    return settledRun(probe.spec, probe.result->tuning.value().trials.at(offer.trial));
}

Experiment withDataFile(Experiment experiment, const std::string& path) {
    experiment.problem.remove("intercept");
    if (casesHaveOwnData(experiment)) {
        experiment.cases.clear();
        experiment.plots.clear();
    }
    return withSource(std::move(experiment), {{"path", path}});
}

Experiment withGenerator(Experiment experiment, const std::string& generator) {
    experiment = withSource(std::move(experiment), {{"generator", generator}});
    if (generator == "line") {
        experiment.problem.set("intercept", true); // Its line does not pass through the origin.
    } else if (findGenerator(generator)->structured) {
        experiment.problem.remove("intercept");
    }
    return experiment;
}

Experiment withMorePasses(Experiment experiment, const Results& results, double passes) {
    double spent = experiment.budget.contains("iterations") || experiment.budget.contains("seconds")
                       ? 0
                       : Budget::from(experiment.budget).passes;
    const bool byPassesAlone = spent > 0;
    for (const CaseResults& one : results.cases) {
        for (const Curve& curve : one.curves) {
            if (!byPassesAlone && curve.result && !curve.result->repeats[0].trace.empty()) {
                spent = std::max(spent, std::ceil(curve.result->repeats[0].trace.back()[Quantity::Passes]));
            }
        }
    }
    experiment.budget.remove("iterations");
    experiment.budget.remove("seconds");
    experiment.budget.set("passes", spent + passes);
    return experiment;
}

} // namespace crescendo::ui
