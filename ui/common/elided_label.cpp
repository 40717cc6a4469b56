#include "ui/common/elided_label.h"

#include "ui/common/theme.h"

#include <QPainter>

namespace crescendo::ui {

ElidedLabel::ElidedLabel(QWidget* parent) : QWidget(parent) {
    setFixedHeight(fontMetrics().height() + 2);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
}

void ElidedLabel::setText(const QString& text) {
    if (std::exchange(text_, text) != text) {
        setToolTip(plainToolTip(text));
        setAccessibleName(text);
        update();
    }
}

void ElidedLabel::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.setPen(palette().color(QPalette::PlaceholderText));
    painter.drawText(rect().adjusted(2, 0, 0, 0), Qt::AlignVCenter,
                     fontMetrics().elidedText(text_.simplified(), Qt::ElideRight, width() - 4));
}

} // namespace crescendo::ui
