#include "core/methods/estimators/torch_keys.h"

#include "core/methods/engines/torch_engine.h"
#include "core/methods/updates/update_rule.h"

namespace crescendo {

Parameters optimizerParameters() {
    return {
        {.key = "optimizer",
         .title = "PyTorch optimiser",
         .kind = Kind::Text,
         .help =
             "For a PyTorch model, in place of the update: a class such as torch.optim.RMSprop, or one that "
             "the script defines. The automatic step is then 0.001.",
         .advanced = true},
        {.key = "parameters",
         .title = "Its arguments",
         .kind = Kind::Table,
         .help = "The optimiser's keyword arguments, as in alpha = 0.9; a list makes a sweep.",
         .advanced = true}};
}

bool namesOptimizer(const Options& options) {
    return options.given("optimizer");
}

void useOptimizer(FirstOrderSetup& setup) {
    const Options& options = setup.options;
    if (namesOptimizer(options)) {
        if (!TorchEngine::serves(*setup.problem)) {
            options.refuse("optimizer", "needs model = \"torch\" in [problem]; other models take update");
        }
        if (!options.is("update", updateRules().front().name) || setup.problem->l1() > 0) {
            options.refuse("optimizer", "goes with neither an update rule nor an L1 penalty");
        }
        setup.engine.optimizer = {{"class", options.value("optimizer")},
                                  {"arguments", options.value("parameters")}};
    } else if (options.given("parameters")) {
        options.refuse("parameters", "are those of an optimizer, and none is named");
    } else if (TorchEngine::serves(*setup.problem)) {
        const UpdateRule& rule = updateRuleNamed(options.value("update"));
        setup.engine.optimizer = {{"update", rule.name}};
        for (const Parameter& parameter : rule.parameters) {
            setup.engine.optimizer.set(parameter.key, options.number(parameter.key));
        }
    }
}

void reviewForTorch(const Problem& problem, MethodPlan& plan) {
    if (const auto* torch = dynamic_cast<const TorchProblem*>(&problem)) {
        plan.waitsOutside = plan.startsSlowly = true;
        if (torch->passesOverOwnData()) {
            plan.warnings.emplace_back(
                "The script's data() is not used, since the experiment names other data.");
        }
    }
}

} // namespace crescendo
