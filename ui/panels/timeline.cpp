#include "ui/panels/timeline.h"

#include "core/support/text.h"
#include "ui/common/commands.h"
#include "ui/common/theme.h"
#include "ui/model/subject.h"

#include <QActionGroup>
#include <QBoxLayout>
#include <QLabel>
#include <QMenu>
#include <QSettings>
#include <QSlider>
#include <QToolButton>

namespace crescendo::ui {
namespace {

constexpr int sliderSteps = 1000;
constexpr int stepsInBudget = 20;
constexpr int frameMilliseconds = 30;
constexpr int usualPace = 3;

/// The seconds in which the whole budget is played; 0 if new curves appear at once.
int pace() {
    return QSettings().value("pace", usualPace).toInt();
}

QString positionText(const Budget& budget, double share) {
    const auto text = [&](const QString& form, double limit, int decimals) {
        return form.arg(QString::number(share * limit, 'f', decimals), qt(formatRounded(limit, 7)));
    };
    if (budget.passes > 0) {
        return text(tr("pass %1 of %2"), budget.passes, budget.passes < 2 ? 2 : 1);
    }
    if (budget.iterations > 0) {
        return text(tr("iteration %1 of %2"), budget.iterations, 0);
    }
    return text(tr("second %1 of %2"), budget.seconds, 2);
}

} // namespace

Timeline::Timeline(Workbench& workbench, LiveFigure& figure, QWidget* parent)
    : QWidget(parent),
      workbench_(workbench),
      figure_(figure),
      play_(makeCommand(this, {"pause", tr("&Play"), "run", tr("F6"), tr("Play or pause the curves")},
                        [this] { togglePlaying(); })),
      step_(makeCommand(this,
                        {"step", tr("S&tep"), "step", tr("F7"), tr("Go on by a twentieth of the budget")},
                        [this] { step(); })),
      replay_(makeCommand(
          this, {"replay", tr("Repla&y"), "replay", tr("F9"), tr("Play the curves from their start")},
          [this] { moveTo(State::Playing, 0); })),
      slider_(new QSlider(Qt::Horizontal)),
      position_(new QLabel) {
    slider_->setObjectName("timeline");
    slider_->setAccessibleName(tr("Timeline"));
    slider_->setToolTip(tr("Drag to see the runs as they were part of the way"));
    slider_->setRange(0, sliderSteps);
    slider_->setSingleStep(sliderSteps / 100);
    slider_->setPageStep(sliderSteps / 10);
    slider_->setFocusPolicy(Qt::StrongFocus);
    position_->setObjectName("position");
    position_->setMinimumWidth(fontMetrics().horizontalAdvance(tr("pass 00.0 of 000")));

    auto* row = new QHBoxLayout(this);
    row->setContentsMargins({});
    for (QAction* action : {play_, step_, replay_}) {
        auto* button = new QToolButton;
        button->setDefaultAction(action);
        button->setAutoRaise(true);
        button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
        button->setMinimumWidth(4 * fontMetrics().height() + 4); // Play and Pause are as wide.
        row->addWidget(button);
    }
    row->addWidget(slider_, 1);
    row->addWidget(position_);

    timer_.setInterval(frameMilliseconds);
    connect(&timer_, &QTimer::timeout, this, &Timeline::advance);
    connect(slider_, &QSlider::valueChanged, this,
            [this](int value) { moveTo(State::Held, real(value) / sliderSteps); });
    connect(&workbench.runs, &RunController::stateChanged, this, &Timeline::showState);
    connect(&workbench.runs, &RunController::restarted, this,
            [this] { moveTo(State::Playing, pace() > 0 ? 0 : 1); });
    showState();
}

void Timeline::fillMenu(QMenu* menu) {
    menu->addActions({play_, step_, replay_});
    QMenu* paces = menu->addMenu(tr("Play &New Curves"));
    showOnlyFor(Subject::Runs, workbench_, play_, step_, replay_, paces->menuAction());
    auto* group = new QActionGroup(paces);
    for (const int seconds : {0, 1, usualPace, 10, 30}) {
        const QString text = seconds == 0 ? tr("At Once") : tr("Over %1 s").arg(seconds);
        QAction* action = makeCommand(paces, {QString("pace %1").arg(seconds), text},
                                      [seconds] { QSettings().setValue("pace", seconds); });
        action->setCheckable(true);
        action->setChecked(pace() == seconds);
        paces->addAction(group->addAction(action));
    }
}

/// The workers go on, so that there is something to show; only Pause holds them.
void Timeline::moveTo(State state, double share) {
    share_ = std::min(share, 1.0);
    state_ = share_ < 1 ? state : State::Following;
    if (state_ != State::Playing) {
        timer_.stop();
    } else if (!timer_.isActive()) {
        timer_.start();
        sinceAdvance_.start();
    }
    workbench_.runs.setPaused(false);
    figure_.setPlayhead(share_);
    showState();
}

bool Timeline::isMoving() const {
    return state_ == State::Playing ||
           (state_ == State::Following && workbench_.runs.isBusy() && !workbench_.runs.isPaused());
}

void Timeline::togglePlaying() {
    if (isMoving()) {
        moveTo(State::Held, shownShare());
        workbench_.runs.setPaused(true);
    } else if (state_ == State::Following && !workbench_.runs.isBusy()) {
        moveTo(State::Playing, 0);
    } else {
        moveTo(State::Playing, share_);
    }
}

void Timeline::step() {
    constexpr double roundOff = 1e-6;
    const double stepsDone = std::floor(shownShare() * stepsInBudget + roundOff);
    moveTo(State::Held, (std::fmod(stepsDone, stepsInBudget) + 1) / stepsInBudget);
}

void Timeline::advance() {
    const double seconds = pace() > 0 ? pace() : usualPace;
    const double wanted = share_ + real(sinceAdvance_.restart()) / 1000 / seconds;
    moveTo(State::Playing, std::min(wanted, computedShare()));
}

/// Of the run that has come furthest.
double Timeline::computedShare() const {
    if (!workbench_.runs.isBusy()) {
        return 1;
    }
    double share = 0;
    for (const CaseResults& one : workbench_.results().cases) {
        for (const Curve& curve : one.curves) {
            if (curve.result && !curve.result->repeats[0].trace.empty()) {
                share = std::max(share, workbench_.results().plan.budget.shareSpentAt(
                                            curve.result->repeats[0].trace.back()));
            }
        }
    }
    return std::min(share, 1.0);
}

void Timeline::showState() {
    if (const QString text = isMoving() ? tr("&Pause") : tr("&Play"); text != play_->text()) {
        play_->setText(text);
        play_->setIcon(icon(isMoving() ? "pause" : "run"));
    }
    const double share = shownShare();
    const QSignalBlocker quiet(slider_);
    if (!slider_->isSliderDown()) {
        slider_->setValue(static_cast<int>(std::lround(share * sliderSteps)));
    }
    position_->setText(positionText(workbench_.plan().budget, share));
}

} // namespace crescendo::ui
