#include "ui/forms/guess_questions.h"

#include "ui/figure/figure.h"

#include <QHBoxLayout>
#include <QLabel>
#include <QRadioButton>

namespace crescendo::ui {

GuessQuestions::GuessQuestions(QWidget* parent) : QWidget(parent) {
    setObjectName("questions");
    (new QVBoxLayout(this))->setContentsMargins(0, 0, 0, 0);
    hide();
}

void GuessQuestions::present(const SetUp& setUp, const Experiment& experiment) {
    qDeleteAll(findChildren<QWidget*>(Qt::FindDirectChildrenOnly));
    std::optional<Choice> onLoss;
    for (const Choice& choice : setUp.choices) {
        if (!choice.question.empty() && setUp.experiment.data["path"] == experiment.data["path"]) {
            (choice.key == "data.label" ? onLabel_ : onLoss) = choice;
        }
    }
    for (const std::optional<Choice>& guess : {onLabel_, onLoss}) {
        if (guess) {
            addRow(*guess, experiment);
        }
    }
    setVisible(onLabel_ || onLoss);
}

void GuessQuestions::addRow(const Choice& guess, const Experiment& experiment) {
    const bool isOnLabel = guess.key == "data.label";
    const Place place = isOnLabel ? Place{"data", -1, "label"} : Place{"problem", -1, "loss"};
    auto* row = new QWidget;
    auto* line = new QHBoxLayout(row);
    line->setContentsMargins(0, 2, 0, 2);
    line->setSpacing(fontMetrics().height());
    auto* question = new QLabel(qt(guess.question));
    QFont bold = question->font();
    bold.setBold(true);
    question->setFont(bold);
    line->addWidget(question);
    for (const Candidate& candidate : guess.candidates) {
        const QString name = qt(candidate.text).simplified();
        const int widest = 12 * fontMetrics().height();
        auto* button =
            new QRadioButton(fontMetrics().elidedText(name, Qt::ElideMiddle, widest).replace("&", "&&"));
        button->setObjectName("answer " + name);
        button->setChecked(experiment.valueAt(place) == candidate.value);
        connect(button, &QRadioButton::clicked, this,
                [this, place, value = candidate.value] { emit answered(place, value); });
        line->addWidget(button);
    }
    if (isOnLabel) {
        line->addWidget(new QLabel(tr("or click another column's heading")));
    }
    line->addStretch();
    layout()->addWidget(row);
}

} // namespace crescendo::ui
