#include "ui/figure/size_marks.h"

#include "core/analysis/size_events.h"

#include <map>

namespace crescendo::ui {
namespace {

/// More stages than this would only blur the line.
constexpr qsizetype mostStageMarks = 25;

void explain(Panel& panel, const QString& sentence) {
    if (!panel.note.contains(sentence)) {
        panel.note += (panel.note.isEmpty() ? "" : " ") + sentence;
    }
}

} // namespace

void addSampleAndEvents(Panel& panel, const RunResult& run, std::size_t rows) {
    const Line own = panel.lines.back();
    const Quantity x = panel.xQuantity.value_or(Quantity::Passes);
    if (panel.yQuantity == Quantity::Batch) {
        Line sample{Line::Role::Sample, own.curve, own.label + ", sample", {own.stroke.color, Dash::Dotted}};
        for (const Checkpoint& checkpoint : run.trace) {
            if (checkpoint[Quantity::Sample] > 0) {
                sample.points << QPointF(checkpoint[x], checkpoint[Quantity::Sample]);
            }
        }
        if (!sample.points.empty()) {
            panel.lines.push_back(std::move(sample));
            panel.y.title = "Batch and sample size";
            explain(panel, "Dotted: the sample that the batch is drawn from.");
        }
    }
    struct Look {
        Marker marker;
        const char* meaning;
        double scale;
    };
    constexpr std::array<Look, 3> looks{{{Marker::Diamond, "Open diamond: the data run out.", 1.7},
                                         {Marker::Square, "Open square: the table is full.", 1},
                                         {Marker::Circle, "Open circle: a new stage.", 1.2}}};
    std::map<SizeEvent::Kind, QPolygonF> places;
    for (const SizeEvent& event : sizeEventsOf(run, rows)) {
        const Checkpoint& at = run.trace[event.checkpoint];
        const bool isOnBatch = std::isnan(at[Quantity::Sample]) || (event.kind == SizeEvent::Kind::NewStage &&
                                                                    panel.yQuantity == Quantity::Batch);
        places[event.kind] << QPointF(at[x], at[isOnBatch ? Quantity::Batch : Quantity::Sample]);
    }
    for (const auto& [kind, points] : places) {
        const Look& look = looks.at(static_cast<std::size_t>(kind));
        if (points.size() <= mostStageMarks) {
            panel.marks.push_back(
                {own.curve, {own.stroke.color, Dash::Solid, look.marker}, points, look.scale, true});
            explain(panel, look.meaning);
        }
    }
}

void setCoincidingLinesApart(Panel& panel) {
    constexpr double pitch = 1.3; // Line widths.
    constexpr double widestBundle = 6.5;
    constexpr double levelsTold = 200; // Ends that are nearer than a 200th of the height coincide.
    std::map<long, std::vector<Line*>> byEnd;
    for (Line& line : panel.lines) {
        if ((line.role == Line::Role::Main || line.role == Line::Role::Sample) && !line.points.empty()) {
            byEnd[std::lround(levelsTold * panel.y.toUnit(line.points.back().y()))].push_back(&line);
        }
    }
    for (const auto& [level, lines] : byEnd) {
        const double gaps = real(lines.size() - 1);
        for (std::size_t i = 0; gaps > 0 && i < lines.size(); ++i) {
            lines[i]->shift = (gaps / 2 - real(i)) * std::min(pitch, widestBundle / gaps);
            explain(panel, "Lines that coincide are set slightly apart.");
        }
    }
}

} // namespace crescendo::ui
