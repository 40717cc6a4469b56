#include "ui/export/figure_formats.h"

#include "core/settings/parameter.h"
#include "core/support/text.h"
#include "core/support/version.h"
#include "ui/export/page_painter.h"

#include <QBuffer>
#include <QPainter>
#include <QPdfWriter>
#include <QRegularExpression>
#include <QSvgGenerator>

namespace crescendo::ui {
namespace {

/// Qt rounds a page to whole points. The box is cut back to the exact size in place, keeping its top left
/// corner and its length in bytes, on which the file's index depends.
void trimMediaBox(QByteArray& pdf, const QSizeF& points, int wholeHeight) {
    const qsizetype start = pdf.indexOf("/MediaBox [") + 11;
    const qsizetype length = pdf.indexOf(']', start) - start;
    const QByteArray box = QString("0 %1 %2 %3")
                               .arg(wholeHeight - points.height(), 0, 'f', 3)
                               .arg(points.width(), 0, 'f', 3)
                               .arg(wholeHeight)
                               .toLatin1();
    if (start > 11 && box.size() <= length) {
        pdf.replace(start, length, box.leftJustified(length));
    }
}

} // namespace

QByteArray toPdf(const Figure& figure, const Page& page) {
    const QSizeF points = page.size / unitsPerPoint;
    const QSize whole(static_cast<int>(std::ceil(points.width())),
                      static_cast<int>(std::ceil(points.height())));
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    {
        QPdfWriter writer(&buffer);
        writer.setTitle(figure.title);
        writer.setCreator(QString("Crescendo ") + version());
        writer.setResolution(static_cast<int>(unitsPerInch));
        writer.setPageLayout({QPageSize(whole, {}, QPageSize::ExactMatch), QPageLayout::Portrait, {}});
        QPainter painter(&writer);
        paintPage(painter, figure, page);
    }
    trimMediaBox(buffer.buffer(), points, whole.height());
    return buffer.data();
}

QByteArray toSvg(const Figure& figure, const Page& page) {
    QBuffer buffer;
    QSvgGenerator generator;
    generator.setOutputDevice(&buffer);
    generator.setResolution(static_cast<int>(unitsPerInch));
    generator.setSize(page.size.toSize());
    generator.setViewBox(QRectF({}, page.size));
    generator.setTitle("Figure"); // Qt 6.4 does not escape this.
    generator.setDescription(QString("Made with Crescendo ") + version());
    {
        // Nor does it escape the font's name.
        Page safe = page;
        safe.family.remove(QRegularExpression(R"([<>&"])"));
        QPainter painter(&generator);
        paintPage(painter, figure, safe);
    }
    QString svg = QString::fromUtf8(buffer.data());
    // Qt writes each script of a label as an element of its own; joined, they are one text to edit.
    svg.remove(QRegularExpression(R"(</text>\s*<text [^>]*>)"));
    svg.remove(QRegularExpression(R"(<g [^>]*>\s*</g>\s*)"));
    svg.replace(QRegularExpression(R"re(font-family="([^"]*)")re"), R"(font-family="\1, sans-serif")");
    return svg.toUtf8();
}

QImage toImage(const Figure& figure, const Page& page, double dotsPerInch) {
    const double scale = dotsPerInch / unitsPerInch;
    const QSizeF pixels = page.size * scale;
    if (pixels.width() * pixels.height() > 2e8 || std::max(pixels.width(), pixels.height()) > 32000) {
        throw SettingError({"figure", -1, "dpi"}, dotsPerInch,
                           "gives an image of over 200 megapixels or 32,000 pixels a side");
    }
    QImage image(pixels.toSize(), QImage::Format_RGB32);
    image.fill(Qt::white);
    {
        QPainter painter(&image);
        painter.scale(scale, scale);
        paintPage(painter, figure, page);
    }
    const auto dotsPerMetre = static_cast<int>(std::lround(dotsPerInch / 0.0254));
    image.setDotsPerMeterX(dotsPerMetre);
    image.setDotsPerMeterY(dotsPerMetre);
    return image;
}

QByteArray toPng(const QImage& image) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (!image.save(&buffer, "PNG")) {
        throw std::bad_alloc();
    }
    return buffer.data();
}

QByteArray toSeriesCsv(const Figure& figure) {
    std::string text = "panel,x_title,y_title,label,x,y,low,high\n";
    for (std::size_t p = 0; p < figure.panels.size(); ++p) {
        const Panel& panel = figure.panels[p];
        const auto addPoint = [&](const QString& label, const QPointF& point, const std::string& band) {
            text += joined({std::to_string(p + 1), csvText(panel.x.title.toStdString()),
                            csvText(panel.y.title.toStdString()), csvText(label.toStdString()),
                            formatExact(point.x()), formatExact(point.y()), band},
                           ",") +
                    "\n";
        };
        for (const Line& line : panel.lines) {
            const auto ribbon = std::ranges::find(panel.ribbons, line.curve, &Ribbon::curve);
            const bool banded = line.role == Line::Role::Main && ribbon != panel.ribbons.end();
            const bool isData = line.role != Line::Role::Backdrop && line.role != Line::Role::Shared;
            for (qsizetype i = 0; isData && i < line.points.size(); ++i) {
                addPoint(line.label, line.points[i],
                         banded ? formatExact(ribbon->lower[i].y()) + "," + formatExact(ribbon->upper[i].y())
                                : ",");
            }
        }
        for (const HeatCell& cell : panel.cells) {
            text += joined({std::to_string(p + 1), csvText(panel.x.title.toStdString()),
                            csvText(panel.caption.toStdString()), csvText(cell.row.toStdString()),
                            formatExact(cell.step), formatExact(cell.value), ","},
                           ",") +
                    "\n";
        }
    }
    return QByteArray::fromStdString(text);
}

} // namespace crescendo::ui
