#include "ui/export/panel_layout.h"

#include "ui/export/typesetter.h"
#include "ui/figure/ticks.h"

namespace crescendo::ui {
namespace {

QString letterOf(std::size_t index) {
    return (index >= 26 ? letterOf(index / 26 - 1) : QString()) + QChar(static_cast<int>('a' + index % 26));
}

/// One grid: of neighbouring panels with axes, or of the pictures of one plot.
class PanelGrid : Typesetter {
public:
    PanelGrid(const std::vector<Panel>& all, std::size_t first, double width, Page& page,
              const Options& options)
        : Typesetter(page, options),
          first_(first),
          lettered_(options.flag("captions") && all.size() > 1),
          pictures_(!all[first].picture.isNull()) {
        const auto rest = std::span(all).subspan(first);
        panels_ = {rest.begin(), std::ranges::find_if(rest, [&](const Panel& panel) {
                       return panel.picture.isNull() == pictures_ ||
                              (pictures_ &&
                               (panel.plot != rest[0].plot || panel.caseIndex != rest[0].caseIndex));
                   })};
        columns_ = columnsFor(width);
        cellWidth_ = (width + 0.6 * em_) / real(columns_);
        textWidth_ = std::max(cellWidth_ - (pictures_ ? 0.6 : 7) * em_, 3 * em_);
        above_ = linesNeeded(textWidth_, [&](std::size_t i) { return captionOf(i); }) * line_ + 0.5 * em_;
    }

    std::size_t size() const { return panels_.size(); }
    double textHeight() const {
        double height = 0;
        for (std::size_t row = 0; row < rows(); ++row) {
            height += above_ + roomBelow(row);
        }
        return height;
    }
    double framesHeight() const { return real(rows()) * naturalHeight(); }

    /// `stretch` multiplies the height that the frames would choose. Returns the height taken.
    double place(const QPointF& corner, double stretch) {
        const double height = stretch * naturalHeight();
        if (height < 3 * em_) {
            refuse(stretch < 1 ? "height" : "width");
        }
        const double titleRoom =
            linesNeeded(height + line_, [&](std::size_t i) { return yTitleOf(i); }) * line_ + 0.3 * em_;

        // Where only the first column has titles, they stand left of the grid, and the others need no room.
        bool sharesTitles = !pictures_;
        for (std::size_t i = 0; i < size(); ++i) {
            sharesTitles = sharesTitles && (i % columns_ == 0 || yTitleOf(i).isEmpty());
        }
        const double outerRoom = sharesTitles ? titleRoom : 0;
        const double pitch = cellWidth_ - outerRoom / real(columns_);

        // All frames get the same margins, so that they are of one size and their axes line up.
        double left = 0;
        double right = 0.6 * em_;
        for (std::size_t i = 0; i < size(); ++i) {
            Page::Frame& frame = page_.frames.emplace_back();
            frame.yTicks =
                pictures_ ? frame.yTicks : ticksFor(panels_[i].y, static_cast<int>(height / (1.9 * em_)));
            left = std::max(left, titleRoom - outerRoom + widestLabel(frame.yTicks) + 0.5 * em_);
            right = std::max(right, 0.5 * widestLabel(ticksFor(panels_[i].x, 5)));
        }
        double top = corner.y();
        for (std::size_t i = 0; i < size(); ++i) {
            const double below = roomBelow(i / columns_);
            const QRectF cell(corner.x() + outerRoom + real(i % columns_) * pitch, top, pitch - 0.6 * em_,
                              above_ + height + below);
            if (pictures_) {
                const double side = std::min(height, pictureWidth());
                const bool hasBar = !panels_[i].colorBar.colors.empty();
                const double width = hasBar ? side / ColorBar::left : side;
                page_.frames[first_ + i].area = {cell.center().x() - width / 2, cell.top() + above_, width,
                                                 side};
            } else {
                placeFrame(i, cell.adjusted(left, above_, -right, -below));
            }
            addPanelTexts(i, cell.adjusted(-outerRoom, 0, 0, 0));
            if ((i + 1) % columns_ == 0) {
                top = cell.bottom();
            }
        }
        return textHeight() + real(rows()) * height;
    }

private:
    std::size_t rows() const { return (size() + columns_ - 1) / columns_; }

    /// Empty where the panel below has the same.
    QString xTitleOf(std::size_t i) const {
        const bool isShared =
            !pictures_ && i + columns_ < size() && panels_[i + columns_].x.title == panels_[i].x.title;
        return isShared ? QString() : panels_[i].x.title;
    }

    /// Empty where the panel to the left has the same.
    QString yTitleOf(std::size_t i) const {
        const bool isShared = i % columns_ > 0 && panels_[i - 1].y.title == panels_[i].y.title;
        return isShared ? QString() : panels_[i].y.title;
    }

    double roomBelow(std::size_t row) const {
        const double titleLines = linesNeeded(
            textWidth_, [&](std::size_t i) { return i / columns_ == row ? xTitleOf(i) : QString(); });
        return ((pictures_ ? 0 : 1) + titleLines) * line_ + 0.8 * em_;
    }

    bool hasColorBars() const {
        return std::ranges::any_of(panels_,
                                   [](const Panel& panel) { return !panel.colorBar.colors.empty(); });
    }
    double pictureWidth() const { return (cellWidth_ - 0.6 * em_) * (hasColorBars() ? ColorBar::left : 1); }

    double naturalHeight() const {
        return pictures_ ? std::min(pictureWidth(), 16 * em_)
                         : std::min(0.68 * (cellWidth_ - 5 * em_), 24 * em_);
    }

    std::size_t columnsFor(double width) const {
        if (options_.given("columns") && !pictures_) {
            return options_.size("columns", size());
        }
        const auto most = static_cast<std::size_t>(
            std::max(1.0, width / ((pictures_ ? (hasColorBars() ? 14 : 8) : (size() > 4 ? 15 : 19)) * em_)));
        // With a panel for each data set or method, each plot then has a row of its own.
        const auto ofFirstPlot =
            static_cast<std::size_t>(std::ranges::count(panels_, panels_[0].plot, &Panel::plot));
        if (ofFirstPlot > 1 && ofFirstPlot < size() && ofFirstPlot <= most) {
            return ofFirstPlot;
        }
        const std::size_t fewestRows = (size() + most - 1) / most;
        return (size() + fewestRows - 1) / fewestRows;
    }

    QString captionOf(std::size_t index) const {
        return ((lettered_ ? "(" + letterOf(first_ + index) + ") " : "") + panels_[index].caption).trimmed();
    }

    double widestLabel(const std::vector<Tick>& ticks) const {
        double widest = 0;
        for (const Tick& tick : ticks) {
            widest = std::max(widest, metrics_.horizontalAdvance(tick.label));
        }
        return widest;
    }

    /// The most lines that any panel's text takes at that width.
    template <class TextOf>
    double linesNeeded(double width, const TextOf& textOf) const {
        qsizetype most = 0;
        for (std::size_t i = 0; i < size(); ++i) {
            most = std::max(most, wrapped(textOf(i), width).size());
        }
        return real(most);
    }

    void placeFrame(std::size_t index, QRectF area) {
        const Axis& axis = panels_[index].x;
        Page::Frame& frame = page_.frames[first_ + index];
        const double pitch = widestLabel(ticksFor(axis, 5)) + 0.9 * em_;
        frame.xTicks = ticksFor(axis, static_cast<int>(area.width() / std::max(pitch, 2.2 * em_)));
        frame.area = area;
        if (frame.area.width() < 4 * em_) {
            refuse("width");
        }
    }

    void addPanelTexts(std::size_t index, const QRectF& cell) {
        const QRectF area = page_.frames[first_ + index].area;
        const QStringList caption = wrapped(captionOf(index), textWidth_);
        for (qsizetype i = 0; i < caption.size(); ++i) {
            const double left = std::min(area.left(), cell.right() - metrics_.horizontalAdvance(caption[i]));
            addText(caption[i], {left, area.top() - 0.25 * em_ - (real(caption.size() - i) - 0.5) * line_},
                    Qt::AlignLeft);
        }
        const double centre = std::min(area.center().x(), cell.right() - textWidth_ / 2);
        addParagraph(xTitleOf(index), Style::Plain,
                     {centre - textWidth_ / 2, area.bottom() + (pictures_ ? 0.2 * em_ : line_ + 0.45 * em_),
                      textWidth_, 0});
        const QStringList side = wrapped(yTitleOf(index), area.height() + line_);
        for (qsizetype i = 0; i < side.size(); ++i) {
            addText(side[i], {cell.left() + (real(i) + 0.5) * line_, area.center().y()}, Qt::AlignHCenter,
                    Style::Plain, true);
        }
    }

    std::span<const Panel> panels_;
    std::size_t first_;
    bool lettered_;
    bool pictures_;
    std::size_t columns_ = 1;
    double cellWidth_ = 0;
    double textWidth_ = 0;
    double above_ = 0;
};

} // namespace

double layOutPanels(const std::vector<Panel>& panels, const QRectF& room, Page& page,
                    const Options& options) {
    if (panels.empty()) {
        options.refuse("", "no plot has export = true, so there is nothing to draw");
    }
    std::vector<PanelGrid> grids;
    double text = 0;
    double frames = 0;
    for (std::size_t first = 0; first < panels.size(); first += grids.back().size()) {
        grids.emplace_back(panels, first, room.width(), page, options);
        text += grids.back().textHeight();
        frames += grids.back().framesHeight();
    }
    double height = 0;
    for (PanelGrid& grid : grids) {
        height += grid.place(room.topLeft() + QPointF(0, height),
                             room.height() > 0 ? (room.height() - text) / frames : 1);
    }
    return height;
}

} // namespace crescendo::ui
