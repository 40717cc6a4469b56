#include "core/methods/updates/update_rule.h"

namespace crescendo {

UpdateRule momentumUpdate();
UpdateRule nesterovUpdate();
UpdateRule adaGradUpdate();
UpdateRule adamUpdate();
UpdateRule adamWUpdate();

const std::vector<UpdateRule>& updateRules() {
    static const std::vector<UpdateRule> rules{{.name = "plain", .formula = "p = g"},
                                               momentumUpdate(),
                                               nesterovUpdate(),
                                               adaGradUpdate(),
                                               adamUpdate(),
                                               adamWUpdate()};
    return rules;
}

const UpdateRule& updateRuleNamed(const Value& name) {
    const auto found = std::ranges::find(updateRules(), name.toPlainText(), &UpdateRule::name);
    return found == updateRules().end() ? updateRules().front() : *found;
}

Parameters updateParameters() {
    Parameters parameters{{.key = "update",
                           .title = "Update",
                           .kind = Kind::Choice,
                           .fallback = updateRules().front().name,
                           .help = "How g = y + λw becomes the direction p of the step w ← w − αp."}};
    for (const UpdateRule& rule : updateRules()) {
        parameters[0].words.push_back(rule.name);
        for (const Parameter& own : rule.parameters) {
            if (findParameter(parameters, own.key) == nullptr) {
                parameters.push_back(own);
            }
        }
    }
    return parameters;
}

} // namespace crescendo
