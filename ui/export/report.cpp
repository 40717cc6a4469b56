#include "ui/export/report.h"

#include "core/support/markup.h"
#include "core/support/version.h"
#include "ui/export/figure_formats.h"
#include "ui/export/page_painter.h"
#include "ui/export/report_text.h"
#include "ui/figure/build.h"

#include <QAbstractTextDocumentLayout>
#include <QBuffer>
#include <QEventLoop>
#include <QPainter>
#include <QPdfWriter>
#include <QTextBlock>
#include <QTextCursor>
#include <QTextDocument>

namespace crescendo::ui {
namespace {

constexpr const char* sharedStyle =
    "th { border-bottom: 1px solid #444; } td { border-bottom: 1px solid #ddd; } "
    "th, td { padding: 3px 6px; vertical-align: top; } pre { white-space: pre-wrap; } p.answer { font-size: "
    "large; }";

constexpr const char* browserStyle =
    "body { font: 15px/1.45 'DejaVu Sans', sans-serif; color: #111; background: #fff; max-width: 70em; "
    "margin: 2em auto; padding: 0 1em; overflow-wrap: break-word; } svg { width: 100%; max-width: 60em; "
    "height: auto; } table { border-collapse: collapse; font-size: 0.88em; } "
    "pre { background: #f4f4f4; padding: 1em; }";

/// The text is laid out for this resolution, and scaled with the vectors.
constexpr int reportResolution = 96;

} // namespace

QByteArray reportAsHtml(const Results& results, const std::stop_token& stop) {
    const Figure figure = buildExportFigure(results, stop);
    const QByteArray svg = toSvg(figure, layOut(figure, results.experiment.figure));
    const std::string title = htmlText(reportTitle(results));
    return QByteArray::fromStdString(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n<title>" + title +
        "</title>\n<style>" + sharedStyle + " " + browserStyle + "</style>\n</head>\n<body>\n<h1>" + title +
        "</h1>\n" + reportAnswer(results) + svg.mid(svg.indexOf("<svg")).toStdString() + reportBody(results) +
        "</body>\n</html>\n");
}

QByteArray reportAsPdf(const Results& results, const std::stop_token& stop) {
    const Figure figure = buildExportFigure(results, stop);
    const Page page = layOut(figure, results.experiment.figure);
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter writer(&buffer);
    writer.setTitle(qt(reportTitle(results)));
    writer.setCreator(QString("Crescendo ") + version());
    writer.setResolution(reportResolution);
    writer.setPageLayout(
        {QPageSize(QPageSize::A4), QPageLayout::Portrait, {15, 15, 15, 15}, QPageLayout::Millimeter});
    const QSizeF paper(writer.width(), writer.height());

    QFont font("DejaVu Sans");
    font.setPixelSize(11);
    font.setHintingPreference(QFont::PreferNoHinting);
    const QEventLoop forTimers; // The layout starts timers, which a worker thread has none for otherwise.
    QTextDocument document;
    document.setDefaultFont(font);
    document.setUseDesignMetrics(true);
    document.setDefaultStyleSheet(QString(sharedStyle) +
                                  " table.comparison { font-size: 8px; } table.comparison th, "
                                  "table.comparison td { padding: 2px 3px; } pre { font-size: 9px; }");
    const std::string opening = "<h1>" + htmlText(reportTitle(results)) + "</h1>" + reportAnswer(results);
    document.setHtml(qt(opening));
    const int openingBlocks = document.blockCount();
    document.setHtml(qt(opening + reportBody(results)));
    document.setPageSize(paper);
    // The figure is painted into a gap below the answer, or on the next page if there is no room.
    QTextCursor lastOfOpening(document.findBlockByNumber(openingBlocks - 1));
    double figureTop = document.documentLayout()->blockBoundingRect(lastOfOpening.block()).bottom() + 12;
    const double roomLeft = paper.height() - std::fmod(figureTop, paper.height());
    const double scale =
        std::min({paper.width() / page.size.width(), 1.25 * reportResolution / unitsPerInch,
                  0.9 * (roomLeft > paper.height() / 2 ? roomLeft : paper.height()) / page.size.height()});
    const double skipped = roomLeft > paper.height() / 2 ? 0 : roomLeft;
    figureTop += skipped;
    QTextBlockFormat gap;
    gap.setBottomMargin(skipped + page.size.height() * scale + 24);
    lastOfOpening.mergeBlockFormat(gap);

    QPainter painter(&writer);
    for (int sheet = 0; sheet < document.pageCount(); ++sheet) {
        throwIfStopped(stop);
        if (sheet > 0) {
            writer.newPage();
        }
        painter.save();
        painter.translate(0, -sheet * paper.height());
        QAbstractTextDocumentLayout::PaintContext context;
        context.clip = QRectF(QPointF(0, sheet * paper.height()), paper);
        context.palette.setColor(QPalette::Text, Qt::black);
        painter.setClipRect(context.clip);
        document.documentLayout()->draw(&painter, context);
        if (sheet == static_cast<int>(figureTop / paper.height())) {
            painter.translate((paper.width() - page.size.width() * scale) / 2, figureTop);
            painter.scale(scale, scale);
            paintPage(painter, figure, page);
        }
        painter.restore();
    }
    painter.end();
    return buffer.data();
}

} // namespace crescendo::ui
