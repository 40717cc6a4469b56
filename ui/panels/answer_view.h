#pragma once

#include "core/analysis/answer.h"
#include "ui/model/workbench.h"

#include <QWidget>

class QLabel;

namespace crescendo::ui {

/// The answer in words, and under it each warning with its remedy as a button.
class AnswerView : public QWidget {
    Q_OBJECT

public:
    explicit AnswerView(Workbench& workbench, QWidget* parent = nullptr);

    void showAnswer(const Answer& answer);

private:
    void addLine(QLabel* label, const std::optional<Remedy>& remedy);
    void apply(const Remedy& remedy);

    Workbench& workbench_;
    std::optional<Answer> shown_;
    QWidget* lines_ = nullptr;
};

} // namespace crescendo::ui
