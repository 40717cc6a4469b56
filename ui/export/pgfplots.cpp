#include "core/support/markup.h"
#include "core/support/text.h"
#include "core/support/version.h"
#include "ui/export/figure_formats.h"
#include "ui/figure/clipping.h"
#include "ui/figure/label_places.h"
#include "ui/figure/panel_painter.h"

#include <QFontMetricsF>

namespace crescendo::ui {
namespace {

/// TeX is slow and its memory is small, so the whole figure gets about this many points.
constexpr double mostPoints = 12'000;

/// How finely each line can be drawn within that; a column keeps up to four points.
int columnsFor(const Figure& figure) {
    constexpr int finest = 400;
    constexpr int coarsest = 4;
    const auto pointsAt = [&](int columns) {
        qsizetype points = 0;
        for (const Panel& panel : figure.panels) {
            for (const Line& line : panel.lines) {
                for (const QPolygonF& part : visibleParts(panel, line.points, columns)) {
                    points += part.size();
                }
            }
            for (const Ribbon& ribbon : panel.ribbons) {
                points += visibleArea(panel, ribbon, columns).size();
            }
        }
        return real(points);
    };
    int columns = finest;
    while (columns > coarsest && pointsAt(columns) > mostPoints) {
        columns = columns * 2 / 3;
    }
    return columns;
}

std::string length(double units) {
    return QString::number(units / unitsPerPoint, 'f', 2).toStdString() + "bp";
}

std::string escaped(const QString& text) {
    // Neighbouring superscripts join, so that the exponent in 10⁻¹² is set as one.
    return qt(latexText(text.toStdString())).replace("}}\\ensuremath{{}^{", "").toStdString();
}

std::string colorOf(const QColor& color) {
    return color.isValid() ? QString("{rgb,255:red,%1;green,%2;blue,%3}")
                                 .arg(color.red())
                                 .arg(color.green())
                                 .arg(color.blue())
                                 .toStdString()
                           : "black";
}

class Writer {
public:
    Writer(const Figure& figure, const Page& page)
        : figure_(figure), page_(page), columns_(columnsFor(figure)) {}

    std::string document() {
        const std::string width = length(page_.size.width());
        const std::string height = length(page_.size.height());
        out_ = std::string("% Made with Crescendo ") + version() +
               ". Compile it with pdflatex, or copy the tikzpicture.\n" +
               "\\documentclass{article}\n\\usepackage[T1]{fontenc}\n\\usepackage{lmodern}\n\\usepackage{"
               "pgfplots}\n\\pgfplotsset{compat=1.16}\n" +
               "\\usepackage[paperwidth=" + width + ",paperheight=" + height + ",margin=0pt]{geometry}\n" +
               "\\pagestyle{empty}\n\\topskip=0pt\n\\begin{document}\n\\noindent\\vbox to 0pt{\\hbox to "
               "0pt{%\n" +
               "\\begin{tikzpicture}[font=" + fontOf(1) + "]\n\\useasboundingbox (0,0) rectangle (" + width +
               "," + height + ");\n";
        for (std::size_t i = 0; i < figure_.panels.size(); ++i) {
            const Panel& panel = figure_.panels[i];
            const QRectF& area = page_.frames[i].area;
            writePatches(panel, area);
            panel.picture.isNull() ? writePanel(panel, page_.frames[i])
                                   : writePicture(panel.picture, pictureBox(panel, area));
            writeColorBar(panel.colorBar, area);
        }
        for (std::size_t i = 0; i < page_.swatches.size(); ++i) {
            writeSwatch(figure_.legend[i], page_.swatches[i]);
        }
        for (const Page::Text& text : page_.texts) {
            writeText(text);
        }
        return out_ + "\\end{tikzpicture}\\hss}\\vss}\n\\end{document}\n";
    }

private:
    std::string fontOf(double scale) const {
        return "\\fontsize{" + formatRounded(page_.pointSize * scale) + "}{" +
               formatRounded(1.2 * page_.pointSize * scale) + "}\\selectfont";
    }

    std::string at(const QPointF& point) const {
        return "(" + length(point.x()) + "," + length(page_.size.height() - point.y()) + ")";
    }

    std::string penOf(const Stroke& stroke, Emphasis emphasis) const {
        const double width = stroke.weight * emphasis.width * page_.lineWidth();
        std::string pen = "color=" + colorOf(stroke.color) + ", line width=" + length(width) +
                          ", line join=bevel, opacity=" + formatRounded(emphasis.opacity);
        const QList<qreal> pattern = dashPattern(stroke.dash);
        for (qsizetype i = 0; i < pattern.size(); ++i) {
            pen += (i == 0 ? ", dash pattern=on " : (i % 2 == 0 ? " on " : " off ")) +
                   length(pattern[i] * width);
        }
        return pen;
    }

    std::string markOf(const Stroke& stroke, double scale, bool hollow = false) const {
        constexpr std::array names{"none", "*", "square*", "triangle*", "diamond*", "+", "x", "triangle*"};
        const bool small = stroke.marker == Marker::Circle || stroke.marker == Marker::Square;
        return "only marks, color=" + colorOf(stroke.color) +
               ", mark=" + names.at(static_cast<std::size_t>(stroke.marker)) +
               ", mark size=" + length((small ? 0.85 : 1.15) * markerRadius * page_.lineWidth() * scale) +
               ", mark options={line width=" + length(0.75 * page_.lineWidth() * std::min(scale, 1.0)) +
               (hollow ? ", fill=white" : "") + (stroke.marker == Marker::Down ? ", rotate=180}" : "}");
    }

    /// TeX computes with about five digits, so an axis that needs more is drawn in its unit interval.
    static bool keepsData(const Axis& axis) {
        const double largest = std::max(std::abs(axis.low), std::abs(axis.high));
        return axis.logarithmic ? axis.high > 3 * axis.low
                                : axis.high - axis.low > 0.02 * largest && largest > 1e-8 && largest < 1e12;
    }

    static std::string coordinate(const Axis& axis, double unit) {
        return formatRounded(keepsData(axis) ? axis.fromUnit(unit) : unit, 7);
    }

    static std::string axisOptions(const std::string& name, const Axis& axis,
                                   const std::vector<Tick>& ticks) {
        std::vector<std::string> major;
        std::vector<std::string> minor;
        std::vector<std::string> labels;
        for (const Tick& tick : ticks) {
            (tick.label.isEmpty() ? minor : major)
                .push_back(coordinate(axis, std::clamp(axis.toUnit(tick.value), 0.0, 1.0)));
            if (!tick.label.isEmpty()) {
                labels.push_back("{" + escaped(tick.label) + "}");
            }
        }
        return "  " + name + "mode=" + (axis.logarithmic && keepsData(axis) ? "log, " : "normal, ") + name +
               "min=" + coordinate(axis, 0) + ", " + name + "max=" + coordinate(axis, 1) + ",\n  " + name +
               "tick={" + joined(major, ",") + "}, " +
               (minor.empty() ? "" : "minor " + name + "tick={" + joined(minor, ",") + "}, ") + name +
               "ticklabels={" + joined(labels, ",") + "},\n";
    }

    void plot(const Panel& panel, const std::string& options, const QPolygonF& units,
              const char* ending = ";\n") {
        if (units.empty()) {
            return;
        }
        out_ += "\\addplot[" + options + "] coordinates {";
        for (qsizetype i = 0; i < units.size(); ++i) {
            out_ += (i % 5 == 0 ? "\n  (" : " (") + coordinate(panel.x, units[i].x()) + "," +
                    coordinate(panel.y, units[i].y()) + ")";
        }
        out_ += std::string("}") + ending;
    }

    void note(const QString& text, const QPointF& unit, const QColor& color, const char* anchor) {
        out_ += "\\node[anchor=" + std::string(anchor) + ", inner sep=1.5pt, font=" + fontOf(0.85) +
                ", text=" + colorOf(color) + "] at (axis description cs:" + formatRounded(unit.x()) + "," +
                formatRounded(unit.y()) + ") {" + escaped(text) + "};\n";
    }

    void writePanel(const Panel& panel, const Page::Frame& frame) {
        out_ += "\\begin{axis}[at={" + at(frame.area.bottomLeft()) +
                "}, width=" + length(frame.area.width()) + ", height=" + length(frame.area.height()) +
                ", scale only axis,\n" + axisOptions("x", panel.x, frame.xTicks) +
                axisOptions("y", panel.y, frame.yTicks) +
                "  scaled ticks=false, tick align=outside, tick pos=left, tick style={black}, tick label "
                "style={inner sep=1.5pt},\n  major tick length=" +
                length(0.28 * page_.em()) + ", minor tick length=" + length(0.14 * page_.em()) +
                (panel.cells.empty() && panel.patches.empty() ? ", grid=major, grid style={black!10}]\n"
                                                              : ", axis on top]\n");
        for (const HeatCell& cell : panel.cells) {
            writeCell(panel, frame, cell);
        }
        for (const Ribbon& ribbon : panel.ribbons) {
            plot(panel,
                 "draw=none, fill=" + colorOf(ribbon.color) +
                     ", fill opacity=" + formatRounded(ribbonOpacity),
                 visibleArea(panel, ribbon, columns_), " -- cycle;\n");
        }
        for (const Rule& rule : panel.rules) {
            writeRule(panel, rule);
        }
        for (const Line& line : panel.lines) {
            if (!line.isShared) {
                writeLine(panel, line);
            }
        }
        for (const Marks& marks : panel.marks) {
            plot(panel, markOf(marks.stroke, marks.scale, marks.hollow), visiblePoints(panel, marks.points));
        }
        const QFontMetricsF metrics(page_.font(Page::Text::Style::Small));
        const auto sizeOf = [&](const QString& text) {
            return QSizeF(metrics.horizontalAdvance(text + "  ") / frame.area.width(),
                          metrics.height() / frame.area.height());
        };
        for (const PlacedLabel& label : placeLabels(panel, sizeOf)) {
            note(label.text, label.box.center(), label.color.isValid() ? label.color : QColor(Qt::darkGray),
                 "center");
        }
        // pgfplots forgets the limits of an axis that has no points.
        plot(panel, "draw=none", QPolygonF{QPointF(0, 0), QPointF(1, 1)});
        out_ += "\\end{axis}\n";
    }

    static QPointF onPage(const QPointF& unit, const QRectF& area) {
        return {area.left() + unit.x() * area.width(), area.bottom() - unit.y() * area.height()};
    }

    void fill(const QRectF& units, const QColor& color, const QRectF& area) {
        out_ += "\\fill[color=" + colorOf(color) + "] " + at(onPage(units.topLeft(), area)) + " rectangle " +
                at(onPage(units.bottomRight(), area)) + ";\n";
    }

    /// Outside the axis, which would hold each in memory until its end.
    void writePatches(const Panel& panel, const QRectF& area) {
        for (const Patch& patch : visibleBackdrop(panel)) {
            fill(patch.area, patch.color, area);
        }
    }

    void writeColorBar(const ColorBar& bar, const QRectF& area) {
        if (bar.colors.empty()) {
            return;
        }
        for (qsizetype c = 0; c < bar.colors.size(); ++c) {
            fill(bar.areaOf(c), bar.colors[c], area);
        }
        for (const auto& [text, place] :
             {std::pair(bar.lowLabel, ColorBar::lowPlace), std::pair(bar.highLabel, ColorBar::highPlace)}) {
            writeText({text, QRectF(onPage(place, area), QSizeF()).adjusted(0, 0, 1, 1), Qt::AlignHCenter,
                       Page::Text::Style::Small});
        }
    }

    /// Each stretch of one shade reaches a little under its later neighbours, so that no seam shows.
    void writePicture(const QImage& picture, const QRectF& area) {
        const std::string pixel = formatRounded(area.width() / picture.width() / unitsPerPoint, 6) + "bp";
        out_ += "\\begin{scope}[shift={" + at(area.topLeft()) + "}, x=" + pixel + ", y=-" + pixel + "]\n";
        const auto overlapping = [&](int end) { return std::min(end + 0.5, real(picture.width())); };
        for (int row = 0; row < picture.height(); ++row) {
            for (int first = 0, end = 1; first < picture.width(); ++end) {
                if (end == picture.width() ||
                    picture.pixelIndex(end, row) != picture.pixelIndex(first, row)) {
                    out_ += "\\fill[color=" + colorOf(picture.pixel(first, row)) +
                            QString("] (%1,%2) rectangle (%3,%4);\n")
                                .arg(first)
                                .arg(row)
                                .arg(overlapping(end))
                                .arg(overlapping(row + 1))
                                .toStdString();
                    first = end;
                }
            }
        }
        out_ += "\\end{scope}\n";
    }

    void writeCell(const Panel& panel, const Page::Frame& frame, const HeatCell& cell) {
        const QRectF box = visibleRect(panel, cell.area);
        if (box.isEmpty()) {
            return;
        }
        plot(panel, "draw=white, fill=" + colorOf(cell.color), QPolygonF(box));
        if (cell.best) {
            plot(panel, penOf({inkOn(cell.color)}, {1, 1}),
                 QPolygonF(box.marginsRemoved({0.006, 0.006, 0.006, 0.006})));
        }
        if (0.5 * page_.em() * real(cell.text.size()) < box.width() * frame.area.width() &&
            page_.em() < box.height() * frame.area.height()) {
            note(cell.text, box.center(), inkOn(cell.color), "center");
        }
    }

    void writeRule(const Panel& panel, const Rule& rule) {
        const bool level = rule.orientation == Qt::Horizontal;
        const double place = (level ? panel.y : panel.x).toUnit(rule.position);
        if (place > 0 && place < 1) {
            const QPolygonF ends = level ? QPolygonF{QPointF(0, place), QPointF(1, place)}
                                         : QPolygonF{QPointF(place, 0), QPointF(place, 1)};
            plot(panel, penOf({.dash = Dash::Dotted}, {0.6, 0.65}), ends);
        }
    }

    void writeLine(const Panel& panel, const Line& line) {
        const std::vector<QPolygonF> parts = visibleParts(panel, line.points, columns_);
        if (!line.label.isEmpty() && !parts.empty()) {
            out_ += "% " + onOneLine(line.label.toStdString()) + "\n";
        }
        for (const QPolygonF& part : parts) {
            plot(panel, penOf(line.stroke, emphasisOf(line.role)), part);
        }
        if (line.role == Line::Role::Main && line.points.size() == 1) {
            plot(panel, markOf({line.stroke.color, Dash::Solid, Marker::Circle}, 0.7),
                 visiblePoints(panel, line.points));
        } else if (line.role == Line::Role::Main && line.stroke.marker != Marker::None) {
            plot(panel, markOf(line.stroke, 1), markerPlaces(parts, line.curve.run + line.curve.member));
        }
    }

    void writeSwatch(const LegendEntry& entry, const QRectF& box) {
        const std::string left = at({box.left(), box.center().y()});
        const std::string right = at({box.right(), box.center().y()});
        if (entry.lastColor.isValid()) {
            out_ += "\\draw[" + penOf({entry.stroke.color}, {2.5, 1}) + "] " + left + " -- " +
                    at(box.center()) + ";\n\\draw[" + penOf({entry.lastColor}, {2.5, 1}) + "] " +
                    at(box.center()) + " -- " + right + ";\n";
            return;
        }
        out_ += "\\draw[" + penOf(entry.stroke, {1.25, 1}) + "] " + left + " -- " + right + ";\n";
        if (entry.stroke.marker != Marker::None) {
            out_ += "\\draw[" + markOf(entry.stroke, 1) + "] plot coordinates {" + at(box.center()) + "};\n";
        }
    }

    void writeText(const Page::Text& text) {
        using Style = Page::Text::Style;
        const bool left = text.alignment == Qt::AlignLeft;
        const std::string font = text.style == Style::Small
                                     ? ", text=black!75, font=" + fontOf(0.85)
                                     : (text.style == Style::Title ? ", font=\\bfseries" + fontOf(1.15) : "");
        out_ += std::string("\\node[inner sep=0pt, anchor=") + (left ? "mid west" : "mid") +
                (text.upwards ? ", rotate=90" : "") + font + "] at " +
                at({left ? text.box.left() : text.box.center().x(), text.box.center().y()}) + " {" +
                escaped(text.text) + "};\n";
    }

    const Figure& figure_;
    const Page& page_;
    int columns_;
    std::string out_;
};

} // namespace

QByteArray toPgfplots(const Figure& figure, const Page& page) {
    return QByteArray::fromStdString(Writer(figure, page).document());
}

} // namespace crescendo::ui
