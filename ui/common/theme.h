#pragma once

#include "ui/figure/styles.h"

#include <QIcon>

class QLabel;

namespace crescendo::ui {

/// "light", "dark", or "system" for whichever of those the desktop's own colours are nearer to.
void applyTheme(const QString& name);

Paper currentPaper();
QColor errorColor();

/// An icon from the resources, drawn at any scale in the colour of the text.
QIcon icon(const QString& name);

/// A square of a colour. It has a white edge in a selected row, whose highlight may have the same colour.
QIcon swatch(const QColor& color);

/// Qt takes a tool tip for HTML if it looks like it. This keeps it as typed, and lets it wrap.
QString plainToolTip(const QString& text);

/// A label in a quieter colour, which wraps, and shows any text as typed.
QLabel* makeNote(const QString& text = {}, QWidget* parent = nullptr);

} // namespace crescendo::ui
