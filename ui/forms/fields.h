#pragma once

#include "core/settings/parameter.h"

#include <QWidget>

class QComboBox;

namespace crescendo::ui {

/// The editor of one setting.
class Field : public QWidget {
    Q_OBJECT

public:
    struct Traits {
        bool allowsSweep = false;
        bool appliesWhileTyping = false;
        bool hasSlider = false;
    };

    static Field* create(const Parameter& parameter, Traits traits, QWidget* parent = nullptr);

    /// The empty value shows the default.
    virtual void showValue(const Value& value) = 0;

    /// The number that a word such as "auto" came to, which a slider starts from.
    virtual void setResolved(double /*number*/) {}

signals:
    /// `continuous` while typing or dragging.
    void edited(const crescendo::Value& value, bool continuous);
    void refused(const QString& reason);

protected:
    Field(Parameter parameter, QWidget* parent);

    /// Adds the widget that takes the focus, and names it after the parameter.
    void setEditor(QWidget* editor);

    const Parameter& parameter() const { return parameter_; }

private:
    Parameter parameter_;
};

/// A combo box that can be narrow, and that leaves the wheel to the panel around it unless it has the focus.
QComboBox* makeComboBox(const QString& accessibleName, QWidget* parent = nullptr);

void ignoreWheelWithoutFocus(QWidget* widget);

Field* makeTextField(const Parameter& parameter, Field::Traits traits, QWidget* parent);

/// Leaves the box alone if it has these items, so that an open list stays open.
void setItems(QComboBox* box, const QStringList& items);

} // namespace crescendo::ui
