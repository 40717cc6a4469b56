#include "core/methods/catalogue.h"

#include "core/methods/updates/update_rule.h"
#include "core/schedules/schedule.h"

namespace crescendo {

Method egrMethod();
Method dynaSagaMethod();
Method hybridLbfgsMethod();
Method progressiveLbfgsMethod();
Method growingNewtonMethod();
Method growingBatchMethod();
Method sagMethod();
Method sagaMethod();
Method pointSagaMethod();
Method sagInitMethod();
Method sagaInitMethod();
Method smallStepSagMethod();
Method svrgMethod();
Method growingSvrgMethod();
Method mixedSvrgMethod();
Method streamingSvrgMethod();
Method looplessSvrgMethod();
Method sarahMethod();
Method sgdMethod();
Method gradientDescentMethod();
Method lbfgsMethod();
Method newtonMethod();
Method pythonMethod();
Method importedMethod();
Method loggedMethod();

namespace {

Parameters selectionParameters() {
    return {
        {.key = "keep",
         .title = "Of a sweep, keep",
         .kind = Kind::Choice,
         .fallback = "all",
         .words = {"all", "best"},
         .help = "Whether every member of a sweep is reported, or only the best.",
         .advanced = true},
        {.key = "tune_for",
         .title = "Tune for",
         .kind = Kind::Choice,
         .fallback = "objective",
         .words = {"objective", "test-loss", "validation-loss"},
         .help = "The final value that chooses the step, and the best member of a sweep.",
         .advanced = true},
        {.key = "tune_repeats",
         .title = "Tuning seeds",
         .kind = Kind::Integer,
         .range = Range::between(1, 100),
         .help = "How many seeds each candidate is averaged over; by default the repeats, up to 3.",
         .unset = "automatic",
         .advanced = true},
        {.key = "side_by_side",
         .title = "Side by side",
         .kind = Kind::Flag,
         .fallback = true,
         .help = "Runs a list of four or more steps together, which is faster; they then share one clock.",
         .advanced = true}};
}

Parameters appearanceParameters() {
    return {{.key = "label",
             .title = "Label",
             .kind = Kind::Text,
             .help = "The name in legends and result files.",
             .unset = "automatic",
             .advanced = true},
            {.key = "color",
             .title = "Colour",
             .kind = Kind::Color,
             .help = "By default the next of the palette.",
             .advanced = true},
            {.key = "line",
             .title = "Line",
             .kind = Kind::Choice,
             .fallback = "auto",
             .words = {"auto", "solid", "dashed", "dotted", "dash-dot"},
             .help = "The style of the curve.",
             .advanced = true},
            {.key = "line_width",
             .title = "Line width",
             .kind = Kind::Number,
             .fallback = 1,
             .range = Range::between(0.1, 10),
             .help = "As a multiple of the usual width.",
             .advanced = true},
            {.key = "show_best",
             .title = "Plot the best",
             .kind = Kind::Integer,
             .range = Range::between(1, 10'000),
             .help = "Of a sweep, plots only this many members: those that end with the lowest objective.",
             .unset = "all",
             .advanced = true},
            {.key = "hidden",
             .title = "Hidden",
             .kind = Kind::Flag,
             .fallback = false,
             .help = "Leaves the run out of plots."}};
}

void completePresets(Method& method) {
    const auto inherit = [](std::string& text, const std::string& own) {
        if (text.empty()) {
            text = own;
        }
    };
    method.presets.resize(std::max<std::size_t>(method.presets.size(), 1));
    for (Method::Preset& preset : method.presets) {
        inherit(preset.title, method.title);
        inherit(preset.summary, method.summary);
        inherit(preset.formula, method.formula);
        inherit(preset.source, method.source);
        inherit(preset.family, method.family);
    }
}

std::vector<Method> completed(std::vector<Method> all) {
    for (Method& method : all) {
        Parameters& own = method.parameters;
        own.insert(own.begin(),
                   {.key = "method", .title = "Method", .kind = Kind::Choice, .words = {method.name}});
        if (method.origin != Method::Origin::Log) {
            std::ranges::copy(selectionParameters(), std::back_inserter(own));
        }
        std::ranges::copy(appearanceParameters(), std::back_inserter(own));
        completePresets(method);
    }
    return all;
}

void refuseExcluded(const Method& method, const Settings& run, const Place& place) {
    for (const auto& [key, word, reason] : method.exclusions) {
        if (run.contains(key) && (word.empty() || run[key] == Value(word))) {
            throw SettingError(place.inside(key), run[key], reason);
        }
    }
}

} // namespace

const std::vector<Method>& methods() {
    static const std::vector<Method> catalogue =
        completed({egrMethod(),           dynaSagaMethod(),     hybridLbfgsMethod(), progressiveLbfgsMethod(),
                   growingNewtonMethod(), growingBatchMethod(), sagMethod(),         sagaMethod(),
                   pointSagaMethod(),     sagInitMethod(),      sagaInitMethod(),    smallStepSagMethod(),
                   svrgMethod(),          growingSvrgMethod(),  mixedSvrgMethod(),   streamingSvrgMethod(),
                   looplessSvrgMethod(),  sarahMethod(),        sgdMethod(),         gradientDescentMethod(),
                   lbfgsMethod(),         newtonMethod()});
    return catalogue;
}

const std::vector<Method>& ownMethods() {
    static const std::vector<Method> catalogue =
        completed({pythonMethod(), importedMethod(), loggedMethod()});
    return catalogue;
}

const Method* findMethod(std::string_view name) {
    for (const std::vector<Method>* list : {&methods(), &ownMethods()}) {
        if (const auto found = std::ranges::find(*list, name, &Method::name); found != list->end()) {
            return &*found;
        }
    }
    return nullptr;
}

Settings withStepTuned(Settings run) {
    const Parameters& keys = methodOf(run).parameters;
    if (findParameter(keys, "step") != nullptr && findParameter(keys, "tolerance") == nullptr) {
        run.set("step", "tune");
    }
    return run;
}

Method::Origin originOf(const Settings& run) {
    const Method* method = findMethod(run["method"].toPlainText());
    return method != nullptr ? method->origin : Method::Origin::BuiltIn;
}

bool minimisesObjective(const Settings& run) {
    return updateRuleNamed(run["update"]).minimisesObjective;
}

const Method& methodOf(const Settings& run) {
    return methodOf(run, Place());
}

const Method& methodOf(const Settings& run, const Place& place) {
    const Value& name = run["method"];
    if (const Method* method = name.isText() ? findMethod(name.text()) : nullptr) {
        return *method;
    }
    Parameter anyMethod{.kind = Kind::Choice};
    for (const std::vector<Method>* list : {&methods(), &ownMethods()}) {
        std::ranges::transform(*list, std::back_inserter(anyMethod.words), &Method::name);
    }
    throw SettingError(place.inside("method"), name, anyMethod.fault(name));
}

Method::Title titleOf(const Settings& run) {
    const Method* method = findMethod(run["method"].toPlainText());
    if (method == nullptr) {
        return {};
    }
    return method->titleFor ? method->titleFor(run) : Method::Title{method->title};
}

Options runOptions(const Settings& run, const Place& place, ConstantLookup constants) {
    const Method& method = methodOf(run, place);
    refuseExcluded(method, run, place);
    Options options(run, method.parameters, place, std::move(constants));
    for (const auto& [key, value] : run.entries()) {
        if (findParameter(method.parameters, key)->kind == Kind::Schedule) {
            scheduleOptions(options, key);
        }
    }
    return options;
}

MethodPlan planRun(const Problem& problem, const Settings& run, const Place& place,
                   const std::stop_token& stop, FileSnapshot files) {
    const Method& method = methodOf(run, place);
    Options options = runOptions(run, place, problem.constants(stop));
    options.setFiles(std::move(files));
    if (problem.l1() > 0 && !method.whyNoL1.empty()) {
        options.refuse("method", method.whyNoL1);
    }
    if (problem.definition().model == torchModelName && !method.takesTorchModels &&
        method.origin != Method::Origin::Recording) {
        options.refuse(
            "method",
            "may take a row's loss or gradient again, and under dropout or batch normalisation it "
            "has no fixed one; a PyTorch model takes sgd, growing-batch or gd, with any update or optimizer");
    }
    MethodPlan plan = method.plan(problem, options);
    plan.bytesPerColumn += problem.evaluatorBytes();
    return plan;
}

} // namespace crescendo
