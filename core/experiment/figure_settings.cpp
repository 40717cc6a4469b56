#include "core/experiment/figure_settings.h"

#include "core/settings/quantities.h"

namespace crescendo {
namespace {

Parameter flag(const char* key, const char* title, bool fallback, const char* help) {
    return {.key = key, .title = title, .kind = Kind::Flag, .fallback = fallback, .help = help};
}

Parameter choice(const char* key, const char* title, const std::vector<std::string>& words,
                 const char* help) {
    return {.key = key,
            .title = title,
            .kind = Kind::Choice,
            .fallback = words.front(),
            .words = words,
            .help = help};
}

Parameter text(const char* key, const char* title, const char* help, const char* unset = "automatic") {
    return {.key = key, .title = title, .kind = Kind::Text, .help = help, .unset = unset};
}

Parameter number(const char* key, const char* title, Value fallback, Range range, const char* help) {
    return {.key = key,
            .title = title,
            .kind = Kind::Number,
            .fallback = std::move(fallback),
            .range = range,
            .help = help,
            .unset = "automatic"};
}

Parameter axisRange(const char* key, const char* title) {
    return {.key = key,
            .title = title,
            .kind = Kind::Numbers,
            .range = Range::between(-1e200, 1e200),
            .help = "Two numbers, from and to. By default the axis fits the curves.",
            .unset = "automatic"};
}

Parameter kindParameter() {
    Parameter parameter{.key = "kind",
                        .title = "Kind",
                        .kind = Kind::Choice,
                        .fallback = plotKinds().front().name,
                        .help = "What it shows."};
    for (const PlotKind& kind : plotKinds()) {
        parameter.words.push_back(kind.name);
        parameter.help += " " + kind.name + ": " + kind.summary + ".";
    }
    return parameter;
}

void checkRange(const Options& plot, const char* key) {
    if (!plot.given(key)) {
        return;
    }
    const Value::List& ends = plot.value(key).list();
    if (ends.size() != 2 || ends[0].number() >= ends[1].number()) {
        plot.refuse(key, "must be two numbers, the smaller first");
    }
}

} // namespace

const Parameters& figureParameters() {
    static const Parameters parameters{
        flag("split", "One panel per method", false,
             "Gives each method a panel of its own, with shared axes."),
        number("band", "Band", 0.8, Range::between(0, 1),
               "The share of the repeats that the band holds; 0 draws none."),
        flag("single_repeats", "Single repeats", false, "Draws every repeat as a thin line."),
        flag("bounds", "Theoretical bounds", false, "Draws each run's bound where its assumptions hold."),
        flag("accuracy", "Statistical accuracy", false,
             "Marks the gap below which optimising further gains nothing."),
        flag("one_pass", "Line at one pass", false, "Marks the work of seeing every row once."),
        choice("size", "Size", {"two-columns", "one-column", "slide"},
               "175 mm or 85 mm wide, or 254 × 143 mm."),
        number("width", "Width", {}, Range::positive(), "Replaces the preset's width."),
        number("height", "Height", {}, Range::positive(), "By default the panels get a pleasant shape."),
        choice("unit", "Unit", {"mm", "in"}, "Of the width and the height."),
        {.key = "columns",
         .title = "Columns",
         .kind = Kind::Integer,
         .range = Range::between(1, 12),
         .help = "Panels side by side; by default as many as suit the width.",
         .unset = "automatic"},
        text("title", "Title", "Stands above the figure.", "none"),
        flag("captions", "(a), (b) captions", true, "Letters the panels, if there are several."),
        flag("note", "Footnote", true, "Names the data, and says what lines and bands stand for."),
        choice("legend", "Legend", {"bottom", "top", "right", "none"},
               "It lies outside the panels, so it hides no curve."),
        text("font", "Font", "A font family; by default DejaVu Sans.", "DejaVu Sans"),
        number("font_size", "Font size", {}, Range::between(4, 40),
               "In points; by default 8, or 14 on a slide."),
        flag("greyscale", "Grey scale", false, "Tells curves apart by dashes and markers."),
        number("dpi", "PNG resolution", 300, Range::between(30, 1200), "Dots per inch."),
    };
    return parameters;
}

const Parameters& plotParameters() {
    static const Parameters parameters{
        kindParameter(),
        {.key = "y",
         .title = "Quantity",
         .kind = Kind::Choice,
         .fallback = "gap",
         .words = quantityKeys(),
         .help = "Upwards."},
        choice("x", "Against", {"passes", "iteration", "gradients", "computed", "seconds"},
               "The horizontal axis."),
        choice("y_scale", "Vertical scale", {"auto", "log", "linear"}, "auto suits the quantity."),
        choice("x_scale", "Horizontal scale", {"linear", "log"},
               "A log axis goes well with spacing = \"log\"."),
        text("run", "Run",
             "For a heat map or batch sizes: the label of the run; by default the first that suits."),
        {.key = "batches",
         .title = "Batch sizes",
         .kind = Kind::Numbers,
         .range = Range::atLeast(1),
         .help = "For batch sizes: those to try.",
         .unset = "1, 2, 4, … 4096"},
        {.key = "targets",
         .title = "Targets",
         .kind = Kind::Numbers,
         .help = "For batch sizes: the gaps or test losses to reach, each of which gets a curve.",
         .unset = "the comparison's"},
        {.key = "runs",
         .title = "Runs",
         .kind = Kind::Names,
         .help = "The labels of the runs that this plot shows.",
         .unset = "all"},
        flag("noise_scale", "Noise scale", false,
             "On a plot of batch sizes: draws each run's noise scale too."),
        flag("average", "Average", true,
             "For logs: draws a noisy metric with over 150 values in a run as the means of neighbouring "
             "ones, "
             "and says so."),
        number("at", "After passes", {}, Range::positive(), "For pictures; by default the latest."),
        choice("across", "Across", {"n", "kappa"}, "For a trend: what tells the cases apart."),
        flag("fit", "Fitted slopes", true, "For a trend: the power law that fits each run."),
        text("title", "Caption", "Stands above the panel.", "none"),
        text("x_title", "Horizontal title", "Replaces the quantity's name."),
        text("y_title", "Vertical title", "Replaces the quantity's name."),
        axisRange("x_range", "Horizontal range"),
        axisRange("y_range", "Vertical range"),
        flag("export", "Export", true, "Whether exported figures have this panel."),
    };
    return parameters;
}

bool plotsReportedValue(const Settings& plot) {
    const bool showsCurves = !plot.contains("kind") || plot["kind"] == Value(plotKinds().front().name);
    return showsCurves && plot["y"].isText() && !isQuantityKey(plot["y"].text());
}

std::vector<PlotSpec> plotSpecsOf(const std::vector<Settings>& plots, bool takesAnyName) {
    static const Parameters withAnyName = [] {
        Parameters parameters = plotParameters();
        std::ranges::find(parameters, "y", &Parameter::key)->kind = Kind::Text;
        return parameters;
    }();
    std::vector<PlotSpec> specs;
    for (const Settings& plot : plots) {
        const Options options(plot, takesAnyName && plotsReportedValue(plot) ? withAnyName : plotParameters(),
                              {"plot", static_cast<int>(specs.size())});
        checkRange(options, "x_range");
        checkRange(options, "y_range");
        specs.push_back({&*std::ranges::find(plotKinds(), options.text("kind"), &PlotKind::name), options});
    }
    return specs;
}

} // namespace crescendo
