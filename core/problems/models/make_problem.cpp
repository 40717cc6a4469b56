#include "core/problems/models/make_problem.h"

#include "core/problems/models/linear_problem.h"
#include "core/problems/models/spectrum.h"
#include "core/problems/structured/models.h"
#include "core/settings/options.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

using kernels::Loss;

std::string chooseLoss(const Options& options, const Dataset& data) {
    if (data.structured) {
        if (!options.is("loss", "auto") && !options.is("loss", data.structured->loss)) {
            options.refuse("loss", data.name + " has " + data.structured->description + ", which only " +
                                       data.structured->loss + " can fit");
        }
        return data.structured->loss;
    }
    for (const auto& [loss, needs] :
         {std::pair("chain-crf", "a CoNLL file or the generator tagged-sequences"),
          std::pair("grid-crf", "the generator noisy-images"),
          std::pair("seismic", "the generator layered-earth")}) {
        if (options.is("loss", loss)) {
            options.refuse("loss", data.name + " has rows of features, and this loss needs " + needs);
        }
    }
    if (!options.is("loss", "auto")) {
        return options.text("loss");
    }
    if (!data.looksCategorical) {
        return "squared";
    }
    return data.classes.size() > 2 ? "multinomial" : "logistic";
}

void checkClasses(const Options& options, const Dataset& data, Loss loss) {
    const std::size_t count = data.classes.size();
    if (count == 0) {
        options.refuse("loss", "the labels of " + data.name + " are real numbers, not classes; use squared");
    }
    if (count == 1) {
        options.refuse("loss", "every row of " + data.name + " has the label " +
                                   inQuotes(data.classes[0].name) + ", and classification needs two classes");
    }
    for (const LabelClass& label : data.classes) {
        if (label.count == 0) {
            options.refuse("loss", "the class " + inQuotes(label.name) + " occurs only in the test rows");
        }
    }
    if (loss != Loss::Multinomial && count > 2) {
        options.refuse("loss", data.name + " has " + counted(count, "different label") + "; use multinomial" +
                                   (data.textLabels ? "" : " or squared"));
    }
}

LinearProblem::Targets targetsFor(const std::string& lossName, const Options& options, const Dataset& data) {
    const Loss loss =
        lossName == "squared" ? Loss::Squared : (lossName == "logistic" ? Loss::Logistic : Loss::Multinomial);
    LinearProblem::Targets targets{loss, data.train.labels, data.test.labels};
    if (loss == Loss::Squared && !data.textLabels) {
        return targets;
    }
    checkClasses(options, data, loss);
    for (Vector* labels : {&targets.train, &targets.test}) {
        for (double& label : *labels) {
            const auto found = std::ranges::lower_bound(data.classes, label, {}, &LabelClass::value);
            const double position = real(found - data.classes.begin());
            label = loss == Loss::Multinomial ? position : 2 * position - 1;
        }
    }
    return targets;
}

double largestSquaredNorm(const Dataset& data, const Vector& targets) {
    constexpr double tooLarge = 1e150; // Products of two such sums still fit in a double.
    double largest = 0;
    for (std::size_t i = 0; i < data.train.size(); ++i) {
        largest = std::max(largest, data.train.matrix.squaredNorm(i));
        if (!(largest < tooLarge && targets[i] * targets[i] < tooLarge)) {
            const std::size_t row = data.fileRows.empty() ? i : data.fileRows[i];
            throw InputError(data.name + ", row " + std::to_string(row + 1) + ": " +
                             (largest < tooLarge
                                  ? "the label is so large that its square would overflow"
                                  : "the values are so large that their squares would overflow; "
                                    "set scale = \"max-abs\" in [data]"));
        }
    }
    return largest;
}

Vector startingPoint(const Options& options, const Problem::Definition& definition) {
    Vector start(definition.dimension);
    if (!options.given("start")) {
        return start;
    }
    const Value::List& given = options.value("start").list();
    if (given.size() != start.size()) {
        options.refuse("start", "has " + counted(given.size(), "number") + ", but the model has " +
                                    counted(start.size(), "weight"));
    }
    const std::size_t perClass = start.size() / definition.classes;
    for (std::size_t i = 0; i < start.size(); ++i) {
        start[i % perClass * definition.classes + i / perClass] = given[i].number();
    }
    return start;
}

using DataPointer = std::shared_ptr<const Dataset>;

std::shared_ptr<const Problem> makeLinearProblem(Problem::Definition definition, DataPointer data,
                                                 const Options& options, const std::stop_token& stop) {
    LinearProblem::Targets targets = targetsFor(definition.loss, options, *data);
    const bool intercept = options.flag("intercept");
    definition.classifies = targets.loss != Loss::Squared;
    definition.classes = targets.loss == Loss::Multinomial ? data->classes.size() : 1;
    definition.penalised = definition.features * definition.classes;
    definition.dimension = definition.penalised + (intercept ? definition.classes : 0);
    // The least that any run holds: a handful of vectors, whose classes are padded.
    const std::size_t width = definition.classes > 1 ? roundUp(definition.classes, kernels::padding) : 1;
    requireMemory(64 * real(definition.features) * real(width),
                  data->name + ": working on " + counted(definition.dimension, "weight"));
    definition.start = startingPoint(options, definition);

    const double squaredNorm = largestSquaredNorm(*data, targets.train) + (intercept ? 1 : 0);
    definition.smoothness = LinearProblem::curvatureBound(targets.loss) * squaredNorm + definition.l2;
    if (definition.smoothness == 0) {
        throw InputError(data->name + ": every feature is zero, so there is nothing to fit");
    }
    const double least = definition.classifies ? 0 : leastGramEigenvalue(data->train.matrix, intercept, stop);
    definition.provenConvexity = least + (intercept ? 0 : definition.l2);
    definition.convexity = options.is("mu", "auto") ? least + definition.l2 : options.number("mu");
    return std::make_shared<LinearProblem>(std::move(definition), std::move(data), std::move(targets));
}

std::shared_ptr<const Problem> makeStructuredProblem(Problem::Definition definition, DataPointer data,
                                                     const Options& options, const std::stop_token& stop) {
    const bool convex = definition.loss != "seismic";
    if (options.flag("intercept")) {
        options.refuse("intercept",
                       definition.loss + (convex ? " has a bias among its features" : " has none"));
    }
    definition.classes = std::max<std::size_t>(data->classes.size(), 1);
    definition.dimension = definition.penalised = definition.features * definition.classes;
    requireMemory(400 * real(definition.dimension),
                  data->name + ": working on " + counted(definition.dimension, "weight"));
    definition.start = startingPoint(options, definition);
    definition.classifies = convex;
    definition.estimatesSmoothness = true;
    definition.provenConvexity = convex ? definition.l2 : 0;
    definition.convexity = options.is("mu", "auto") ? definition.l2 : options.number("mu");
    const auto make = definition.loss == "chain-crf" ? makeChainCrf : (convex ? makeGridCrf : makeSeismic);
    std::shared_ptr<const Problem> problem = make(std::move(definition), std::move(data), stop);
    if (!(problem->smoothness() > 0 && problem->smoothness() < infinity)) {
        options.refuse("start", "the loss has no curvature there that a step could be chosen by");
    }
    return problem;
}

} // namespace

const Parameters& problemParameters() {
    static const Parameters parameters{
        {.key = "loss",
         .title = "Loss",
         .kind = Kind::Choice,
         .fallback = "auto",
         .words = {"auto", "logistic", "squared", "multinomial", "chain-crf", "grid-crf", "seismic"},
         .help = "By default logistic for two classes, multinomial for more, and squared for real labels. "
                 "Sentences, images and shots each have their own."},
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
    return parameters;
}

std::shared_ptr<const Problem> makeProblem(std::shared_ptr<const Dataset> data, const Settings& settings,
                                           const std::stop_token& stop) {
    const Options options(settings, problemParameters(), {"problem"}, [&](std::string_view name) {
        if (name != "n" && name != "d") {
            throw InputError(std::string(name) + " depends on this setting; only n and d can be used here");
        }
        return real(name == "n" ? data->rows() : data->features());
    });
    Problem::Definition definition{.loss = chooseLoss(options, *data),
                                   .rows = data->rows(),
                                   .testRows = data->testRows(),
                                   .features = data->features(),
                                   .l2 = options.number("l2"),
                                   .l1 = options.number("l1")};
    const auto make = data->structured ? makeStructuredProblem : makeLinearProblem;
    return make(std::move(definition), std::move(data), options, stop);
}

} // namespace crescendo
