#include "ui/common/elided_label.h"

#include "ui/common/theme.h"

#include <QPainter>
#include <QTextLayout>

namespace crescendo::ui {
namespace {

constexpr int sideMargin = 2;

qsizetype lengthOfFirstLine(const QString& text, const QFont& font, int width) {
    QTextOption wrapping;
    wrapping.setWrapMode(QTextOption::WrapAtWordBoundaryOrAnywhere);
    QTextLayout layout(text, font);
    layout.setTextOption(wrapping);
    layout.beginLayout();
    QTextLine line = layout.createLine();
    line.setLineWidth(width);
    return line.textLength();
}

} // namespace

ElidedLabel::ElidedLabel(int lines, QWidget* parent) : QWidget(parent), lines_(lines) {
    setFixedHeight(lines * fontMetrics().lineSpacing() + 2);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
}

void ElidedLabel::setText(const QString& text) {
    if (std::exchange(text_, text) != text) {
        setToolTip(plainToolTip(text));
        setAccessibleName(text);
        update();
    }
}

QStringList ElidedLabel::shownLines() const {
    const QString ellipsis = " …";
    const int room = width() - 2 * sideMargin;
    QStringList shown;
    QString rest = text_.simplified();
    while (!rest.isEmpty() && shown.size() < lines_) {
        const bool isCut = shown.size() + 1 == lines_ && fontMetrics().horizontalAdvance(rest) > room;
        const QString end = isCut ? ellipsis : QString();
        const qsizetype length =
            lengthOfFirstLine(rest, font(), room + 1 - fontMetrics().horizontalAdvance(end));
        shown << rest.first(length).trimmed() + end;
        rest.remove(0, length);
    }
    return shown;
}

void ElidedLabel::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.setPen(palette().color(QPalette::PlaceholderText));
    painter.drawText(rect().adjusted(sideMargin, 1, 0, 0), Qt::AlignTop, shownLines().join('\n'));
}

} // namespace crescendo::ui
