#include "core/methods/estimators/recipe.h"

#include "core/methods/estimators/torch_keys.h"
#include "core/methods/updates/update_rule.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

Parameter stepParameter(const Recipe& recipe) {
    return {.key = "step",
            .title = "Step",
            .fallback = "auto",
            .range = Range::positive(),
            .words = {"auto", "tune"},
            .help = "auto is " + recipe.stepFormula +
                    (recipe.whyPlainUpdates.empty() ? " with plain updates" : "") +
                    "; tune finds the best multiple of that."};
}

Parameter stepScaleParameter() {
    return {.key = "step_scale",
            .title = "Step scale",
            .fallback = 1,
            .range = Range::positive(),
            .help = "Multiplies the step, whichever rule gives it.",
            .advanced = true};
}

void offerSamplers(Method& method, const Recipe& recipe) {
    if (recipe.rows == Recipe::Rows::Own) {
        method.exclusions.push_back(
            {"sampling", "", method.title + " has a rule of its own for choosing rows"});
        return;
    }
    std::vector<std::string> names;
    for (const SamplerKind& kind : samplerKinds()) {
        if (kind.nests && recipe.rows != Recipe::Rows::GrowingBatches) {
            method.exclusions.push_back(
                {"sampling", kind.name, "needs batches that grow, or it would take the same rows for ever"});
        } else if (kind.rowWeights != nullptr && !recipe.whyEqualRows.empty()) {
            method.exclusions.push_back({"sampling", kind.name, recipe.whyEqualRows});
        } else {
            names.push_back(kind.name);
        }
    }
    method.parameters.push_back(samplingParameter(names));
}

void offerUpdateRules(Method& method, const Recipe& recipe) {
    if (!recipe.whyPlainUpdates.empty()) {
        method.exclusions.push_back({"update", "", recipe.whyPlainUpdates});
        return;
    }
    std::ranges::copy(updateParameters(), std::back_inserter(method.parameters));
    if (method.takesTorchModels) {
        std::ranges::copy(optimizerParameters(), std::back_inserter(method.parameters));
    }
    method.titleFor = [own = method.titleFor, title = method.title,
                       replaces = recipe.namedByUpdate](const Settings& run) {
        Method::Title result = own ? own(run) : Method::Title{title};
        const std::string optimizer = run["optimizer"].toPlainText();
        const std::string name = optimizer.empty() ? updateRuleNamed(run["update"]).title
                                                   : optimizer.substr(optimizer.rfind('.') + 1);
        if (!name.empty()) {
            result.text = replaces ? name : result.text + " + " + name;
        }
        if (run["decay"] == Value("cosine") || run["decay"] == Value("linear")) {
            result.text += " (" + run["decay"].text() + " decay)";
        }
        return result;
    };
}

void useSampler(FirstOrderSetup& setup) {
    setup.sampler = &samplerNamed(setup.options.text("sampling"));
    if (setup.sampler->rowWeights == nullptr) {
        return;
    }
    const Vector smoothness = setup.problem->rowSmoothness();
    if (smoothness.empty()) {
        setup.options.refuse("sampling", "needs each row's Lᵢ, which is known only for a linear model");
    }
    setup.engine.rowWeights = std::make_shared<const Vector>(setup.sampler->rowWeights(smoothness));
    setup.smoothness = 0;
    for (const RowIndex row : setup.problem->allRows()) {
        setup.smoothness = std::max(setup.smoothness, setup.engine.weightOf(row) * smoothness[row]);
    }
}

const UpdateRule& chosenUpdate(const Options& options) {
    return updateRuleNamed(options.declares("update") ? options.value("update") : Value());
}

void useUpdateRule(FirstOrderSetup& setup) {
    const UpdateRule& rule = chosenUpdate(setup.options);
    if (rule.isPlain()) {
        return;
    }
    if (setup.problem->l1() > 0) {
        setup.options.refuse("update", "thresholding after a rescaled step would solve for another l1; an L1 "
                                       "penalty needs plain updates");
    }
    setup.engine.makeUpdate = [&rule, options = setup.options](std::size_t weights) {
        return rule.make(options, weights);
    };
    setup.engine.makeUpdate(0); // A formula among its keys that is out of range is refused here.
}

void requireRoomForTable(const Problem& problem, const Options& options, const EngineSpec& spec) {
    const double n = real(problem.rows());
    const double bytes = std::ceil(n / real(spec.chunk)) * engineTraits(problem, spec).bytesPerUnit;
    if (bytes <= memoryBesideData()) {
        return;
    }
    const double gradientsThatFit =
        std::floor(memoryBesideData() / real(problem.dimension() * sizeof(double)));
    std::string reason = "the table would take " + formatBytes(bytes) + ", but only " +
                         formatBytes(memoryBesideData()) + " of memory can be used";
    const bool hasChunk = options.declares("chunk");
    if (gradientsThatFit >= 1) {
        reason += std::string(hasChunk ? "; " : "; for sag, saga or egr, ") +
                  "chunk = " + formatExact(std::ceil(n / gradientsThatFit)) + " would fit";
    }
    options.refuse(hasChunk ? "chunk" : "method", reason);
}

double chosenStep(const FirstOrderSetup& setup, const Recipe& recipe) {
    if (!setup.followsOwnRule()) {
        return setup.options.number("step");
    }
    const Value adam = "adam";
    const UpdateRule& rule =
        namesOptimizer(setup.options) ? updateRuleNamed(adam) : chosenUpdate(setup.options);
    const double plain = recipe.automaticStep(setup);
    return rule.isPlain() ? plain : rule.automaticStep(plain, setup.options);
}

FirstOrderSetup setUp(const Problem& problem, const Options& options, const Recipe& recipe) {
    FirstOrderSetup setup{.problem = &problem,
                          .options = options,
                          .engine = {.memory = recipe.memory},
                          .smoothness = problem.smoothness()};
    if (options.declares("chunk")) {
        setup.engine.chunk = options.size("chunk", problem.rows());
    }
    setup.engine.storesPenalty = options.declares("penalty") && options.is("penalty", "stored");
    if (options.declares("sampling")) {
        useSampler(setup);
    }
    useUpdateRule(setup);
    useOptimizer(setup);
    if (recipe.prepare != nullptr) {
        recipe.prepare(setup);
    }
    setup.step = chosenStep(setup, recipe);
    requireRoomForTable(problem, options, setup.engine);
    return setup;
}

/// What would go wrong in a run's first moments is refused before it starts.
void checkFormulas(const Options& options) {
    options.number("step_scale");
    if (options.is("decay", "inverse") && !options.is("decay_scale", "auto")) {
        options.number("decay_scale");
    }
}

bool hasAdaptiveSchedule(const FirstOrderSetup& setup) {
    bool adaptive = false;
    for (const char* key : {"schedule", "resample"}) {
        if (const auto schedule = scheduleIfAny(setup.options, key, setup.problem->rows())) {
            schedule->size({}); // A formula that is wrong from the start is refused here.
            adaptive = adaptive || schedule->adaptive();
        }
    }
    return adaptive;
}

std::vector<std::string> warningsFor(const FirstOrderSetup& setup) {
    std::vector<std::string> warnings;
    if (setup.options.is("decay", "inverse") && setup.problem->convexity() == 0) {
        warnings.emplace_back("With μ = 0 the inverse decay leaves the step constant; set mu or l2.");
    }
    const UpdateRule& rule = chosenUpdate(setup.options);
    const Parameters ofAllRules = updateParameters();
    for (const Parameter& key : std::span(ofAllRules).subspan(1)) {
        if (setup.options.declares(key.key) && setup.options.given(key.key) &&
            findParameter(rule.parameters, key.key) == nullptr) {
            warnings.push_back("The key " + key.key + " has no effect with update = \"" + rule.name + "\".");
        }
    }
    return warnings;
}

MethodPlan planFirstOrder(const Problem& problem, const Options& options, const Recipe& recipe) {
    const FirstOrderSetup setup = setUp(problem, options, recipe);
    checkFormulas(options);
    const EngineTraits engine = engineTraits(problem, setup.engine);
    const bool adaptive = hasAdaptiveSchedule(setup);
    const bool decayDependsOnStep = options.is("decay", "inverse") && options.is("decay_scale", "auto");
    // Besides the table: three lists of rows, and a dozen vectors of weights, with three more for an update
    // rule.
    const double bytesPerRow = engine.bytesPerUnit / real(setup.engine.chunk) + 3 * sizeof(RowIndex);
    const double bytesPerWeight = (setup.engine.makeUpdate ? 15.5 : 12.5) * sizeof(double);
    MethodPlan plan{.step = setup.step,
                    .sharesRows = engine.takesColumns && !decayDependsOnStep && !adaptive,
                    .bytesPerColumn =
                        real(problem.rows()) * bytesPerRow + real(problem.dimension()) * bytesPerWeight,
                    .warnings = warningsFor(setup),
                    .start = [setup, estimator = recipe.estimator](const SolverContext& context) {
                        return estimator(setup, context);
                    }};
    reviewForTorch(problem, plan);
    if (recipe.review != nullptr) {
        recipe.review(setup, plan);
    }
    return plan;
}

} // namespace

Method firstOrderMethod(Method method, const Recipe& recipe) {
    method.parameters.insert(method.parameters.begin(), stepParameter(recipe));
    offerSamplers(method, recipe);
    offerUpdateRules(method, recipe);
    method.parameters.push_back(stepScaleParameter());
    std::ranges::copy(StepSchedule::parameters(), std::back_inserter(method.parameters));
    method.plan = [recipe](const Problem& problem, const Options& options) {
        return planFirstOrder(problem, options, recipe);
    };
    return method;
}

} // namespace crescendo
