#include "core/analysis/row_history.h"
#include "core/analysis/visible_curves.h"
#include "core/support/text.h"
#include "ui/figure/build.h"

namespace crescendo::ui {
namespace {

constexpr std::size_t mostRowPanels = 12;

/// Darker for more work on a row, so that the states also differ in grey.
QColor colorOf(RowState state, Paper paper) {
    constexpr std::array<QRgb, 4> light{0xFFFFFF, 0xF08A24, 0x0B4F8A, 0xD5DEE8};
    constexpr std::array<QRgb, 4> dark{0x1E1F22, 0xF59E42, 0x8CC8FF, 0x3B4654};
    constexpr std::array<QRgb, 4> grey{0xFFFFFF, 0x8C8C8C, 0x000000, 0xE0E0E0};
    const auto index = static_cast<std::size_t>(state);
    if (paper == Paper::Greyscale) {
        return grey.at(index);
    }
    return (paper == Paper::Dark ? dark : light).at(index);
}

/// Each row is one stale strip from its first use on, with its uses over that.
void addStrips(Panel& panel, const PlotContext& context, const RunResult& run) {
    const Quantity x = panel.xQuantity.value_or(Quantity::Passes);
    const Budget budget = context.plan.budget;
    const auto history = rowHistoryOf(run);
    std::size_t shown = 0;
    while (shown + 1 < run.rowUses.size() &&
           std::min(budget.shareSpentAt(run.trace[shown + 1]), 1.0) <= context.request.playhead + 1e-9) {
        ++shown;
    }
    const double height = 1 / real(history.size());
    for (std::size_t row = 0; row < history.size(); ++row) {
        const auto add = [&](std::size_t first, std::size_t end, RowState state) {
            const double from = run.trace[first][x];
            panel.patches.push_back({QRectF(from, real(row) * height, run.trace[end][x] - from, height),
                                     colorOf(state, context.request.paper)});
        };
        const std::vector<RowState>& states = history[row];
        const auto unseen = static_cast<std::size_t>(std::ranges::count(states, RowState::Unseen));
        if (unseen < shown) {
            add(unseen, shown, RowState::Stale);
        }
        for (std::size_t first = unseen, end = first + 1; first < shown; first = end++) {
            while (end < shown && states[end] == states[first]) {
                ++end;
            }
            if (states[first] != RowState::Stale) {
                add(first, end, states[first]);
            }
        }
    }
}

/// Methods that use the rows alike may still group them differently: growing batches crowd these lines to the
/// left.
void addIterationLines(Panel& panel, const PlotContext& context, const RunResult& run) {
    constexpr int parts = 10;
    const Quantity x = panel.xQuantity.value_or(Quantity::Passes);
    const auto iterationOf = [](const Checkpoint& checkpoint) { return checkpoint[Quantity::Iteration]; };
    const Stroke stroke{context.request.paper == Paper::Dark ? Qt::white : Qt::black};
    for (int part = 1; part < parts; ++part) {
        const double iteration = iterationOf(run.trace.back()) * part / parts;
        const auto after =
            std::ranges::lower_bound(run.trace.begin() + 1, run.trace.end() - 1, iteration, {}, iterationOf);
        const Checkpoint& before = *std::prev(after);
        const double share =
            (iteration - iterationOf(before)) / std::max(iterationOf(*after) - iterationOf(before), 1.0);
        const double place = std::lerp(before[x], (*after)[x], share);
        panel.lines.push_back(
            {.role = Line::Role::Backdrop, .stroke = stroke, .points = QPolygonF{{place, 0}, {place, 1}}});
    }
}

void addStatesToLegend(const PlotContext& context) {
    constexpr std::array<std::pair<RowState, const char*>, 3> states{
        {{RowState::New, "new row"}, {RowState::Resampled, "resampled"}, {RowState::Stale, "stale"}}};
    for (const auto& [state, name] : states) {
        const QColor color = colorOf(state, context.request.paper);
        if (const LegendEntry entry{.label = name, .stroke = {color}, .lastColor = color};
            std::ranges::count(context.output.legend, entry) == 0) {
            context.output.legend.push_back(entry);
        }
    }
}

} // namespace

std::vector<Panel> rowPanels(const PlotContext& context) {
    const Quantity x = quantityNamed(context.plot.text("x"));
    std::vector<Panel> panels;
    double end = x == Quantity::Passes ? context.plan.budget.passes : 0;
    for (const Curve* curve : curvesOfPlot(context.plan, context.results, context.plot)) {
        const RunResult* run = curve->result ? curve->result->repeats.data() : nullptr;
        if (panels.size() == mostRowPanels) {
            context.output.remarks << qt("Rows are shown for the first " + counted(mostRowPanels, "run") +
                                         "; untick some to see others.");
            break;
        }
        // A curve from another program has finished without saying which rows it used.
        if (run != nullptr && run->complete() && run->rowUses.empty()) {
            continue;
        }
        Panel& panel = panels.emplace_back(Panel{
            .caption = qt(curve->spec.label),
            .x = {.title = qt(infoOf(x).title)},
            .y = {.title = "Rows", .fixedTicks = {{0, ""}, {1, ""}}},
            .isSmall = true,
            .xQuantity = x,
            .note =
                "Rows: an even sample of the rows in the first repeat, in the "
                "order of their first use; blank is unseen. Upright lines cut the iterations into tenths."});
        if (run == nullptr || run->rowUses.size() < 2) {
            panel.message = "Not yet run.";
            continue;
        }
        addStrips(panel, context, *run);
        addIterationLines(panel, context, *run);
        end = std::max(end, run->withinBudget().back()[x]);
    }
    for (Panel& panel : panels) {
        fitAxis(panel.x, 0, end, 0);
    }
    if (panels.empty()) {
        return {{.message = "Add a method to see which rows it uses."}};
    }
    addStatesToLegend(context);
    return panels;
}

} // namespace crescendo::ui
