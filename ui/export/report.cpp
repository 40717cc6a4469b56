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

struct FigurePlace {
    double top = 0;
    double scale = 1;
};

/// Lays the text out on such pages, with a gap for the figure below the opening, or on the next page if there
/// is no room.
FigurePlace paginate(QTextDocument& document, const QSizeF& paper, int openingBlocks, const QSizeF& figure) {
    constexpr double clearance = 12;
    document.setPageSize(paper);
    QTextCursor lastOfOpening(document.findBlockByNumber(openingBlocks - 1));
    const double below =
        document.documentLayout()->blockBoundingRect(lastOfOpening.block()).bottom() + clearance;
    const double roomLeft = paper.height() - std::fmod(below, paper.height());
    const double skipped = roomLeft > paper.height() / 2 ? 0 : roomLeft;
    const double room = skipped > 0 ? paper.height() : roomLeft;
    const double scale = std::min({paper.width() / figure.width(), 0.9 * room / figure.height(),
                                   1.25 * reportResolution / unitsPerInch});
    QTextBlockFormat gap;
    gap.setBottomMargin(skipped + figure.height() * scale + 2 * clearance);
    lastOfOpening.mergeBlockFormat(gap);
    return {below + skipped, scale};
}

bool endsInStrayLines(const QTextDocument& document) {
    constexpr double leastFill = 0.2;
    const double end = document.documentLayout()->blockBoundingRect(document.lastBlock()).bottom();
    const double pages = end / document.pageSize().height();
    return pages > 1 && pages - std::floor(pages) < leastFill;
}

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

    QFont font("DejaVu Sans");
    font.setPixelSize(11);
    font.setHintingPreference(QFont::PreferNoHinting);
    const QEventLoop forTimers; // The layout starts timers, which a worker thread has none for otherwise.
    QTextDocument document;
    document.setDefaultFont(font);
    document.setUseDesignMetrics(true);
    document.setDefaultStyleSheet(QString(sharedStyle) +
                                  " table.comparison { font-size: 10px; } table.comparison th, "
                                  "table.comparison td { padding: 2px 4px; } pre { font-size: 9px; }");
    const std::string opening = "<h1>" + htmlText(reportTitle(results)) + "</h1>" + reportAnswer(results);
    document.setHtml(qt(opening));
    const int openingBlocks = document.blockCount();
    document.setHtml(qt(opening + reportBody(results)));
    // Slightly smaller type is better than a last page with a few stray lines.
    const QSizeF sheetSize(writer.width(), writer.height());
    double zoom = 1;
    FigurePlace place = paginate(document, sheetSize, openingBlocks, page.size);
    for (const double smaller : {0.96, 0.92, 0.88}) {
        if (endsInStrayLines(document)) {
            zoom = smaller;
            place = paginate(document, sheetSize / zoom, openingBlocks, page.size);
        }
    }
    const QSizeF paper = document.pageSize();

    QPainter painter(&writer);
    painter.scale(zoom, zoom);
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
        if (sheet == static_cast<int>(place.top / paper.height())) {
            painter.translate((paper.width() - page.size.width() * place.scale) / 2, place.top);
            painter.scale(place.scale, place.scale);
            paintPage(painter, figure, page);
        }
        painter.restore();
    }
    painter.end();
    return buffer.data();
}

} // namespace crescendo::ui
