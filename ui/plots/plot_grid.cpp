#include "ui/plots/plot_grid.h"

#include "ui/plots/plot_card.h"
#include "ui/plots/plot_view.h"

namespace crescendo::ui {

PlotGrid::PlotGrid(Workbench& workbench, LiveFigure& figure, QWidget* parent)
    : QScrollArea(parent), workbench_(workbench), figure_(figure), grid_(new QGridLayout) {
    setFrameShape(QFrame::NoFrame);
    setFocusPolicy(Qt::NoFocus);
    setWidgetResizable(true);
    setWidget(new QWidget);
    widget()->setLayout(grid_);
    grid_->setContentsMargins({});
    grid_->setSpacing(6);
    restTimer_.setSingleShot(true);
    connect(&restTimer_, &QTimer::timeout, this, &PlotGrid::refineNext);
    connect(&figure, &LiveFigure::changed, this, &PlotGrid::showFigure);
}

void PlotGrid::showFigure() {
    const std::size_t count = workbench_.plan().plots.size();
    while (cards_.size() > count) {
        delete cards_.back();
        cards_.pop_back();
    }
    while (cards_.size() < count) {
        cards_.push_back(new PlotCard(workbench_, figure_, static_cast<int>(cards_.size()), widget()));
    }
    arrange();
    for (PlotCard* card : cards_) {
        card->showPanels();
    }
    restTimer_.start(200);
}

/// One panel at a time, so that the window answers in between.
void PlotGrid::refineNext() {
    for (const PlotCard* card : cards_) {
        if (std::ranges::any_of(card->views(), &PlotView::refine)) {
            restTimer_.start(1);
            return;
        }
    }
}

void PlotGrid::arrange() {
    const int count = static_cast<int>(cards_.size());
    const int line = fontMetrics().height();
    const bool manyPanels = std::ssize(figure_.figure().panels) > count + 1;
    const int most = manyPanels ? 1 : std::max(1, width() / (21 * line));
    // Of the arrangements that fit, the one whose cards are nearest to a pleasant shape.
    int columns = 1;
    double best = infinity;
    for (int candidate = 1; candidate <= std::min(most, count); ++candidate) {
        const int rows = (count + candidate - 1) / candidate;
        const double cardHeight = real(height()) / rows;
        const double flaw = std::abs(std::log(real(width()) / candidate / std::max(cardHeight, 1.0) / 1.4)) +
                            0.3 * (rows * candidate - count) + (cardHeight < 12.5 * line ? 1 : 0);
        columns = flaw < best ? candidate : columns;
        best = std::min(best, flaw);
    }
    // On a low screen, stacked cards would leave their panels a few lines high.
    const std::vector<ui::Panel>& panels = figure_.figure().panels;
    const bool inOneRow =
        manyPanels && height() < 14 * line * count && width() >= 12 * line * static_cast<int>(panels.size());
    columns = inOneRow ? count : columns;
    // If they have to scroll anyway, they may as well be high enough to read.
    const bool scrolls = height() < 12 * line * ((count + columns - 1) / columns);
    for (PlotCard* card : cards_) {
        card->setMinimumHeight(scrolls && card->views().size() <= 4 ? 18 * line : 0);
    }
    if (std::exchange(arranged_, {panels.size() * cards_.size(), columns}) ==
        std::pair(panels.size() * cards_.size(), columns)) {
        return;
    }
    for (int i = 0; i < count; ++i) {
        grid_->removeWidget(cards_[static_cast<std::size_t>(i)]);
        grid_->addWidget(cards_[static_cast<std::size_t>(i)], i / columns, i % columns);
    }
    for (int c = 0; c < grid_->columnCount(); ++c) {
        const int share = inOneRow ? static_cast<int>(std::ranges::count(panels, c, &ui::Panel::plot)) : 1;
        grid_->setColumnStretch(c, c < columns ? share : 0);
    }
    for (int r = 0; r < grid_->rowCount(); ++r) {
        grid_->setRowStretch(r, r * columns < count ? 1 : 0);
    }
}

void PlotGrid::resizeEvent(QResizeEvent* event) {
    QScrollArea::resizeEvent(event);
    arrange();
}

} // namespace crescendo::ui
