#include "core/setup/advice.h"

#include "core/setup/data_choices.h"
#include "core/setup/label_choice.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

std::optional<Caution> onLabel(const Dataset& data) {
    const std::vector<ColumnProfile>& columns = data.report.profile;
    const std::optional<LabelChoice> choice = chooseLabel(columns);
    if (!choice || columns[choice->column].position == data.report.labelPosition) {
        return std::nullopt;
    }
    const Value key = keyOfColumn(columns, choice->column);
    return Caution{"The label is the last column, " + mentionOf(columns.back()) + ", but " +
                       mentionOf(columns[choice->column]) + " looks more like one (" + choice->reason + ").",
                   Remedy{"Take that label", {"data.label=" + key.toToml()}}};
}

} // namespace

Advice adviceOn(const CaseSpec& spec, const Dataset& data, const Problem::Definition& problem) {
    Advice advice;
    if (!spec.data.contains("path") || data.structured) {
        return advice;
    }
    if (const std::optional<Caution> caution = spec.data.contains("label") ? std::nullopt : onLabel(data)) {
        advice.cautions.push_back(*caution);
    }
    const bool lossIsGiven = spec.problem.contains("loss") && spec.problem["loss"] != Value("auto");
    if (const Suggestion loss = suitableLoss(data); !lossIsGiven && loss.value != problem.loss) {
        advice.cautions.push_back({"The loss is " + problem.loss + ", but the labels look like " +
                                       counted(data.classes.size(), "class") + ", some of them rare.",
                                   Remedy{"Use " + loss.value, {"problem.loss=" + loss.value}}});
    }
    if (!spec.problem.contains("intercept") && needsIntercept(data, problem.classifies)) {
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
