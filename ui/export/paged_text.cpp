#include "ui/export/paged_text.h"

#include <QPainter>
#include <QTextBlock>
#include <QTextLayout>
#include <QTextTable>
#include <QtMath>

#include <algorithm>
#include <cmath>

namespace crescendo::ui {
namespace {

double endOfText(const QTextDocument& document) {
    return document.documentLayout()->blockBoundingRect(document.lastBlock()).bottom();
}

/// Where a page may begin, from the top down: at a row of a table, or at a line outside one. A heading stays
/// with what follows it, and so does a table's first row.
std::vector<double> possibleBreaks(const QTextDocument& document) {
    constexpr double roomAboveCell = 2;
    std::vector<double> breaks;
    for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
        const double top = document.documentLayout()->blockBoundingRect(block).top();
        const QTextCursor cursor(block);
        if (const QTextTable* table = cursor.currentTable()) {
            const QTextTableCell cell = table->cellAt(cursor);
            if (cell.row() > 1 && cell.column() == 0 && cell.firstPosition() == block.position()) {
                breaks.push_back(top - roomAboveCell);
            }
            continue;
        }
        const bool followsHeading =
            block.previous().isValid() && block.previous().blockFormat().headingLevel() > 0;
        // Qt puts the empty block that follows a table inside its last row.
        for (int line = followsHeading ? 1 : 0; !block.text().isEmpty() && line < block.layout()->lineCount();
             ++line) {
            breaks.push_back(top + block.layout()->lineAt(line).y());
        }
    }
    std::ranges::sort(breaks);
    return breaks;
}

/// Where each page begins, and last where the text ends. Only what is taller than a page is cut.
std::vector<double> pageBounds(const QTextDocument& document, double height) {
    const std::vector<double> breaks = possibleBreaks(document);
    std::vector<double> bounds{0};
    while (bounds.back() + height < endOfText(document)) {
        const auto beyond = std::ranges::upper_bound(breaks, bounds.back() + height);
        const bool hasBreak = beyond != breaks.begin() && *std::prev(beyond) > bounds.back();
        bounds.push_back(hasBreak ? *std::prev(beyond) : bounds.back() + height);
    }
    bounds.push_back(endOfText(document));
    return bounds;
}

} // namespace

QSizeF BlankImage::intrinsicSize(QTextDocument* /*document*/, int /*position*/, const QTextFormat& format) {
    return {1, format.toImageFormat().height()};
}

PagedText::PagedText(const Content& content, const QSizeF& paper) : paper_(paper) {
    const std::unique_ptr<QTextDocument> opening = laidOut(content.opening, content.styleSheet);
    // With under half a page left, the figure starts the next.
    const double roomLeft = paper.height() - std::fmod(endOfText(*opening), paper.height());
    const double room = roomLeft > paper.height() / 2 ? roomLeft : paper.height();
    constexpr double shareOfRoom = 0.85;
    figureScale_ = std::min({paper.width() / content.figure.width(),
                             shareOfRoom * room / content.figure.height(), content.largestFigureScale});
    const QSizeF size = content.figure * figureScale_;

    const QString blank = QString("<p><img src='figure' height='%1'></p>").arg(qCeil(size.height()));
    const QString html = content.opening + blank + content.body;
    document_ = laidOut(html, content.styleSheet);
    bounds_ = pageBounds(*document_, paper.height());
    const QTextLayout* line = document_->findBlockByNumber(opening->blockCount()).layout();
    figureCorner_ = {(paper.width() - size.width()) / 2, line->position().y() + line->lineAt(0).y()};
}

/// Once and in full: QTextDocument loses lines when a text with tables changes after that.
std::unique_ptr<QTextDocument> PagedText::laidOut(const QString& html, const QString& styleSheet) {
    QFont font("DejaVu Sans");
    font.setPixelSize(11);
    font.setHintingPreference(QFont::PreferNoHinting);
    QTextOption breaking;
    breaking.setWrapMode(QTextOption::WordWrap);
    breaking.setUseDesignMetrics(true);
    auto document = std::make_unique<QTextDocument>();
    document->setLayoutEnabled(false);
    document->documentLayout()->registerHandler(QTextFormat::ImageObject, &blank_);
    document->setDefaultFont(font);
    document->setDefaultTextOption(breaking);
    document->setDefaultStyleSheet(styleSheet);
    document->setHtml(html);
    document->setTextWidth(paper_.width());
    document->setLayoutEnabled(true);
    document->documentLayout()->documentSize();
    return document;
}

bool PagedText::endsInStrayLines() const {
    constexpr double leastFill = 0.2;
    return pages() > 1 && bounds_.back() - bounds_[bounds_.size() - 2] < leastFill * paper_.height();
}

void PagedText::paintSheet(QPainter& painter, int sheet, const std::function<void()>& paintFigure) const {
    const double top = bounds_.at(static_cast<std::size_t>(sheet));
    const double bottom = bounds_.at(static_cast<std::size_t>(sheet) + 1);
    painter.save();
    painter.translate(0, -top);
    QAbstractTextDocumentLayout::PaintContext context;
    context.clip = QRectF(0, top, paper_.width(), bottom - top);
    context.palette.setColor(QPalette::Text, Qt::black);
    painter.setClipRect(context.clip);
    // Qt draws what only touches this, which would leave hidden text of the next page in the file.
    constexpr double withinLine = 4;
    context.clip.adjust(0, withinLine, 0, -withinLine);
    document_->documentLayout()->draw(&painter, context);
    if (figureCorner_.y() >= top && figureCorner_.y() < bottom) {
        painter.translate(figureCorner_);
        painter.scale(figureScale_, figureScale_);
        paintFigure();
    }
    painter.restore();
}

} // namespace crescendo::ui
