#pragma once

#include "ui/model/workbench.h"

#include <QScrollArea>

namespace crescendo::ui {

class DataSection;
class DataSetsSection;
class MethodsSection;
class Section;

/// The left side: the methods, under a line each for the data, the problem and the budget.
class SetupPanel : public QScrollArea {
    Q_OBJECT

public:
    explicit SetupPanel(Workbench& workbench, QWidget* parent = nullptr);

    DataSection& data() const { return *data_; }
    DataSetsSection& dataSets() const { return *dataSets_; }
    MethodsSection& methods() const { return *methods_; }

    QSize sizeHint() const override;

private:
    Section* makeProblemSection();
    Section* makeBudgetSection();

    Workbench& workbench_;
    DataSection* data_;
    DataSetsSection* dataSets_;
    MethodsSection* methods_;
};

} // namespace crescendo::ui
