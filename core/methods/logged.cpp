#include "core/methods/interface/method.h"

namespace crescendo {

/// It stands for a group of [logs], and gives that its label and its look.
Method loggedMethod() {
    return {.name = "logged",
            .title = "Logged runs",
            .summary = "The runs of one group in your training logs.",
            .formula = "the median of the runs, with a band over them",
            .source = "Your logs",
            .parameters = {{.key = "group",
                            .title = "Group",
                            .kind = Kind::Text,
                            .help = "The name that the grouping of [logs] has given it.",
                            .required = true}},
            .origin = Method::Origin::Log,
            .titleFor = [](const Settings& run) { return Method::Title{run["group"].toPlainText()}; },
            .plan = [](const Problem& /*problem*/, const Options& options) -> MethodPlan {
                options.refuse("method", "needs a table [logs] in place of the data and the problem");
            }};
}

} // namespace crescendo
