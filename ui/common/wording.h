#pragma once

#include "core/settings/value.h"

#include <QString>

namespace crescendo::ui {

// What the window says about things that core knows by their keys.

/// A message with the keys of the experiment file replaced by the labels of their fields. Quoted text, and
/// messages about an experiment file, stay as they are.
QString inWindowWords(const QString& message);

/// Rich text: the idea of a run's method in a sentence.
QString methodIdea(const Settings& run);
/// The same with its formula and its source.
QString methodHelp(const Settings& run);
/// What the letters in the methods' formulas mean.
QString notationOfMethods();

/// Rich text for a tool tip.
QString constantsHelp();

} // namespace crescendo::ui
