#include "core/methods/families.h"

namespace crescendo::common {

Parameters withStep(const std::string& automaticStep, const Parameters& own) {
    Parameters parameters{{.key = "step",
                           .title = "Step",
                           .fallback = "auto",
                           .range = Range::positive(),
                           .words = {"auto", "tune"},
                           .help = "auto is " + automaticStep + "; tune finds the best multiple of that."}};
    parameters.insert(parameters.end(), own.begin(), own.end());
    parameters.push_back({.key = "step_scale",
                          .title = "Step scale",
                          .fallback = 1,
                          .range = Range::positive(),
                          .help = "Multiplies the step, whichever rule gives it.",
                          .advanced = true});
    parameters.push_back({.key = "decay",
                          .title = "Decay",
                          .kind = Kind::Choice,
                          .fallback = "none",
                          .words = {"none", "sqrt", "inverse"},
                          .help = "The step at iteration k is α, α/√k, or α·C/(C + μk).",
                          .advanced = true});
    parameters.push_back({.key = "decay_scale",
                          .title = "Decay scale",
                          .fallback = "auto",
                          .range = Range::positive(),
                          .words = {"auto"},
                          .help = "C in the inverse decay; auto is 1/α.",
                          .advanced = true});
    return parameters;
}

Parameter schedule(Settings fallback, std::string help) {
    return {.key = "schedule",
            .title = "Schedule",
            .kind = Kind::Schedule,
            .fallback = fallback.entries().empty() ? Value() : Value(std::move(fallback)),
            .help = std::move(help)};
}

Parameter sampling(std::vector<std::string> words) {
    std::string help;
    for (const std::string& word : words) {
        help += (help.empty() ? "" : "; ") + word +
                (word == "uniform"   ? ": independent draws"
                 : word == "shuffle" ? ": a new order in each pass"
                 : word == "cyclic"  ? ": the file's order"
                                     : ": prefixes of one shuffle");
    }
    return {.key = "sampling",
            .title = "Sampling",
            .kind = Kind::Choice,
            .fallback = words.front(),
            .words = words,
            .help = help + ".",
            .advanced = true};
}

Parameter batch() {
    return {.key = "batch",
            .title = "Batch",
            .fallback = 1,
            .range = Range::atLeast(1),
            .help = "Rows in each iteration."};
}

Parameter chunk() {
    return {.key = "chunk",
            .title = "Chunk",
            .fallback = 1,
            .range = Range::atLeast(1),
            .help = "Treats fixed groups of this many rows as one row, with one stored gradient each.",
            .advanced = true};
}

Parameter penalty() {
    return {.key = "penalty",
            .title = "Penalty",
            .kind = Kind::Choice,
            .fallback = "exact",
            .words = {"exact", "stored"},
            .help = "exact adds λw in each step; stored keeps whole vectors gᵢ + λw in the table.",
            .advanced = true};
}

} // namespace crescendo::common
