#include "core/store/archive.h"

#include "core/data/files/decoding.h"
#include "core/experiment/cases.h"
#include "core/experiment/experiment_file.h"
#include "core/methods/catalogue.h"
#include "core/store/encoding.h"
#include "core/store/sealed.h"
#include "core/support/files.h"
#include "core/support/memory.h"

namespace crescendo {
namespace encoding {
namespace {

Tree encodeRemedy(const std::optional<Remedy>& remedy) {
    return remedy ? Tree{{"title", remedy->title}, {"settings", remedy->settings}} : Tree();
}

std::optional<Remedy> decodeRemedy(const Tree& tree) {
    return tree.is_null() ? std::nullopt : std::optional(Remedy{tree.at("title"), tree.at("settings")});
}

Tree encodeColumn(const Value& column) {
    return column.isText() ? Tree(column.text()) : Tree(column.number());
}

Value decodeColumn(const Tree& tree) {
    return tree.is_string() ? Value(tree.get<std::string>()) : Value(tree.get<double>());
}

Tree encodeData(const DataSummary& data, bool withScaling) {
    Tree tree{{"name", data.name},
              {"format", data.format},
              {"checksum", data.checksum},
              {"nonzeros", data.nonzeros},
              {"sparse", data.sparse},
              {"classes", Tree::array()},
              {"warnings", data.warnings},
              {"description", data.description},
              {"feature_names", data.names->features},
              {"first_feature", data.names->firstNumber},
              {"class_names", data.names->classes}};
    for (const LabelClass& label : data.classes) {
        tree["classes"].push_back({label.value, label.name, label.count});
    }
    if (!data.label.empty()) {
        tree["label"] = encodeColumn(data.label);
    }
    for (const Value& column : data.advice.otherLabels) {
        tree["other_labels"].push_back(encodeColumn(column));
    }
    tree["rescaling"] = encodeRemedy(data.advice.rescaling);
    for (const Caution& caution : data.advice.cautions) {
        tree["advice"].push_back({{"text", caution.text}, {"remedy", encodeRemedy(caution.remedy)}});
    }
    if (data.scaling && withScaling) {
        tree["scaling"] = {encode(data.scaling->centres), encode(data.scaling->divisors),
                           data.scaling->unitRows};
    }
    return tree;
}

DataSummary decodeData(const Tree& tree) {
    DataSummary data{.name = tree.at("name"),
                     .format = tree.at("format"),
                     .checksum = tree.at("checksum"),
                     .nonzeros = tree.at("nonzeros"),
                     .sparse = tree.at("sparse"),
                     .warnings = tree.at("warnings"),
                     .description = tree.at("description"),
                     .names = std::make_shared<const DataSummary::Names>(DataSummary::Names{
                         tree.at("feature_names"), tree.at("first_feature"), tree.at("class_names")})};
    for (const Tree& label : tree.at("classes")) {
        data.classes.push_back({label.at(0), label.at(1), label.at(2)});
    }
    if (const auto label = tree.find("label"); label != tree.end()) {
        data.label = decodeColumn(*label);
    }
    for (const Tree& column : tree.value("other_labels", Tree::array())) {
        data.advice.otherLabels.push_back(decodeColumn(column));
    }
    data.advice.rescaling = decodeRemedy(tree.value("rescaling", Tree()));
    for (const Tree& caution : tree.value("advice", Tree::array())) {
        data.advice.cautions.push_back({caution.at("text"), decodeRemedy(caution.at("remedy"))});
    }
    if (const auto scaling = tree.find("scaling"); scaling != tree.end()) {
        data.scaling = std::make_shared<const Scaling>(
            Scaling{decodeVector(scaling->at(0)), decodeVector(scaling->at(1)), scaling->at(2)});
    }
    return data;
}

Tree encodeProblem(const Problem::Definition& problem, bool withStart) {
    return {{"loss", problem.loss},
            {"rows", problem.rows},
            {"test_rows", problem.testRows},
            {"features", problem.features},
            {"dimension", problem.dimension},
            {"penalised", problem.penalised},
            {"classes", problem.classes},
            {"classifies", problem.classifies},
            {"model", problem.model},
            {"L_is_estimated", problem.estimatesSmoothness},
            {"l2", problem.l2},
            {"l1", problem.l1},
            {"L", problem.smoothness},
            {"mu", problem.convexity},
            {"proven_mu", problem.provenConvexity},
            {"start", withStart ? encode(problem.start) : encode(Vector())}};
}

Problem::Definition decodeProblem(const Tree& tree) {
    return {.loss = tree.at("loss"),
            .rows = tree.at("rows"),
            .testRows = tree.at("test_rows"),
            .features = tree.at("features"),
            .dimension = tree.at("dimension"),
            .penalised = tree.at("penalised"),
            .classes = tree.at("classes"),
            .classifies = tree.at("classifies"),
            .estimatesSmoothness = tree.at("L_is_estimated"),
            .l2 = tree.at("l2"),
            .l1 = tree.at("l1"),
            .smoothness = tree.at("L"),
            .convexity = tree.at("mu"),
            .provenConvexity = tree.at("proven_mu"),
            .start = decodeVector(tree.at("start")),
            .model = tree.value("model", "linear")};
}

Tree encodeLogs(const LogSummary& logs) {
    Tree tree{{"metric", logs.metric},         {"higher_is_better", logs.higherIsBetter},
              {"axis", infoOf(logs.axis).key}, {"granularity", logs.granularity},
              {"metrics", logs.metrics},       {"takes_best", logs.takesBest},
              {"window", logs.window},         {"grouping", logs.grouping}};
    for (const Quantity axis : logs.axes) {
        tree["axes"].push_back(infoOf(axis).key);
    }
    return tree;
}

Quantity decodeAxis(const Tree& tree) {
    const Quantity axis = quantityNamed(tree.get<std::string>());
    expect(isProgress(axis), "an axis is unknown");
    return axis;
}

LogSummary decodeLogs(const Tree& tree) {
    LogSummary logs{.metric = tree.at("metric"),
                    .higherIsBetter = tree.at("higher_is_better"),
                    .takesBest = tree.at("takes_best"),
                    .axis = decodeAxis(tree.at("axis")),
                    .granularity = tree.at("granularity"),
                    .metrics = tree.at("metrics"),
                    .window = tree.at("window"),
                    .grouping = tree.at("grouping")};
    std::ranges::transform(tree.at("axes"), std::back_inserter(logs.axes), decodeAxis);
    return logs;
}

Tree encodeResult(const CurveResult& result) {
    Tree tree{{"repeats", Tree::array()},
              {"step", result.step},
              {"tuning", result.tuning ? encode(*result.tuning) : Tree()},
              {"warnings", result.warnings},
              {"failure", result.failure ? Tree(messageOf(result.failure)) : Tree()},
              {"cancelled", result.state == RunState::Cancelled}};
    for (const RunResult& run : result.repeats) {
        tree["repeats"].push_back(encode(run, false));
    }
    return tree;
}

/// Version 0.1 did not mark a run that overshot. Where its last two checkpoints are one iteration apart, the
/// earlier is the last iterate within the budget all the same.
void markOvershoot(RunResult& run, const Budget& budget, std::size_t rows) {
    if (run.beforeOvershoot || !run.complete() || run.trace.size() < 2) {
        return;
    }
    const Checkpoint& last = run.trace.back();
    const Checkpoint& before = run.trace[run.trace.size() - 2];
    if (last[Quantity::Gradients] > real(budget.limitAt(1, rows).gradients) &&
        last[Quantity::Iteration] <= before[Quantity::Iteration] + 1 &&
        !std::isnan(before[Quantity::Objective])) {
        run.beforeOvershoot.emplace();
    }
}

CurveResult decodeResult(const Tree& tree, const CurveSpec& spec) {
    CurveResult result{.step = tree.at("step"), .warnings = tree.at("warnings")};
    std::ranges::transform(tree.at("repeats"), std::back_inserter(result.repeats), decodeRun);
    if (!tree.at("tuning").is_null()) {
        result.tuning = decodeTuning(tree["tuning"]);
        const auto isKnown = [&](const Tuning::Trial& trial) {
            return trial.candidate < spec.candidates.size();
        };
        expect(isKnown(result.tuning->best) && std::ranges::all_of(result.tuning->trials, isKnown),
               "a tuning is of other runs");
    }
    if (!tree.at("failure").is_null()) {
        result.failure = std::make_exception_ptr(InputError(tree["failure"].get<std::string>()));
        result.moveOnTo(RunState::Failed);
    } else if (tree.at("cancelled").get<bool>()) {
        result.moveOnTo(RunState::Cancelled);
    } else if (result.tuning || !result.repeats.empty()) {
        result.followRepeats();
    }
    return result;
}

Tree encodeCurves(const std::vector<Curve>& curves) {
    Tree tree = Tree::array();
    for (const Curve& curve : curves) {
        tree.push_back(curve.result ? encodeResult(*curve.result) : Tree());
    }
    return tree;
}

std::vector<Curve> decodeCurves(const Tree& tree, const std::vector<CurveSpec>& specs) {
    expect(tree.size() == specs.size(), "the curves are not those of the experiment");
    std::vector<Curve> curves;
    for (const CurveSpec& spec : specs) {
        const Tree& own = tree.at(curves.size());
        curves.push_back(
            {spec, own.is_null() ? nullptr : std::make_shared<const CurveResult>(decodeResult(own, spec))});
    }
    return curves;
}

Tree encodeCase(const CaseResults& one) {
    // Only the bounds need the start and the optimum's weights, which can be long.
    const bool hasTheory = one.optimum && !std::isnan(one.optimum->fullSmoothness);
    Tree tree{{"title", one.title},
              {"group", one.group},
              {"data", encodeData(one.data, one.hasWeights())},
              {"problem", encodeProblem(one.definition, hasTheory)},
              {"pictures", Tree::array()},
              {"optimum", one.optimum ? encode(*one.optimum, hasTheory) : Tree()},
              {"curves", encodeCurves(one.curves)},
              {"step_probes", encodeCurves(one.stepProbes)},
              {"growth_probes", encodeCurves(one.growthProbes)},
              {"batch_probes", encodeCurves(one.batchProbes)}};
    if (one.logs) {
        tree["logs"] = encodeLogs(*one.logs);
    }
    for (const Picture& picture : one.pictures) {
        tree["pictures"].push_back(encode(picture));
    }
    return tree;
}

CaseResults decodeCase(const Tree& tree, const Plan& plan) {
    CaseResults one{.title = tree.at("title"),
                    .group = tree.at("group"),
                    .data = decodeData(tree.at("data")),
                    .definition = decodeProblem(tree.at("problem")),
                    .curves = decodeCurves(tree.at("curves"), plan.curves),
                    .stepProbes = decodeCurves(tree.at("step_probes"), plan.stepProbes),
                    .growthProbes = decodeCurves(tree.at("growth_probes"), plan.growthProbes),
                    .batchProbes = decodeCurves(tree.value("batch_probes", Tree::array()), plan.batchProbes)};
    if (plan.experiment.isOfLogs()) {
        one.logs = decodeLogs(tree.at("logs"));
        return one;
    }
    one.wantsOptimum = plan.measures.needsOptimum();
    std::ranges::transform(tree.at("pictures"), std::back_inserter(one.pictures), decodePicture);
    if (!tree.at("optimum").is_null()) {
        one.optimum = std::make_shared<const Optimum>(decodeOptimum(tree["optimum"]));
        expect(one.optimum->weights.size() == one.definition.start.size(),
               "the optimum is of another problem");
    }
    if (const auto& scaling = one.data.scaling) {
        const auto fits = [&](const Vector& numbers) {
            return numbers.empty() || numbers.size() == one.definition.features;
        };
        expect(fits(scaling->centres) && fits(scaling->divisors), "the scaling is of other data");
    }
    for (Curve& curve : one.curves) {
        if (!curve.result) {
            continue;
        }
        CurveResult result = *curve.result;
        const bool isRecorded = originOf(curve.spec.candidates[0].settings) == Method::Origin::Recording;
        expect(isRecorded ? !result.repeats.empty() : result.repeats.size() == plan.repeats,
               "repeats are missing");
        for (RunResult& run : result.repeats) {
            markOvershoot(run, plan.budget, one.definition.rows);
        }
        curve.result = std::make_shared<const CurveResult>(std::move(result));
    }
    return one;
}

} // namespace
} // namespace encoding

std::string toArchive(const Results& results, const std::filesystem::path& folder) {
    encoding::Tree tree{
        {"version", results.maker.version},
        {"kernels", results.maker.instructionSet},
        {"processor", results.maker.processor},
        {"experiment", asUtf8(formatExperiment(results.plan.experiment, folder, results.checksums()))},
        {"cases", encoding::Tree::array()}};
    std::ranges::transform(results.cases, std::back_inserter(tree["cases"]), encoding::encodeCase);
    return sealed(encoding::toBytes(tree));
}

Results readArchive(const std::filesystem::path& path) {
    const std::string bytes = readWhole(path, memoryLimit() / 4);
    const std::string_view contents = unsealed(bytes, path.string());
    try {
        const encoding::Tree tree = encoding::fromBytes(contents);
        const ExperimentFile file =
            parseExperiment(tree.at("experiment").get<std::string>(), "its experiment",
                            std::filesystem::absolute(path).parent_path());
        Results results{.plan = planOf(file.experiment),
                        .maker = {tree.at("version"), tree.at("kernels"), tree.value("processor", "")}};
        encoding::expect(tree.at("cases").size() == results.plan.cases.size(), "cases are missing");
        for (const encoding::Tree& one : tree["cases"]) {
            results.cases.push_back(encoding::decodeCase(one, results.plan));
            DataSummary& data = results.cases.back().data;
            data.files = file.checksums;
            if (const Value scale = results.plan.cases[results.cases.size() - 1].data["scale"];
                !data.scaling && (scale.empty() || scale == Value("none"))) {
                data.scaling = std::make_shared<const Scaling>();
            }
        }
        return results;
    } catch (const std::bad_alloc&) {
        throw;
    } catch (const std::exception& error) {
        throw InputError(path.string() + ": cannot be understood: " + error.what());
    }
}

bool isWholeArchive(const std::filesystem::path& path) {
    try {
        return !unsealed(readWhole(path, memoryLimit() / 4), path.string()).empty();
    } catch (const InputError&) {
        return false;
    }
}

} // namespace crescendo
