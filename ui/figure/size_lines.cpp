#include "ui/figure/size_lines.h"

#include "core/analysis/series.h"
#include "core/analysis/sizes.h"
#include "core/support/text.h"

namespace crescendo::ui {
namespace {

void explain(Panel& panel, const QString& sentence) {
    if (!panel.note.contains(sentence)) {
        panel.note = (panel.note + " " + sentence).trimmed();
    }
}

void addSample(Panel& panel, const Line& batch, const RunResult& run, bool labelled) {
    const Series sizes = seriesOf(run, {}, panel.xQuantity.value_or(Quantity::Passes), Quantity::Sample);
    const QString label = batch.label.endsWith("sample") ? batch.label : batch.label + ", sample";
    Line sample{Line::Role::Sample, batch.curve, label, {batch.stroke.color, Dash::Dashed}, {}, labelled};
    for (std::size_t i = 0; i < sizes.x.size(); ++i) {
        if (sizes.y[i] > 0) {
            sample.points << QPointF(sizes.x[i], sizes.y[i]);
        }
    }
    panel.lines.push_back(std::move(sample));
    panel.y.title = "Batch and sample size";
    explain(panel, "Dashed: the sample that the batch is drawn from.");
}

void addFullGradients(Panel& panel, const Line& batch, const RunResult& run, bool labelled) {
    constexpr qsizetype mostMarks = 25; // More would only blur into a line.
    const Quantity x = panel.xQuantity.value_or(Quantity::Passes);
    Line rises{Line::Role::Anchor,   batch.curve, batch.label + ", full gradients",
               {batch.stroke.color}, {},          labelled};
    Marks unplaced{batch.curve, {batch.stroke.color, Dash::Solid, Marker::Circle}, {}, 1.2, true};
    for (const AnchorBatch& anchor : anchorsOf(run)) {
        const Checkpoint& after = run.trace[anchor.checkpoint];
        const double start = run.trace[anchor.checkpoint - 1][x];
        const double usual = std::fmax(after[Quantity::Batch], 1); // There is none before the first step.
        if (!anchor.fillsInterval) {
            unplaced.points << QPointF(after[x], anchor.rows);
        } else if (anchor.rows > usual) {
            rises.points << QPointF(start, usual) << QPointF(start, anchor.rows)
                         << QPointF(after[x], anchor.rows) << QPointF(after[x], usual);
        }
    }
    if (!rises.points.empty()) {
        panel.lines.push_back(std::move(rises));
        explain(panel, "Thin vertical lines: the start and end of a full gradient.");
    }
    if (!unplaced.points.empty() && unplaced.points.size() <= mostMarks) {
        panel.marks.push_back(std::move(unplaced));
        explain(panel, "Open circle: a full gradient since the checkpoint before.");
    }
}

bool isLevel(const Line& line) {
    return std::ranges::all_of(line.points,
                               [&](const QPointF& point) { return point.y() == line.points[0].y(); });
}

bool coincide(const Line& a, const Line& b) {
    return a.points == b.points || (isLevel(a) && isLevel(b) && a.points[0].y() == b.points[0].y());
}

std::string inWords(std::size_t count) {
    constexpr std::array words{"two", "three", "four", "five", "six", "seven", "eight", "nine"};
    return count - 2 < words.size() ? words.at(count - 2) : std::to_string(count);
}

Line lineFor(Panel& panel, const std::vector<Line*>& group) {
    Line shared{.role = Line::Role::Shared, .points = group[0]->points, .labelled = true};
    std::vector<std::string> names;
    for (Line* line : group) {
        line->isShared = true;
        line->labelled = false;
        names.push_back(line->label.toStdString());
        if (isLevel(*line)) {
            shared.points = {
                QPointF(std::min(shared.points.front().x(), line->points.front().x()), line->points[0].y()),
                QPointF(std::max(shared.points.back().x(), line->points.back().x()), line->points[0].y())};
        }
    }
    const std::string all = listedInWords(names, names.size());
    constexpr std::size_t longestList = 24;
    const std::string who = all.size() <= longestList ? all : inWords(names.size()) + " methods";
    const bool isOneBatch = panel.yQuantity == Quantity::Batch && isLevel(shared);
    shared.label = qt(isOneBatch ? "batch " + formatRounded(shared.points[0].y(), 7) + ": " + who : who);
    if (who != all) {
        explain(panel, qt("The " + who + " that share a line are " + listedInWords(names, 8) + "."));
    }
    return shared;
}

} // namespace

void addSampleAndAnchors(Panel& panel, const RunResult& run, std::size_t rows, bool labelled) {
    const Line batch = panel.lines.back();
    if (hasSampleOfItsOwn(run, rows)) {
        addSample(panel, batch, run, labelled);
    } else {
        addFullGradients(panel, batch, run, labelled);
    }
}

void addNoiseScale(Panel& panel, const Line& batch, const RunResult& run) {
    Line noise{
        Line::Role::Sample, batch.curve, batch.label + ", noise scale", {batch.stroke.color, Dash::Dotted}};
    noise.labelled = batch.labelled;
    for (const Checkpoint& checkpoint : run.trace) {
        if (std::isfinite(checkpoint[Quantity::NoiseScale])) {
            noise.points << QPointF(checkpoint[panel.xQuantity.value_or(Quantity::Passes)],
                                    checkpoint[Quantity::NoiseScale]);
        }
    }
    if (!noise.points.empty()) {
        panel.lines.push_back(std::move(noise));
        explain(panel,
                "Dotted: the noise scale, at which a batch's gradient is half noise; a rough guide only.");
    }
}

void shareCoincidingLines(Panel& panel) {
    std::vector<std::vector<Line*>> groups;
    for (Line& line : panel.lines) {
        if (line.role != Line::Role::Main || line.points.size() < 2) {
            continue;
        }
        const auto same =
            std::ranges::find_if(groups, [&](const auto& group) { return coincide(*group[0], line); });
        (same != groups.end() ? *same : groups.emplace_back()).push_back(&line);
    }
    std::vector<Line> shared;
    for (const std::vector<Line*>& group : groups) {
        if (group.size() > 1) {
            shared.push_back(lineFor(panel, group));
        }
    }
    std::ranges::move(shared, std::back_inserter(panel.lines));
}

} // namespace crescendo::ui
