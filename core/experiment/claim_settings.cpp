#include "core/experiment/claim_settings.h"

#include "core/settings/quantities.h"

#include <map>

namespace crescendo {

const Parameters& claimParameters() {
    static const Parameters parameters{
        {.key = "text", .kind = Kind::Text, .help = "What is claimed.", .required = true},
        {.key = "kind",
         .kind = Kind::Choice,
         .fallback = "lower",
         .words = {"lower", "falls", "within", "stops", "slope", "critical-batch-rises"},
         .help = "The test."},
        {.key = "runs",
         .kind = Kind::Names,
         .help = "Labels; that of a sweep stands for its members.",
         .required = true},
        {.key = "than",
         .kind = Kind::Names,
         .help = "The runs, or the best of each sweep, that the best of `runs` is lower than."},
        {.key = "range", .kind = Kind::Numbers, .help = "Two numbers that every value lies within."},
        {.key = "stop",
         .kind = Kind::Choice,
         .words = {"budget", "converged", "diverged", "data-exhausted", "stalled"},
         .help = "Why every repeat stops. For the other kinds, it is the condition for judging."},
        {.key = "slope", .kind = Kind::Number, .help = "The value falls at least like this power of n."},
        {.key = "across",
         .kind = Kind::Choice,
         .fallback = "n",
         .words = {"n", "iteration"},
         .help = "What the slope is against: the rows of the cases, or the iterations of a run."},
        {.key = "margin",
         .kind = Kind::Number,
         .range = Range::positive(),
         .help = "For lower, the factor by which; for slope, how far it may be off to either side."},
        {.key = "quantity",
         .kind = Kind::Choice,
         .words = quantityKeys(),
         .help = "By default the compared one."},
        {.key = "at",
         .kind = Kind::Number,
         .range = Range::positive(),
         .help = "Passes; by default the end."},
        {.key = "target",
         .kind = Kind::Number,
         .help = "Takes the cost of bringing the quantity down to this."},
        {.key = "cost",
         .kind = Kind::Choice,
         .fallback = "passes",
         .words = {"passes", "iteration", "stages", "computed", "seconds"},
         .help = "What that cost is counted in."},
        {.key = "cases", .kind = Kind::Names, .help = "Titles or groups of cases; by default all."}};
    return parameters;
}

Options claimOptions(const Settings& claim, int index) {
    Options options(claim, claimParameters(), {"claim", index});
    const std::map<std::string, const char*> ownKeys{
        {"lower", "than"}, {"within", "range"}, {"stops", "stop"}, {"slope", "slope"}};
    for (const auto& [kind, key] : ownKeys) {
        const bool isCondition = kind == "stops" && options.given(key);
        if (!isCondition && options.is("kind", kind) != options.given(key)) {
            options.refuse(key,
                           (options.given(key) ? "goes only with kind = \"" : "is needed for kind = \"") +
                               kind + "\"");
        }
    }
    if (options.given("margin") && !options.is("kind", "lower") && !options.is("kind", "slope")) {
        options.refuse("margin", R"(goes only with kind = "lower" or "slope")");
    }
    if (options.given("across") && !options.is("kind", "slope")) {
        options.refuse("across", R"(goes only with kind = "slope")");
    }
    for (const char* key : {"runs", "than", "cases"}) {
        if (options.given(key) && options.value(key).list().empty()) {
            options.refuse(key, "must name at least one");
        }
    }
    if (options.given("range") && options.value("range").list().size() != 2) {
        options.refuse("range", "must be two numbers, the smaller first");
    }
    if (options.given("at") && options.given("target")) {
        options.refuse("at", "cannot go with a target");
    }
    return options;
}

} // namespace crescendo
