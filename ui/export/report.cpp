#include "ui/export/report.h"

#include "core/results/anonymous.h"
#include "core/support/markup.h"
#include "core/support/version.h"
#include "ui/export/figure_formats.h"
#include "ui/export/page_painter.h"
#include "ui/export/paged_text.h"
#include "ui/export/report_text.h"
#include "ui/figure/build.h"

#include <QBuffer>
#include <QEventLoop>
#include <QPainter>
#include <QPdfWriter>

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

constexpr const char* paperStyle = " table.comparison { font-size: 10px; } table.comparison th, "
                                   "table.comparison td { padding: 2px 4px; } pre { font-size: 9px; }";

/// The text is laid out for this resolution, and scaled with the vectors.
constexpr int reportResolution = 96;

/// Smaller type is better than a table that is cut off, or a last page with a few stray lines.
std::unique_ptr<PagedText> fittedTo(const QSizeF& sheet, const Results& results, const QSizeF& figure) {
    const std::string opening = "<h1>" + htmlText(reportTitle(results)) + "</h1>" + reportAnswer(results);
    const std::string body = reportBody(results);
    const auto onPaper = [&](const QSizeF& paper) {
        return std::make_unique<PagedText>(PagedText::Content{qt(opening), qt(body),
                                                              QString(sharedStyle) + paperStyle, figure,
                                                              1.25 * reportResolution / unitsPerInch},
                                           paper);
    };
    std::unique_ptr<PagedText> text = onPaper(sheet);
    if (text->width() > sheet.width() + 1) {
        constexpr double mostShrinking = 1.6;
        text = onPaper(sheet * std::min(text->width() / sheet.width() + 0.01, mostShrinking));
    }
    for (int tries = 0; tries < 3 && text->endsInStrayLines(); ++tries) {
        text = onPaper(text->paper() * 1.04);
    }
    return text;
}

} // namespace

QByteArray reportAsHtml(const Results& results, const std::stop_token& stop) {
    const Figure figure = buildExportFigure(results, stop);
    const QByteArray svg = toSvg(figure, layOut(figure, results.plan.experiment.figure));
    const std::string title = htmlText(reportTitle(results));
    const Results forOthers = anonymous(results);
    return QByteArray::fromStdString(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n<title>" + title +
        "</title>\n<style>" + sharedStyle + " " + browserStyle + "</style>\n</head>\n<body>\n<h1>" + title +
        "</h1>\n" + reportAnswer(forOthers) + svg.mid(svg.indexOf("<svg")).toStdString() +
        reportBody(forOthers) + "</body>\n</html>\n");
}

QByteArray reportAsPdf(const Results& results, const std::stop_token& stop) {
    const Figure figure = buildExportFigure(results, stop);
    const Page page = layOut(figure, results.plan.experiment.figure);
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter writer(&buffer);
    writer.setTitle(qt(reportTitle(results)));
    writer.setCreator(QString("Crescendo ") + version());
    writer.setResolution(reportResolution);
    writer.setPageLayout(
        {QPageSize(QPageSize::A4), QPageLayout::Portrait, {15, 15, 15, 15}, QPageLayout::Millimeter});

    const QEventLoop forTimers; // The layout starts timers, which a worker thread has none for otherwise.
    const QSizeF sheetSize(writer.width(), writer.height());
    const std::unique_ptr<PagedText> text = fittedTo(sheetSize, anonymous(results), page.size);
    QPainter painter(&writer);
    const double zoom = sheetSize.width() / text->paper().width();
    painter.scale(zoom, zoom);
    for (int sheet = 0; sheet < text->pages(); ++sheet) {
        throwIfStopped(stop);
        if (sheet > 0) {
            writer.newPage();
        }
        text->paintSheet(painter, sheet, [&] { paintPage(painter, figure, page); });
    }
    painter.end();
    return buffer.data();
}

} // namespace crescendo::ui
