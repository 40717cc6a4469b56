#pragma once

#include "core/setup/set_up.h"

#include <QWidget>

namespace crescendo::ui {

/// A question with its likely answers for each guess of the set-up.
class GuessQuestions : public QWidget {
    Q_OBJECT

public:
    explicit GuessQuestions(QWidget* parent = nullptr);

    /// Marks the answers that the experiment has. The question about the label stays once it was asked.
    void present(const SetUp& setUp, const Experiment& experiment);

signals:
    void answered(const crescendo::Place& place, const crescendo::Value& value);

private:
    void addRow(const Choice& guess, const Experiment& experiment);

    std::optional<Choice> onLabel_;
};

} // namespace crescendo::ui
