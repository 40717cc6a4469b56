#include "core/store/model_file.h"

#include "core/analysis/batch_advice.h"
#include "core/analysis/comparison.h"
#include "core/settings/json.h"

namespace crescendo {
namespace {

/// The advice's run, or else the best that has weights; null if none has.
const Curve* leadingCurve(const Plan& plan, const CaseResults& one) {
    const Comparison comparison = compareRuns(plan, one);
    std::vector<std::size_t> order = comparison.ranking;
    if (const std::optional<BatchAdvice> advice = batchAdviceOf(plan, one, comparison)) {
        order.insert(order.begin(), advice->recommended);
    }
    for (const std::size_t index : order) {
        const Curve& curve = one.curves[index];
        if (curve.result && curve.result->complete() && !curve.result->repeats[0].weights.empty()) {
            return &curve;
        }
    }
    return nullptr;
}

/// Of the scaled training rows. Missing numbers were filled with the mean, which leaves it as it is.
Vector featureMeansOf(const Dataset& data) {
    Vector means(data.features());
    for (std::size_t i = 0; i < data.rows(); ++i) {
        data.train.matrix.forEachEntry(
            i, [&](std::size_t j, double value) { means[j] += value / real(data.rows()); });
    }
    return means;
}

/// The columns of a table that gave features, in order. A category has a feature for each of its values.
Json usedColumnsJson(const Dataset& data) {
    Json columns = Json::array();
    for (const ColumnProfile& column : data.report.profile) {
        if (column.features == 0) {
            continue;
        }
        Json& json = columns.emplace_back(Json{{"name", column.title()}});
        for (const std::string& feature :
             std::span(data.featureNames).subspan(column.firstFeature, column.features)) {
            if (feature != column.title()) {
                json["values"].push_back(feature.substr(column.title().size() + 1));
            }
        }
    }
    return columns;
}

} // namespace

std::optional<std::string> leadingModelJson(const Results& results) {
    if (results.cases.size() != 1 || !results.cases[0].dataset || results.cases[0].dataset->structured) {
        return std::nullopt;
    }
    const CaseResults& one = results.cases[0];
    const Dataset& data = *one.dataset;
    const Curve* leader = leadingCurve(results.plan, one);
    if (leader == nullptr) {
        return std::nullopt;
    }
    std::vector<std::string> classes;
    if (one.definition.classifies || data.textLabels) {
        std::ranges::transform(data.classes, std::back_inserter(classes), &LabelClass::name);
    }
    const Json json{{"format", 1},
                    {"run", leader->spec.label},
                    {"model", one.definition.model},
                    {"source", data.format},
                    {"classes", classes},
                    {"text_labels", data.textLabels},
                    {"columns", usedColumnsJson(data)},
                    {"feature_names", data.featureNames},
                    {"first_feature", data.firstFeatureNumber},
                    {"centres", data.scaling.centres},
                    {"divisors", data.scaling.divisors},
                    {"unit_rows", data.scaling.unitRows},
                    {"scaled_means", featureMeansOf(data)},
                    {"outputs", one.definition.loss == "multinomial" ? classes.size() : 1},
                    {"weights", leader->result->repeats[0].weights}};
    return json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

Results withoutWeights(Results results) {
    for (CaseResults& one : results.cases) {
        for (std::vector<Curve>* curves : one.curveLists()) {
            for (Curve& curve : *curves) {
                if (curve.result) {
                    auto bare = std::make_shared<CurveResult>(*curve.result);
                    std::ranges::for_each(bare->repeats, [](RunResult& run) { run.weights = Vector(); });
                    curve.result = std::move(bare);
                }
            }
        }
    }
    return results;
}

} // namespace crescendo
