#include "core/setup/advice.h"

#include "core/data/readers/script_data.h"
#include "core/setup/data_choices.h"
#include "core/setup/label_choice.h"
#include "core/setup/leaks.h"
#include "core/support/text.h"

#include <set>

namespace crescendo {
namespace {

std::optional<Caution> onLabel(const Dataset& data) {
    const std::vector<ColumnProfile>& columns = data.report.profile;
    const std::optional<LabelChoice> choice = chooseLabel(columns);
    if (!choice || columns[choice->column()].position == data.report.labelPosition) {
        return std::nullopt;
    }
    const Value key = keyOfColumn(columns, choice->column());
    return Caution{"The label is the last column, " + mentionOf(columns.back()) + ", but " +
                       mentionOf(columns[choice->column()]) + " looks more like one (" + choice->reason +
                       ").",
                   Remedy{"Take that label", {"data.label=" + key.toToml()}}};
}

bool isGuessed(const CaseSpec& spec, const char* what) {
    return spec.data.contains("guessed") && std::ranges::count(spec.data["guessed"].items(), Value(what)) > 0;
}

void adviseOnGuessedLabel(const ImportReport& report, Advice& advice) {
    const std::vector<ColumnProfile>& columns = report.profile;
    std::vector<std::string> names;
    for (const std::size_t c : chooseLabel(columns).value_or(LabelChoice()).candidates) {
        if (c + 1 != report.labelPosition && names.size() + 1 < LabelChoice::mostCandidates) {
            advice.otherLabels.push_back(keyOfColumn(columns, c));
            names.push_back(mentionOf(columns[c]));
        }
    }
    if (!names.empty()) {
        advice.cautions.push_back(
            {"The label, " + mentionOf(columns.at(report.labelPosition - 1)) +
                 ", is a guess; you may want to predict " + joined(names, " or ") + " instead.",
             Remedy{"Predict " + names[0], {"data.label=" + advice.otherLabels[0].toToml()}}});
    }
}

Caution onGuessedLoss(const Dataset& data, const Problem::Definition& problem) {
    const std::string other = problem.classifies ? "squared" : "multinomial";
    return {"The " + problem.loss + " loss is a guess: the label's " +
                counted(data.classes.size(), "whole number") + " could be " +
                (problem.classifies ? "a quantity" : "codes of classes") + ", for the " + other + " loss.",
            Remedy{"Use " + other, {"problem.loss=" + other}}};
}

/// Listing a column under `numeric` or `categorical` confirms it.
std::optional<Caution> onLeaks(const Settings& settings, const Dataset& data, bool classifies) {
    const std::vector<ColumnProfile>& columns = data.report.profile;
    Value::List ignored = settings.contains("ignore") ? settings["ignore"].items() : Value::List();
    std::vector<std::string> names;
    std::size_t featuresLeft = data.features();
    for (const std::size_t c : leakingColumns(data, classifies)) {
        if (!namesColumn(settings["numeric"], columns[c]) &&
            !namesColumn(settings["categorical"], columns[c])) {
            ignored.push_back(keyOfColumn(columns, c));
            names.push_back(mentionOf(columns[c]));
            featuresLeft -= columns[c].features;
        }
    }
    if (names.empty() || featuresLeft == 0) {
        return std::nullopt;
    }
    const bool isOne = names.size() == 1;
    return Caution{
        (isOne ? "" : "Each of ") + listedInWords(names, 5) +
            " alone almost determines the label. If it would not be known when you predict, the "
            "model is too good to be true.",
        Remedy{isOne ? "Leave it out" : "Leave them out", {"data.ignore=" + Value(ignored).toToml()}}};
}

/// A test error says nothing of a class that has no test row.
std::optional<Caution> onUntestedClasses(const Dataset& data) {
    const std::set<double> tested(data.test.labels.begin(), data.test.labels.end());
    std::vector<std::string> names;
    for (const LabelClass& label : data.classes) {
        if (!tested.contains(label.value)) {
            names.push_back(inQuotes(label.name));
        }
    }
    if (tested.empty() || names.empty()) {
        return std::nullopt;
    }
    return Caution{"The test rows lack " + counted(names.size(), "class") + ", " + listedInWords(names, 3) +
                   ", so the test error says nothing about such rows."};
}

} // namespace

Advice adviceOn(const CaseSpec& spec, const Dataset& data, const Problem::Definition& problem) {
    Advice advice;
    if (!spec.data.contains("path") || data.structured || data.format == scriptDataFormat) {
        return advice;
    }
    const auto add = [&](const std::optional<Caution>& caution) {
        if (caution) {
            advice.cautions.push_back(*caution);
        }
    };
    if (!spec.data.contains("label")) {
        add(onLabel(data));
    }
    if (isGuessed(spec, "label")) {
        adviseOnGuessedLabel(data.report, advice);
    }
    if (isGuessed(spec, "loss") && data.classes.size() > 2 && !data.textLabels) {
        add(onGuessedLoss(data, problem));
    }
    add(onLeaks(spec.data, data, problem.classifies));
    if (problem.classifies) {
        add(onUntestedClasses(data));
    }
    const bool lossIsGiven = spec.problem.contains("loss") && spec.problem["loss"] != Value("auto");
    if (const Suggestion loss = suitableLoss(data); !lossIsGiven && loss.value != problem.loss) {
        advice.cautions.push_back(
            {"The loss is " + problem.loss + ", but " + loss.value + " may suit better, " + loss.reason + ".",
             Remedy{"Use " + loss.value, {"problem.loss=" + loss.value}}});
    }
    const bool hasOwnBiases = spec.problem.contains("model") && problem.model != Problem::Definition().model;
    if (!spec.problem.contains("intercept") && !hasOwnBiases && needsIntercept(data, problem.classifies)) {
        advice.cautions.push_back(
            {"There is no intercept, so the model may be unable to fit the labels' mean.",
             Remedy{"Add an intercept", {"problem.intercept=true"}}});
    }
    if (!spec.data.contains("scale")) {
        if (const std::string scale = suitableScaling(data).value; scale != "none") {
            advice.rescaling = Remedy{scale == "standardize" ? "Standardise" : "Scale the columns",
                                      {"data.scale=" + scale, "problem.intercept=true"}};
        }
    }
    return advice;
}

} // namespace crescendo
