#include "ui/export/paged_text.h"

#include <QPainter>
#include <QTextBlock>
#include <QTextLayout>
#include <QTextTable>
#include <QtMath>

#include <cmath>
#include <optional>

namespace crescendo::ui {
namespace {

double endOfText(const QTextDocument& document) {
    return document.documentLayout()->blockBoundingRect(document.lastBlock()).bottom();
}

double topOfFirstLine(const QTextBlock& block) {
    const double top = block.document()->documentLayout()->blockBoundingRect(block).top();
    return block.layout()->lineCount() > 0 ? top + block.layout()->lineAt(0).y() : top;
}

/// The first text under a heading, not counting a table's own headings.
QTextBlock contentUnder(const QTextBlock& heading) {
    const QTextTable* table = QTextCursor(heading.next()).currentTable();
    return table != nullptr && table->rows() > 1 ? table->cellAt(1, 0).firstCursorPosition().block()
                                                 : heading.next();
}

/// The number of the first block after `last` that is a heading with nothing under it on its page.
std::optional<int> strandedHeading(const QTextDocument& document, int last) {
    const auto pageOf = [&](const QTextBlock& block) {
        return qFloor(topOfFirstLine(block) / document.pageSize().height());
    };
    for (QTextBlock block = document.findBlockByNumber(last + 1); block.next().isValid();
         block = block.next()) {
        if (block.blockFormat().headingLevel() > 1 && pageOf(contentUnder(block)) > pageOf(block)) {
            return block.blockNumber();
        }
    }
    return std::nullopt;
}

} // namespace

QSizeF BlankImage::intrinsicSize(QTextDocument* /*document*/, int /*position*/, const QTextFormat& format) {
    return {1, format.toImageFormat().height()};
}

PagedText::PagedText(const Content& content, const QSizeF& paper) : paper_(paper) {
    const std::unique_ptr<QTextDocument> opening = laidOut(content.opening, content.styleSheet, {});
    // With under half a page left, the figure starts the next.
    const double roomLeft = paper.height() - std::fmod(endOfText(*opening), paper.height());
    const double room = roomLeft > paper.height() / 2 ? roomLeft : paper.height();
    constexpr double shareOfRoom = 0.85;
    figureScale_ = std::min({paper.width() / content.figure.width(),
                             shareOfRoom * room / content.figure.height(), content.largestFigureScale});
    const QSizeF size = content.figure * figureScale_;

    const QString blank = QString("<p><img src='figure' height='%1'></p>").arg(qCeil(size.height()));
    const QString html = content.opening + blank + content.body;
    document_ = laidOut(html, content.styleSheet, {});
    // Qt cannot keep a heading with its text, so each stranded one is made to start a page.
    std::vector<int> pageStarts;
    while (const auto heading = strandedHeading(*document_, pageStarts.empty() ? 0 : pageStarts.back())) {
        pageStarts.push_back(*heading);
        document_ = laidOut(html, content.styleSheet, pageStarts);
    }
    const QTextLayout* line = document_->findBlockByNumber(opening->blockCount()).layout();
    figureCorner_ = {(paper.width() - size.width()) / 2, line->position().y() + line->lineAt(0).y()};
}

/// Once and in full: QTextDocument loses lines when a text with tables changes after that.
std::unique_ptr<QTextDocument> PagedText::laidOut(const QString& html, const QString& styleSheet,
                                                  const std::vector<int>& pageStarts) {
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
    QTextBlockFormat onNewPage;
    onNewPage.setPageBreakPolicy(QTextFormat::PageBreak_AlwaysBefore);
    for (const int block : pageStarts) {
        QTextCursor(document->findBlockByNumber(block)).mergeBlockFormat(onNewPage);
    }
    document->setPageSize(paper_);
    document->setLayoutEnabled(true);
    document->documentLayout()->documentSize();
    return document;
}

bool PagedText::endsInStrayLines() const {
    constexpr double leastFill = 0.2;
    const double filled = endOfText(*document_) / paper_.height();
    return filled > 1 && filled - std::floor(filled) < leastFill;
}

void PagedText::paintSheet(QPainter& painter, int sheet, const std::function<void()>& paintFigure) const {
    painter.save();
    painter.translate(0, -sheet * paper_.height());
    QAbstractTextDocumentLayout::PaintContext context;
    context.clip = QRectF(QPointF(0, sheet * paper_.height()), paper_);
    context.palette.setColor(QPalette::Text, Qt::black);
    painter.setClipRect(context.clip);
    document_->documentLayout()->draw(&painter, context);
    if (sheet == static_cast<int>(figureCorner_.y() / paper_.height())) {
        painter.translate(figureCorner_);
        painter.scale(figureScale_, figureScale_);
        paintFigure();
    }
    painter.restore();
}

} // namespace crescendo::ui
