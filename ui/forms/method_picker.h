#pragma once

#include "core/methods/interface/method.h"

#include <QDialog>

class QLabel;
class QTreeWidget;
class QTreeWidgetItem;

namespace crescendo::ui {

/// The methods by family, under their papers' names, each with a sentence, its formula and its source.
class MethodPicker : public QDialog {
    Q_OBJECT

public:
    explicit MethodPicker(QWidget* parent = nullptr);

signals:
    void picked(const crescendo::Settings& run);
    void standardSetPicked();
    void ownMethodPicked();
    void curvesPicked();

private:
    struct Choice {
        QString title;
        QString summary;
        QString formula;
        QString source;
        Settings run;
    };

    void addChoice(QTreeWidgetItem* heading, const Method& method, const Method::Preset& preset);
    void fillList();
    const Choice* current() const;
    void describeCurrent();
    void pickCurrent();

    std::vector<Choice> choices_;
    QTreeWidget* list_;
    QLabel* description_;
};

} // namespace crescendo::ui
