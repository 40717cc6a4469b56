#include "ui/export/paged_text.h"

#include <QPainter>
#include <QTextBlock>
#include <QTextLayout>
#include <QtMath>

#include <cmath>

namespace crescendo::ui {
namespace {

double endOfText(const QTextDocument& document) {
    return document.documentLayout()->blockBoundingRect(document.lastBlock()).bottom();
}

} // namespace

QSizeF BlankImage::intrinsicSize(QTextDocument* /*document*/, int /*position*/, const QTextFormat& format) {
    return {1, format.toImageFormat().height()};
}

PagedText::PagedText(const Content& content, const QSizeF& paper) : paper_(paper) {
    QTextDocument opening;
    layOut(opening, content.opening, content.styleSheet);
    // With under half a page left, the figure starts the next.
    const double roomLeft = paper.height() - std::fmod(endOfText(opening), paper.height());
    const double room = roomLeft > paper.height() / 2 ? roomLeft : paper.height();
    constexpr double shareOfRoom = 0.85;
    figureScale_ = std::min({paper.width() / content.figure.width(),
                             shareOfRoom * room / content.figure.height(), content.largestFigureScale});
    const QSizeF size = content.figure * figureScale_;

    const QString blank = QString("<p><img src='figure' height='%1'></p>").arg(qCeil(size.height()));
    layOut(document_, content.opening + blank + content.body, content.styleSheet);
    const QTextLayout* line = document_.findBlockByNumber(opening.blockCount()).layout();
    figureCorner_ = {(paper.width() - size.width()) / 2, line->position().y() + line->lineAt(0).y()};
}

/// Once and in full: QTextDocument loses lines when a text with tables changes after that.
void PagedText::layOut(QTextDocument& document, const QString& html, const QString& styleSheet) {
    QFont font("DejaVu Sans");
    font.setPixelSize(11);
    font.setHintingPreference(QFont::PreferNoHinting);
    QTextOption breaking;
    breaking.setWrapMode(QTextOption::WordWrap);
    breaking.setUseDesignMetrics(true);
    document.setLayoutEnabled(false);
    document.documentLayout()->registerHandler(QTextFormat::ImageObject, &blank_);
    document.setDefaultFont(font);
    document.setDefaultTextOption(breaking);
    document.setDefaultStyleSheet(styleSheet);
    document.setHtml(html);
    document.setPageSize(paper_);
    document.setLayoutEnabled(true);
    document.documentLayout()->documentSize();
}

bool PagedText::endsInStrayLines() const {
    constexpr double leastFill = 0.2;
    const double filled = endOfText(document_) / paper_.height();
    return filled > 1 && filled - std::floor(filled) < leastFill;
}

void PagedText::paintSheet(QPainter& painter, int sheet, const std::function<void()>& paintFigure) const {
    painter.save();
    painter.translate(0, -sheet * paper_.height());
    QAbstractTextDocumentLayout::PaintContext context;
    context.clip = QRectF(QPointF(0, sheet * paper_.height()), paper_);
    context.palette.setColor(QPalette::Text, Qt::black);
    painter.setClipRect(context.clip);
    document_.documentLayout()->draw(&painter, context);
    if (sheet == static_cast<int>(figureCorner_.y() / paper_.height())) {
        painter.translate(figureCorner_);
        painter.scale(figureScale_, figureScale_);
        paintFigure();
    }
    painter.restore();
}

} // namespace crescendo::ui
