#include "core/store/summary.h"

#include "core/analysis/across.h"
#include "core/analysis/answer.h"
#include "core/analysis/batch_advice.h"
#include "core/analysis/claims.h"
#include "core/analysis/comparison.h"
#include "core/analysis/critical_batch.h"
#include "core/experiment/experiment_file.h"
#include "core/experiment/log_settings.h"
#include "core/results/linear_model.h"
#include "core/settings/json.h"

namespace crescendo {
namespace {

std::string dump(const Json& json) {
    return json.dump(1, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json classesJson(const std::vector<LabelClass>& classes) {
    Json json;
    for (const LabelClass& label : classes) {
        json.push_back({{"label", label.name}, {"count", label.count}});
    }
    return json;
}

Json labelJson(const Value& label) {
    if (label.isNumber()) {
        return std::llround(label.number());
    }
    return label.empty() ? Json() : Json(label.text());
}

Json candidatesJson(const DataSummary& data) {
    Json json = data.label.empty() ? Json::array() : Json::array({labelJson(data.label)});
    for (const Value& column : data.advice.otherLabels) {
        json.push_back(labelJson(column));
    }
    return json;
}

Json problemJson(const CaseResults& results) {
    const Problem::Definition& problem = results.definition;

    const Optimum optimum = results.optimum ? *results.optimum : Optimum();
    return {{"rows", problem.rows},
            {"test_rows", problem.testRows},
            {"features", problem.features},
            {"loss", problem.loss},
            {"model", problem.model},
            {"l2", problem.l2},
            {"l1", problem.l1},
            {"intercept", problem.dimension > problem.penalised},
            {"L", problem.smoothness},
            {"L_is_estimated", problem.estimatesSmoothness},
            {"weights", problem.dimension},
            {"mu", problem.convexity},
            {"kappa", problem.smoothness / problem.convexity},
            {"optimum", results.reference().objective},
            {"optimum_certificate", certificateNames.at(static_cast<std::size_t>(optimum.certificate))},
            {"optimum_error_bound", optimum.errorBound},
            {"optimum_test_loss", optimum.testLoss},
            {"optimum_test_error", optimum.testError},
            {"statistical_accuracy", optimum.statisticalConstant / real(problem.rows)},
            {"test_loss_noise", optimum.testLossNoise}};
}

Json weightsJson(const Vector& weights, std::size_t classes) {
    Json json = Json::array();
    for (std::size_t c = 0; c < classes; ++c) {
        Json& list = json.emplace_back(Json::array());
        for (std::size_t j = c; j < weights.size(); j += classes) {
            list.push_back(weights[j]);
        }
    }
    return classes == 1 ? json[0] : json;
}

Json runJson(const CaseResults& results, const Curve& curve, std::size_t repeat) {
    const RunResult& run = curve.result->repeats[repeat];
    const auto count = [&](Quantity quantity) { return run.trace.empty() ? 0 : run.trace.back()[quantity]; };
    Json json{{"label", curve.spec.label},
              {"repeat", repeat},
              {"stop", stopReasonName(run.stop.value_or(StopReason::Cancelled))},
              {"step", curve.result->step},
              {"iterations", std::isnan(count(Quantity::Iteration))
                                 ? Json()
                                 : Json(std::llround(count(Quantity::Iteration)))},
              {"gradients", std::llround(count(Quantity::Gradients))},
              {"seconds", count(Quantity::Seconds)},
              {"seconds_reused", run.reused},
              {"seconds_include_python", results.timesPython(curve)},
              {"imported", curve.isImported()},
              {"side_by_side", run.sideBySide},
              {"objective", run.last.objective},
              {"test_loss", run.last.testLoss},
              {"test_error", run.last.testError}};
    if (!std::isnan(run.last.testF1)) {
        json["test_f1"] = run.last.testF1;
    }
    if (!results.title.empty()) {
        json["case"] = results.title;
    }
    if (!run.weights.empty()) {
        json["weights"] = weightsJson(run.weights, results.definition.classes);
    }
    if (const std::optional<LinearModel> model = linearModelOf(results, run.weights)) {
        const bool single = model->weights.size() == 1;
        json["model"] = {{"weights", single ? Json(model->weights[0]) : Json(model->weights)},
                         {"offset", single ? Json(model->offsets[0]) : Json(model->offsets)},
                         {"on_unit_rows", model->onUnitRows}};
    }
    return json;
}

Json tuningJson(const Tuning& tuning, const CurveSpec& spec) {
    const auto trialJson = [&](const Tuning::Trial& trial) {
        return Json{{"member", spec.candidates[trial.candidate].detail},
                    {"step", trial.step},
                    {"value", trial.value},
                    {tuning.byIterations ? "iterations" : "passes", trial.cost}};
    };
    Json json{{"for", tuning.forTarget ? "target" : keyOfTuningValue(tuning.goesBy)},
              {"seeds", tuning.seeds},
              {"gradients", tuning.gradients},
              {"seconds", tuning.seconds},
              {"seconds_reused", tuning.reused},
              {"best", trialJson(tuning.best)}};
    for (const Tuning::Trial& trial : tuning.trials) {
        json["candidates"].push_back(trialJson(trial));
    }
    return json;
}

Json intervalJson(const Interval& interval) {
    return {{"median", interval.median},
            {"low", interval.low},
            {"high", interval.high},
            {"coverage", interval.coverage}};
}

Json standingJson(const Standing& standing, const std::string& label) {
    Json json{
        {"label", label},
        {"final", intervalJson(standing.finalValue)},
        {"passes_to_target", intervalJson(standing.passesToTarget)},
        {"iterations_to_target", intervalJson(standing.iterationsToTarget)},
        {"at_target", {{"test_loss", standing.testLossAtTarget}, {"test_error", standing.testErrorAtTarget}}},
        {"seconds_to_target", intervalJson(standing.secondsToTarget)},
        {"passes_to_arrive", standing.passesToConverge},
        {"diverged", standing.diverged},
        {"verdict", nullptr},
        {"p_value", nullptr},
        {"effect", nullptr},
        {"repeats_to_settle", nullptr}};
    if (const auto& judgement = standing.againstBaseline) {
        const Verdict& verdict = judgement->verdict;
        json["verdict"] = verdict.text();
        json["p_value"] = verdict.pValue;
        json["effect"] = {{"of", judgement->basis == Judgement::Basis::Work ? "work" : "final"},
                          {"kind", verdict.effect.isRatio ? "ratio" : "difference"},
                          {"estimate", verdict.effect.estimate},
                          {"low", verdict.effect.low},
                          {"high", verdict.effect.high}};
        json["repeats_to_settle"] = verdict.repeatsNeeded > 0 ? Json(verdict.repeatsNeeded) : Json();
    }
    return json;
}

Json comparisonJson(const Results& results, const CaseResults& one, const Comparison& comparison) {
    const Answer answer = answerOf(results.plan, one, comparison);
    Json json{{"answer", {{"text", answer.text}, {"best", answer.best}}},
              {"warnings", Json::array()},
              {"goal", comparison.goal == Goal::GoodEnough ? "good-enough" : "minimum"},
              {"quantity", one.logs ? one.logs->metric : infoOf(comparison.quantity).key},
              {"cost", infoOf(one.logs ? one.logs->axis : comparison.cost).key},
              {"target", comparison.target},
              {"ranking", Json::array()}};
    for (const Caution& caution : answer.cautions) {
        json["warnings"].push_back(caution.withRemedy());
    }
    json["baseline"] = comparison.baseline ? Json(one.curves[*comparison.baseline].spec.label) : Json();
    for (const std::size_t index : comparison.ranking) {
        json["ranking"].push_back(standingJson(comparison.standings[index], one.curves[index].spec.label));
        if (one.logs) {
            constexpr std::array keys{"iterations_to_target", "examples_to_target", "passes_to_target",
                                      "seconds_to_target"};
            json["ranking"].back()[keys.at(static_cast<std::size_t>(one.logs->axis))] =
                intervalJson(comparison.standings[index].positionOfTarget);
        }
    }
    return json;
}

Json logsJson(const Results& results, const CaseResults& one) {
    const LogSummary& logs = one.logs.value();
    const Comparison comparison = compareRuns(results.plan, one);
    Json json{{"logs",
               {{"name", one.data.name},
                {"metric", logs.metric},
                {"higher_is_better", logs.higherIsBetter},
                {"against", logAxisOf(logs.axis).word},
                {"judged_at", comparison.judgedAt},
                {"value", logs.takesBest ? "best" : "last"},
                {"values_averaged", logs.window},
                {"metrics", logs.metrics},
                {"grouping", logs.grouping},
                {"warnings", one.data.warnings}}},
              {"runs", Json::array()},
              {"comparison", comparisonJson(results, one, comparison)}};
    for (const std::size_t index : comparison.ranking) {
        const Curve& curve = one.curves[index];
        for (std::size_t repeat = 0; repeat < curve.result->repeats.size(); ++repeat) {
            const RunResult& run = curve.result->repeats[repeat];
            json["runs"].push_back({{"label", curve.spec.label},
                                    {"repeat", repeat},
                                    {"name", run.name},
                                    {"seed", run.seed.empty() ? Json() : Json(run.seed)},
                                    {"stop", stopReasonName(run.stop.value_or(StopReason::Cancelled))},
                                    {"value", comparison.standings[index].finalValues[repeat]}});
        }
    }
    return json;
}

Json batchCurveJson(const BatchCurve& curve, const Plan& plan) {
    const CriticalBatch& critical = curve.critical;
    Json json{{"run", plan.curves[curve.sweep.curve].label},
              {"target", curve.target.value},
              {"batches", Json::array()},
              {"critical_batch",
               {{"estimate", critical.estimate}, {"low", critical.low}, {"high", critical.high}}}};
    for (const BatchCost& size : curve.sizes) {
        json["batches"].push_back({{"batch", std::llround(size.batch)},
                                   {"step", size.step},
                                   {"passes", size.passes},
                                   {"iterations", size.updates}});
    }
    return json;
}

Json adviceJson(const BatchAdvice& advice, const Plan& plan, const CaseResults& one,
                const Comparison& comparison) {
    const Standing& standing = comparison.standings[advice.recommended];
    Json json = batchCurveJson(advice.batches, plan);
    json.update({{"text", advice.text},
                 {"passes", standing.passesToTarget.median},
                 {"iterations", standing.iterationsToTarget.median},
                 {"settings", toJson(one.curves[advice.recommended].member().settings)}});
    return json;
}

Json caseJson(const Results& results, const CaseResults& one) {
    Json json{{"data",
               {{"name", one.data.name},
                {"format", one.data.format},
                {"label", labelJson(one.data.label)},
                {"label_candidates", candidatesJson(one.data)},
                {"checksum", one.data.checksum},
                {"nonzeros", one.data.nonzeros},
                {"storage", one.data.sparse ? "sparse" : "dense"},
                {"classes", classesJson(one.data.classes)},
                {"warnings", one.data.warnings}}},
              {"problem", problemJson(one)},
              {"runs", Json::array()},
              {"curves", Json::array()}};
    for (const Curve& curve : one.curves) {
        if (!curve.result) {
            continue;
        }
        json["curves"].push_back(
            {{"label", curve.spec.label},
             {"settings", toJson(curve.member().settings)},
             {"warnings", curve.result->warnings},
             {"error", curve.result->failure ? Json(messageOf(curve.result->failure)) : Json()},
             {"tuning", curve.result->tuning ? tuningJson(*curve.result->tuning, curve.spec) : Json()}});
        for (std::size_t repeat = 0; repeat < curve.result->repeats.size(); ++repeat) {
            json["runs"].push_back(runJson(one, curve, repeat));
        }
    }
    const Comparison comparison = compareRuns(results.plan, one);
    json["comparison"] = comparisonJson(results, one, comparison);
    if (const std::optional<BatchAdvice> advice = batchAdviceOf(results.plan, one, comparison)) {
        json["advice"] = adviceJson(*advice, results.plan, one, comparison);
    }
    for (const BatchCurve& curve : batchCurvesOf(results.plan, one)) {
        json["batch_sizes"].push_back(batchCurveJson(curve, results.plan));
    }
    return json;
}

} // namespace

std::string summaryJson(const Results& results) {
    Json json{{"format", formatVersion},
              {"version", results.maker.version},
              {"kernels", results.maker.instructionSet},
              {"processor", results.maker.processor}};
    for (const CaseResults& one : results.cases) {
        Json own = one.logs ? logsJson(results, one) : caseJson(results, one);
        if (one.title.empty()) {
            json.update(own);
            continue;
        }
        std::ranges::move(own["runs"], std::back_inserter(json["runs"]));
        own.erase("runs");
        json["cases"].emplace_back(Json{{"title", one.title}, {"group", one.group}}).update(own);
    }
    if (results.cases.size() > 1) {
        const Across across = compareAcross(results);
        json["across_answer"] = across.answer;
        for (const std::size_t curve : across.order) {
            json["across"].push_back({{"label", results.cases[0].curves[curve].spec.label},
                                      {"mean_rank", across.meanRanks[curve]},
                                      {"ranks", across.ranks[curve]}});
        }
    }
    for (const Finding& finding : judgeClaims(results)) {
        json["claims"].push_back(
            {{"text", finding.claim}, {"outcome", finding.outcomeText()}, {"evidence", finding.evidence}});
    }
    json["experiment"] = formatExperiment(results.plan.experiment, {}, results.checksums());
    return dump(json);
}

double valueSum(const Dataset& data) {
    CompensatedSum sum;
    const Buffer<double>& values = data.train.matrix.values();
    for (std::size_t first = 0; first < values.size(); first += 256) {
        sum.add(std::reduce(values.begin() + first, values.begin() + std::min(values.size(), first + 256)));
    }
    return sum.value();
}

std::string datasetJson(const Dataset& data, const std::string& loss,
                        const std::vector<std::string>& warnings) {
    return dump({{"format", data.format},
                 {"label", labelJson(DataSummary::of(data).label)},
                 {"loss", loss.empty() ? Json() : Json(loss)},
                 {"rows", data.rows()},
                 {"features", data.features()},
                 {"nonzeros", data.nonzeros},
                 {"value_sum", data.structured ? real(data.nonzeros) : valueSum(data)},
                 {"classes", classesJson(DataSummary::of(data).classes)},
                 {"warnings", warnings}});
}

} // namespace crescendo
