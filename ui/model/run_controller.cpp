#include "ui/model/run_controller.h"

#include "core/analysis/comparison_table.h"
#include "core/experiment/experiment_file.h"
#include "core/results/restate.h"
#include "ui/model/edits.h"

namespace crescendo::ui {
namespace {

constexpr int tickMilliseconds = 28;
constexpr int logTickMilliseconds = 100;

void addIfOfSetting(const std::exception_ptr& failure, std::vector<SettingError>& faults) {
    try {
        if (failure) {
            std::rethrow_exception(failure);
        }
    } catch (const SettingError& error) {
        faults.push_back(error);
    } catch (const std::exception&) {
        return; // No field can show it.
    }
}

} // namespace

RunController::RunController(Document& document, const RunOptions& options, QObject* parent)
    : QObject(parent), document_(document), session_(options), shown_(document.plan()) {
    timer_.setTimerType(Qt::PreciseTimer);
    timer_.setInterval(tickMilliseconds);
    connect(&preparation_, &BackgroundJob::failed, this, [this](const QString& message) {
        endOpening();
        emit failed(message);
    });
    connect(&timer_, &QTimer::timeout, this, &RunController::tick);
    logTimer_.setInterval(logTickMilliseconds);
    connect(&logTimer_, &QTimer::timeout, this, &RunController::followLogs);
    connect(this, &RunController::resultsChanged, this, &RunController::adoptGroups, Qt::QueuedConnection);
    connect(&document_, &Document::changed, this, &RunController::followDocument);
}

bool RunController::isCurrent() const {
    if (viewed_) {
        return !viewed_->cases.empty();
    }
    return opening_.stage != Opening::Loading && session_.isLoaded();
}

std::vector<SettingError> RunController::faults() const {
    std::vector<SettingError> faults;
    addIfOfSetting(loadingFailure_, faults);
    for (const CaseResults& one : results().cases) {
        for (const Curve& curve : one.curves) {
            if (curve.result) {
                addIfOfSetting(curve.result->failure, faults);
            }
        }
    }
    return faults;
}

Activity RunController::activity() const {
    if (opening_.stage == Opening::Preparing) {
        return {opening_.shownAs, *opening_.preparedShare};
    }
    return session_.activity();
}

void RunController::show(const Plan& plan, bool run) {
    loadingFailure_ = nullptr;
    viewed_.reset();
    if (archive_ && opening_.stage != Opening::Loading) {
        viewed_ = restated(*archive_, plan);
    }
    if (viewed_) {
        session_.clear();
    } else {
        session_.show(plan, run);
    }
    shown_ = plan;
    if (!plan.experiment.isOfLogs() || viewed_) {
        logTimer_.stop();
    } else if (!logTimer_.isActive()) {
        logTimer_.start();
    }
    updateState();
    emit resultsChanged();
    emit stateChanged();
}

void RunController::updateState() {
    if (!session_.busy() && !isOpening()) {
        state_ = State::Idle;
        session_.scheduler().setPaused(false);
        timer_.stop();
    } else if (state_ == State::Idle) {
        state_ = State::Working;
        timer_.start();
    }
}

RunController::Opening RunController::endOpening() {
    preparation_.cancel();
    return std::exchange(opening_, {});
}

void RunController::prepare(std::function<std::function<void()>(const Monitor&)> work, Refuse refuse,
                            Activity::Stage shownAs) {
    if (const Opening abandoned = endOpening(); abandoned.stage == Opening::Loading) {
        show(document_.plan(), abandoned.interruptsRuns);
    }
    opening_.stage = Opening::Preparing;
    opening_.shownAs = shownAs;
    preparation_.start([this, work = std::move(work), refuse = std::move(refuse),
                        share = opening_.preparedShare](const std::stop_token& stop) {
        std::function<void()> next;
        try {
            next = work({stop, [&](double done) { *share = done; }});
        } catch (const InputError&) {
            next = [this, refuse, error = std::current_exception()] {
                show(document_.plan(), false);
                refuse(error);
            };
        }
        return [this, next] {
            endOpening();
            next();
        };
    });
    updateState();
    emit stateChanged();
}

void RunController::retry() {
    tick(); // A failure that has not been taken in would pass for a run under way.
    if (opening_.stage == Opening::Refused) {
        const Opening refused = endOpening();
        open(refused.experiment, refused.adopt, refused.refuse);
    } else if (!viewed_ && opening_.stage != Opening::Loading) {
        show(document_.plan(), true);
    }
}

void RunController::followDocument() {
    endOpening();
    // After Stop, a change of looks must not set the runs going again.
    show(document_.plan(), autoRun_ && (isBusy() || needsNewWork(shown_, document_.plan())));
}

void RunController::open(const Experiment& experiment, std::function<void()> adopt, Refuse refuse) {
    const Plan plan = planOf(experiment);
    const Opening earlier = endOpening();
    const bool interruptsRuns = earlier.stage == Opening::Loading ? earlier.interruptsRuns : session_.busy();
    opening_ = {Opening::Loading, experiment, std::move(adopt), std::move(refuse), interruptsRuns};
    show(plan, true);
    restart();
}

void RunController::view(std::shared_ptr<const Results> archive, bool replacesDocument) {
    archive_ = std::move(archive);
    if (replacesDocument) {
        document_.reset(archive_->plan.experiment, {});
    } else if (viewed_) {
        show(document_.plan(), false);
    }
}

/// Through open(), so that the results stay on show if the data are not at hand.
void RunController::recomputeViewed() {
    const ExperimentFile saved{.checksums = archive_->checksums()};
    const auto warn = [this, saved] {
        for (const std::string& warning : saved.changesIn(results().checksums())) {
            emit failed(QString::fromStdString(warning));
        }
    };
    open(document_.experiment(), warn,
         [this](const std::exception_ptr& error) { emit failed(QString::fromStdString(messageOf(error))); });
}

void RunController::restart() {
    setPaused(false);
    emit restarted();
}

void RunController::run() {
    if (viewed_) {
        recomputeViewed();
        return;
    }
    if (isBusy()) {
        setPaused(false);
        retry();
        return;
    }
    if (session_.isLoaded() && std::ranges::all_of(results().cases, &CaseResults::hasNothingLeftToRun)) {
        session_.forgetRuns();
    }
    show(document_.plan(), true);
    restart();
}

void RunController::setPaused(bool paused) {
    if (isBusy()) {
        state_ = paused ? State::Paused : State::Working;
        session_.scheduler().setPaused(paused);
        emit stateChanged();
    }
}

void RunController::stop() {
    session_.stop();
    if (endOpening().stage == Opening::Loading) {
        show(document_.plan(), false);
    }
    tick();
    emit resultsChanged();
}

void RunController::continueFor(double passes) {
    document_.tryEdit(tr("Continue"), withMorePasses(document_.experiment(), results(), passes));
    show(document_.plan(), true); // It runs even if edits do not.
    restart();
}

void RunController::setAutoRun(bool on) {
    if (!std::exchange(autoRun_, on) && on && session_.isLoaded() && !isOpening()) {
        show(document_.plan(), true);
    }
}

void RunController::handleFailure(const std::exception_ptr& failure) {
    if (opening_.stage == Opening::Loading) {
        opening_.stage = Opening::Refused;
        const Refuse refuse = opening_.refuse;
        show(document_.plan(), opening_.interruptsRuns);
        refuse(failure);
        return;
    }
    loadingFailure_ = failure;
    emit failed(QString::fromStdString(messageOf(failure)));
    emit resultsChanged();
}

/// It polls, because network file systems do not announce what other machines write. Large logs are looked at
/// less often.
void RunController::followLogs() {
    constexpr double leastPause = 1;
    constexpr double pauseOverWork = 4;
    if (isBusy()) {
        return;
    }
    if (!session_.isFollowingLogs()) {
        if (sinceLook_.seconds() >= pauseOfLooks_) {
            sinceLook_ = {};
            session_.followLogs();
        }
        return;
    }
    pauseOfLooks_ = std::max(leastPause, pauseOverWork * sinceLook_.seconds());
    try {
        if (session_.poll()) {
            lastFailureOfLook_.clear();
            emit resultsChanged();
            emit stateChanged();
        }
    } catch (const std::exception& error) {
        if (std::exchange(lastFailureOfLook_, error.what()) != error.what()) {
            emit failed(
                tr("The logs can no longer be followed, so the last results stay: %1").arg(error.what()));
        }
    }
}

void RunController::adoptGroups() {
    const Experiment& grouped = results().plan.experiment;
    if (grouped.isOfLogs() && isCurrent() && !viewed_ && !isOpening() && grouped != document_.experiment()) {
        document_.amend(grouped);
    }
}

void RunController::tick() {
    bool hasChanged = false;
    try {
        hasChanged = session_.poll();
    } catch (...) {
        handleFailure(std::current_exception());
    }
    if (opening_.stage == Opening::Loading && session_.isLoaded()) {
        archive_.reset();
        endOpening().adopt();
    }
    updateState();
    if (const std::shared_ptr<Store>& store = session_.options().store; store && !isBusy()) {
        if (const std::string failure = store->takeFailure(); !failure.empty()) {
            emit failed(QString::fromStdString(failure));
        }
    }
    if (hasChanged || !isBusy()) {
        emit resultsChanged();
    }
    emit stateChanged();
}

} // namespace crescendo::ui
