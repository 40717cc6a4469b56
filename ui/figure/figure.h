#pragma once

#include "core/settings/quantities.h"
#include "core/settings/value.h"

#include <QColor>
#include <QImage>
#include <QPolygonF>
#include <QString>

#include <optional>

// One description of a figure drives the screen, the export preview and every export format.
namespace crescendo::ui {

/// Names one curve or, with no member, all curves of a run.
struct CurveId {
    int run = -1;
    int member = -1;

    bool isValid() const { return run >= 0; }
    bool includes(const CurveId& curve) const {
        return isValid() && run == curve.run && (member < 0 || member == curve.member);
    }
    bool operator==(const CurveId&) const = default;
};

enum class Dash : std::uint8_t { Solid, Dashed, Dotted, DashDot };
enum class Marker : std::uint8_t { None, Circle, Square, Triangle, Diamond, Plus, Cross, Down };

struct Stroke {
    QColor color; ///< Invalid for the colour of the text.
    Dash dash = Dash::Solid;
    Marker marker = Marker::None; ///< Set at a few places along a line.
    double weight = 1;            ///< Multiplies the width of a line.
    bool operator==(const Stroke&) const = default;
};

struct Tick {
    double value = 0;
    QString label; ///< Empty for a minor tick.
};

struct Axis {
    QString title;
    bool logarithmic = false;
    double low = 0;
    double high = 1;
    bool wholeNumbers = false;
    std::vector<Tick> fixedTicks;

    /// 0 at `low` and 1 at `high`. What a log axis cannot show lies at its floor.
    double toUnit(double value) const;
    double fromUnit(double unit) const;
};

struct Line {
    enum class Role : std::uint8_t {
        Backdrop,
        Stale,
        Repeat,
        Sample, ///< The rows that a run's batches are drawn from.
        Anchor, ///< Rises from a run's batch to each of its full gradients.
        Bound,
        Shared, ///< Stands for several main lines that coincide.
        Main,
    };

    Role role = Role::Main;
    CurveId curve;
    QString label;
    Stroke stroke;
    QPolygonF points;
    bool labelled = false; ///< The label is written beside the line, not in the legend.
    bool isShared = false; ///< Then another line is drawn for it, unless it is pointed at.
};

struct Ribbon {
    CurveId curve;
    QColor color;
    QPolygonF lower;
    QPolygonF upper;
};

/// Markers at given points.
struct Marks {
    CurveId curve;
    Stroke stroke;
    QPolygonF points;
    double scale = 1;
    bool hollow = false;
};

/// Text beside a marker.
struct PointLabel {
    QPointF point;
    QString text;
    QColor color;
    bool isEssential = false; ///< Any other is left out where there is no room.
};

struct Rule {
    Qt::Orientation orientation = Qt::Horizontal;
    double position = 0;
    QString label;
    bool draggable = false;
    QColor shadeBelow; ///< For a level line: fills the panel below it, if it is valid.
};

/// A plain area of colour.
struct Patch {
    QRectF area;
    QColor color;
};

/// What colours stand for. It takes the right of its panel, from `left` on.
struct ColorBar {
    static constexpr double left = 0.8;

    QList<QColor> colors; ///< From the bottom up; empty for no bar.
    QString lowLabel;
    QString highLabel;

    /// In the panel's unit square, as are the centres of the labels.
    QRectF areaOf(qsizetype color) const {
        const double height = 0.7 / static_cast<double>(colors.size());
        return {0.875, 0.15 + height * static_cast<double>(color), 0.05, height};
    }
    static constexpr QPointF lowPlace{0.9, 0.08};
    static constexpr QPointF highPlace{0.9, 0.92};
};

struct HeatCell {
    QRectF area;
    QColor color;
    QString text;
    bool best = false;

    // What it stands for, exactly.
    QString row;
    double step = 0;
    double value = 0;
};

/// A place in a panel that stands for the settings of a run.
struct Offer {
    QPointF position;
    QString description;
    int run = 0;
    std::size_t probe = 0;
    std::size_t trial = 0;
    enum class Source : std::uint8_t { StepProbe, GrowthProbe, BatchProbe };
    Source source = Source::StepProbe;
};

struct Panel {
    int plot = 0; ///< Which [[plot]] it belongs to.
    int caseIndex = 0;
    QString caption;
    Axis x;
    Axis y;
    std::optional<Quantity> yQuantity;
    bool isSmall = false;              ///< One of many that need little room each.
    std::optional<Quantity> xQuantity; ///< Panels with the same one share their zoom and cursor.
    QImage picture;                    ///< Indexed colours. A panel that has one has no axes.
    std::vector<HeatCell> cells;
    std::vector<Patch> patches;
    ColorBar colorBar;
    QString
        note; ///< What only this kind of panel needs explained; each line goes into the figure's note once.
    QString goal; ///< What its shaded region means, which leads that note.
    std::vector<Ribbon> ribbons;
    std::vector<Line> lines;
    std::vector<Marks> marks;
    std::vector<PointLabel> pointLabels; ///< The most important first.
    std::vector<Rule> rules;
    std::vector<Offer> offers;
    QString message;         ///< Says why it is empty.
    bool isAveraged = false; ///< Whether its points are the means of neighbouring values.
};

struct LegendEntry {
    CurveId curve;
    QString label;
    Stroke stroke;
    QColor lastColor; ///< Valid for a whole sweep, whose colours run up to this one.
    Settings run;     ///< For explaining it.
    bool operator==(const LegendEntry&) const = default;
};

struct Figure {
    QString title;
    std::vector<Panel> panels;
    std::vector<LegendEntry> legend;
    QString note;          ///< What lines and bands stand for.
    QStringList omissions; ///< For an export: why panels were left out.
    QStringList remarks;   ///< For the window only, such as why a bound is missing.
};

inline QString qt(const std::string& text) {
    return QString::fromStdString(text);
}

} // namespace crescendo::ui
