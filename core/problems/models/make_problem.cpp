#include "core/problems/models/make_problem.h"

#include "core/data/readers/script_data.h"
#include "core/problems/models/models.h"
#include "core/problems/models/scripted_loss.h"
#include "core/problems/structured/models.h"
#include "core/support/text.h"

namespace crescendo {

ModelKind linearModel();
ModelKind networkModel();
ModelKind torchModel();

const std::vector<ModelKind>& modelKinds() {
    static const std::vector<ModelKind> kinds{linearModel(), networkModel(), torchModel()};
    return kinds;
}

namespace {

template <class Kinds>
const typename Kinds::value_type& kindNamed(const Kinds& kinds, const std::string& name) {
    return *std::ranges::find(kinds, name, &Kinds::value_type::name);
}

/// A key of a part that is not in use would be ignored, and mislead whoever reads the file.
template <class Kinds>
void refuseKeysOfOthers(const Options& options, const Kinds& kinds, const std::string& key,
                        const std::string& chosen) {
    for (const auto& kind : kinds) {
        for (const Parameter& parameter : kind.parameters) {
            if (kind.name != chosen && options.given(parameter.key)) {
                options.refuse(parameter.key, "goes only with " + key + " = \"" + kind.name + "\"");
            }
        }
    }
}

std::string chooseLoss(const Options& options, const Dataset& data) {
    if (data.structured) {
        if (!options.is("loss", "auto") && !options.is("loss", data.structured->loss)) {
            options.refuse("loss", data.name + " has " + data.structured->description + ", which only " +
                                       data.structured->loss + " can fit");
        }
        return data.structured->loss;
    }
    for (const StructuredKind& kind : structuredKinds()) {
        if (options.is("loss", kind.name)) {
            options.refuse("loss", data.name + " has rows of features, and this loss needs " + kind.needs);
        }
    }
    return options.is("loss", "auto") ? usualLoss(data).name : options.text("loss");
}

std::shared_ptr<const Problem> makeStructuredProblem(Problem::Definition definition,
                                                     std::shared_ptr<const Dataset> data,
                                                     const Options& options, const std::stop_token& stop) {
    const StructuredKind& kind = kindNamed(structuredKinds(), definition.loss);
    if (options.flag("intercept")) {
        options.refuse("intercept", kind.name + " " + kind.noIntercept);
    }
    if (!options.is("model", modelKinds().front().name)) {
        options.refuse("model", "needs rows of features, and " + kind.name + " is a model of its own");
    }
    definition.classes = std::max<std::size_t>(data->classes.size(), 1);
    definition.dimension = definition.penalised = definition.features * definition.classes;
    constexpr double vectorsHeld = 50; // By the search for F*, with its curvature pairs, and by one run.
    requireMemory(vectorsHeld * real(definition.dimension * sizeof(double)),
                  data->name + ": working on " + counted(definition.dimension, "weight"));
    definition.start = givenStart(options, definition);
    definition.classifies = kind.classifies;
    definition.estimatesSmoothness = true;
    definition.provenConvexity = kind.convex ? definition.l2 : 0;
    definition.convexity = chosenConvexity(options, definition.l2);
    std::shared_ptr<const Problem> problem = kind.make(std::move(definition), std::move(data), stop);
    if (!(problem->smoothness() > 0 && problem->smoothness() < infinity)) {
        options.refuse("start", "the loss has no curvature there that a step could be chosen by");
    }
    return problem;
}

Parameters modelParameters() {
    Parameters parameters{{.key = "model",
                           .title = "Model",
                           .kind = Kind::Choice,
                           .fallback = modelKinds().front().name,
                           .help = "What gives the loss its scores z for a row a.",
                           .advanced = true}};
    for (const ModelKind& kind : modelKinds()) {
        parameters[0].words.push_back(kind.name);
        parameters[0].help += " " + kind.name + ": " + kind.formula + ".";
        std::ranges::copy(kind.parameters, std::back_inserter(parameters));
    }
    return parameters;
}

Parameters sharedProblemParameters() {
    return {
        {.key = "l2",
         .title = "L2 penalty λ",
         .fallback = "1/n",
         .range = Range::between(0, 1e100),
         .help = "Adds (λ/2)‖w‖². A number, or a formula in n and d such as 1/sqrt(n)."},
        {.key = "l1",
         .title = "L1 penalty λ₁",
         .fallback = 0,
         .range = Range::between(0, 1e100),
         .help = "Adds λ₁‖w‖₁, applied by soft thresholding.",
         .advanced = true},
        {.key = "intercept",
         .title = "Intercept",
         .kind = Kind::Flag,
         .fallback = false,
         .help = "Adds a last weight for a constant feature, which is not penalised."},
        {.key = "mu",
         .title = "Convexity μ",
         .fallback = "auto",
         .range = Range::atLeast(0),
         .words = {"auto"},
         .help =
             "What methods take as μ: by default λ, plus the least eigenvalue of AᵀA/n for the squared loss.",
         .advanced = true},
        {.key = "start",
         .title = "Starting point",
         .kind = Kind::Numbers,
         .range = Range::between(-1e50, 1e50),
         .help = "One number per weight, the intercept last, class after class. By default zeros.",
         .unset = "zeros",
         .advanced = true},
    };
}

} // namespace

/// The choice of the loss, and then the keys of each.
Parameters lossParameters() {
    Parameters parameters{
        {.key = "loss",
         .title = "Loss",
         .kind = Kind::Choice,
         .fallback = "auto",
         .words = {"auto"},
         .help = "By default logistic for two classes, multinomial for more, and squared for real labels. "
                 "Sentences, images and shots each have their own."}};
    for (const LossKind& kind : lossKinds()) {
        parameters[0].words.push_back(kind.name);
        std::ranges::copy(kind.parameters, std::back_inserter(parameters));
    }
    for (const StructuredKind& kind : structuredKinds()) {
        parameters[0].words.push_back(kind.name);
    }
    parameters[0].words.push_back(scriptedLoss().name);
    std::ranges::copy(scriptedLoss().parameters, std::back_inserter(parameters));
    return parameters;
}

const Parameters& problemParameters() {
    static const Parameters parameters = [] {
        Parameters all = lossParameters();
        std::ranges::copy(modelParameters(), std::back_inserter(all));
        std::ranges::copy(sharedProblemParameters(), std::back_inserter(all));
        return all;
    }();
    return parameters;
}

std::shared_ptr<const Problem> makeProblem(std::shared_ptr<const Dataset> data, const Settings& settings,
                                           const std::stop_token& stop, FileSnapshot files) {
    Options options(settings, problemParameters(), {"problem"}, [&](std::string_view name) {
        if (name != "n" && name != "d") {
            throw InputError(std::string(name) + " depends on this setting; only n and d can be used here");
        }
        return real(name == "n" ? data->rows() : data->features());
    });
    options.setFiles(std::move(files));
    Problem::Definition definition{.loss = chooseLoss(options, *data),
                                   .rows = data->rows(),
                                   .testRows = data->testRows(),
                                   .features = data->features(),
                                   .l2 = options.number("l2"),
                                   .l1 = options.number("l1"),
                                   .model = options.text("model"),
                                   .recipe = recipeFor(*data, settings, options.files())};
    refuseKeysOfOthers(options, lossKinds(), "loss", definition.loss);
    if (definition.model != torchModelName) {
        refuseKeysOfOthers(options, std::array{scriptedLoss()}, "loss", definition.loss);
        if (data->format == scriptDataFormat) {
            options.refuse("model", "the rows of a script's data() go only with model = \"torch\"");
        }
    }
    refuseKeysOfOthers(options, modelKinds(), "model", definition.model);
    if (data->structured) {
        return makeStructuredProblem(std::move(definition), std::move(data), options, stop);
    }
    if (definition.loss == scriptedLoss().name) {
        return makeScriptedProblem(std::move(definition), *data, options, stop);
    }
    Targets targets = targetsFor(kindNamed(lossKinds(), definition.loss), options, *data);
    definition.classifies = targets.classifies;
    const ModelKind& model = kindNamed(modelKinds(), definition.model);
    return model.make({std::move(definition), std::move(data), std::move(targets)}, options, stop);
}

} // namespace crescendo
