#include "ui/common/theme.h"

#include <QApplication>
#include <QFile>
#include <QIconEngine>
#include <QLabel>
#include <QPainter>
#include <QProxyStyle>
#include <QStyleOption>
#include <QSvgRenderer>

namespace crescendo::ui {
namespace {

QPalette paletteFor(bool dark) {
    const auto pick = [dark](QRgb onLight, QRgb onDark) { return QColor(dark ? onDark : onLight); };
    QPalette palette(pick(0xF7F7F8, 0x3A3D42), pick(0xF1F2F4, 0x2B2D31));
    for (const QPalette::ColorRole role :
         {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, pick(0x1C1E21, 0xE6E8EB));
        palette.setColor(QPalette::Disabled, role, pick(0xA2A6AC, 0x767A81));
    }
    palette.setColor(QPalette::Base, pick(0xFFFFFF, 0x1E1F22));
    palette.setColor(QPalette::AlternateBase, pick(0xF6F7F9, 0x25272B));
    palette.setColor(QPalette::ToolTipBase, pick(0xFFFFFF, 0x3A3D42));
    palette.setColor(QPalette::PlaceholderText, pick(0x63686F, 0xA0A5AD));
    palette.setColor(QPalette::Mid, pick(0xC9CCD1, 0x4B4F56));
    palette.setColor(QPalette::Highlight, pick(0x1A6FB0, 0x2F7FC1));
    palette.setColor(QPalette::HighlightedText, Qt::white);
    palette.setColor(QPalette::Link, pick(0x1A6FB0, 0x6CB4EE));
    return palette;
}

/// Fusion, without the pictures on the buttons of dialogs, and with boxes that show on a dark ground.
class Style final : public QProxyStyle {
public:
    Style() : QProxyStyle("Fusion") {}

    void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                       const QWidget* widget) const override {
        QProxyStyle::drawPrimitive(element, option, painter, widget);
        if ((element == PE_IndicatorCheckBox || element == PE_IndicatorRadioButton) &&
            currentPaper() == Paper::Dark) {
            painter->save();
            painter->setPen(option->palette.color(QPalette::PlaceholderText));
            painter->setBrush(Qt::NoBrush);
            if (element == PE_IndicatorCheckBox) {
                painter->drawRect(option->rect.adjusted(0, 0, -1, -1));
            } else {
                painter->setRenderHint(QPainter::Antialiasing);
                painter->drawEllipse(QRectF(option->rect).adjusted(1, 1, -1, -1));
            }
            painter->restore();
        }
    }

    int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                  QStyleHintReturn* result) const override {
        return hint == SH_DialogButtonBox_ButtonsHaveIcons
                   ? 0
                   : QProxyStyle::styleHint(hint, option, widget, result);
    }
};

class TintedIcon final : public QIconEngine {
public:
    explicit TintedIcon(QByteArray drawing) : drawing_(std::move(drawing)) {}

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State /*state*/) override {
        const QColor ink = QApplication::palette().color(
            mode == QIcon::Disabled ? QPalette::Disabled : QPalette::Active, QPalette::ButtonText);
        QSvgRenderer(QByteArray(drawing_).replace("currentColor", ink.name().toLatin1()))
            .render(painter, rect);
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
        QPixmap pixmap(size);
        pixmap.fill(Qt::transparent);
        QPainter painter(&pixmap);
        paint(&painter, pixmap.rect(), mode, state);
        return pixmap;
    }

    QIconEngine* clone() const override { return new TintedIcon(drawing_); }

private:
    QByteArray drawing_;
};

} // namespace

void applyTheme(const QString& name) {
    static const bool desktopIsDark = currentPaper() == Paper::Dark;
    if (dynamic_cast<Style*>(QApplication::style()) == nullptr) {
        QApplication::setStyle(new Style);
    }
    QApplication::setPalette(paletteFor(name == "dark" || (name != "light" && desktopIsDark)));
}

Paper currentPaper() {
    return QApplication::palette().color(QPalette::Window).lightness() < 128 ? Paper::Dark : Paper::Light;
}

QColor errorColor() {
    return currentPaper() == Paper::Dark ? QColor(0xFF8A80) : QColor(0xB3261E);
}

QIcon icon(const QString& name) {
    QFile file(":/icons/" + name + ".svg");
    file.open(QIODevice::ReadOnly);
    return QIcon(new TintedIcon(file.readAll()));
}

QIcon swatch(const QColor& color) {
    QPixmap plain(64, 64);
    plain.fill(color);
    QPixmap edged(plain.size());
    edged.fill(Qt::white);
    QPainter(&edged).fillRect(edged.rect().adjusted(5, 5, -5, -5), color);
    QIcon square(plain);
    square.addPixmap(edged, QIcon::Selected);
    return square;
}

QString plainToolTip(const QString& text) {
    return text.isEmpty() ? text : "<qt>" + text.toHtmlEscaped().replace('\n', "<br>") + "</qt>";
}

QLabel* makeNote(const QString& text, QWidget* parent) {
    auto* label = new QLabel(parent);
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    label->setWordWrap(true);
    label->setForegroundRole(QPalette::PlaceholderText);
    label->setMinimumWidth(1); // A long word must not widen the panel.
    return label;
}

} // namespace crescendo::ui
