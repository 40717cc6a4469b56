// Images or velocity models: the true one, and what each run makes of it.
#include "core/analysis/visible_curves.h"
#include "core/experiment/budget.h"
#include "core/support/text.h"
#include "ui/figure/build.h"

namespace crescendo::ui {
namespace {

/// Few enough that TeX can draw the areas of each.
constexpr int pictureShades = 32;

Panel picturePanel(const Picture& picture, const QString& caption, Paper paper) {
    const int side = static_cast<int>(picture.side);
    QImage image(side, side, QImage::Format_Indexed8);
    for (int shade = 0; shade < pictureShades; ++shade) {
        const int grey = 255 * shade / (pictureShades - 1);
        image.setColor(shade, picture.coloured && paper != Paper::Greyscale ? rampColor(grey / 255.0).rgb()
                                                                            : qRgb(grey, grey, grey));
    }
    auto shade = picture.shades.begin();
    for (int row = 0; row < side; ++row, shade += side) {
        std::transform(shade, shade + side, image.scanLine(row),
                       [](int value) { return value * pictureShades / 256; });
    }
    Panel panel{.caption = caption, .x = {.title = qt(picture.note)}, .picture = image};
    if (picture.coloured && !std::isnan(picture.lowest)) {
        panel.colorBar = {.lowLabel = qt(formatRounded(picture.lowest, 4)),
                          .highLabel = qt(formatRounded(picture.highest, 4))};
        std::ranges::transform(image.colorTable(), std::back_inserter(panel.colorBar.colors),
                               [](QRgb color) { return QColor(color); });
        panel.note = qt("Colours: " + picture.unit + ".");
    }
    return panel;
}

const Frame* frameToShow(const PlotContext& context, const RunResult& run) {
    const Budget budget = context.plan.budget;
    const double passes = context.plot.given("at") ? context.plot.number("at") : infinity;
    const Frame* shown = nullptr;
    for (const Frame& frame : run.frames) {
        const Checkpoint& checkpoint = run.trace[frame.checkpoint];
        if (shown != nullptr &&
            std::min(budget.shareSpentAt(checkpoint), 1.0) > context.request.playhead + 1e-9) {
            break;
        }
        shown = &frame;
        if (checkpoint[Quantity::Passes] >= passes) {
            break;
        }
    }
    return shown;
}

} // namespace

std::vector<Panel> picturePanels(const PlotContext& context) {
    const std::vector<Picture>& references = context.results.pictures;
    if (references.empty()) {
        return {{.message = "Pictures need the generated noisy images or layered earth."}};
    }
    const Paper paper = context.request.paper;
    std::vector<Panel> panels;
    panels.reserve(references.size() + context.results.curves.size());
    for (const Picture& picture : references) {
        panels.push_back(picturePanel(picture, qt(picture.title), paper));
    }
    for (const Curve* curve : curvesOfPlot(context.plan, context.results, context.plot)) {
        const Frame* frame = curve->result ? frameToShow(context, curve->result->repeats[0]) : nullptr;
        const Picture blank{.side = 1, .shades = {128}};
        panels.push_back(
            picturePanel(frame != nullptr ? *frame->picture : blank, qt(curve->spec.label), paper));
        if (frame == nullptr && !context.request.onScreen) {
            panels.back().message = qt(curve->spec.label + " has no picture.");
        }
        panels.back().x.title =
            frame == nullptr
                ? QString("not yet")
                : qt("pass " +
                     formatRounded(curve->result->repeats[0].trace[frame->checkpoint][Quantity::Passes], 3));
    }
    return panels;
}

} // namespace crescendo::ui
