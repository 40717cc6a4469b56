#include "ui/model/run_controller.h"

#include "core/analysis/comparison_table.h"
#include "core/experiment/experiment_file.h"
#include "core/results/restate.h"
#include "ui/model/edits.h"

namespace crescendo::ui {
namespace {

std::optional<SettingError> asSettingError(const std::exception_ptr& failure) {
    try {
        std::rethrow_exception(failure);
    } catch (const SettingError& error) {
        return error;
    } catch (const std::exception&) {
        return std::nullopt;
    }
}

} // namespace

RunController::RunController(Document& document, const RunOptions& options, QObject* parent)
    : QObject(parent), document_(document), session_(options), shown_(document.plan()) {
    timer_.setTimerType(Qt::PreciseTimer);
    timer_.setInterval(28);
    connect(&preparation_, &BackgroundJob::failed, this, &RunController::failed);
    connect(&timer_, &QTimer::timeout, this, &RunController::tick);
    connect(&document_, &Document::changed, this, &RunController::followDocument);
}

std::vector<SettingError> RunController::faults() const {
    std::vector<SettingError> faults;
    if (loadingFault_) {
        faults.push_back(*loadingFault_);
    }
    for (const CaseResults& one : results().cases) {
        for (const Curve& curve : one.curves) {
            if (const auto fault = curve.result && curve.result->failure
                                       ? asSettingError(curve.result->failure)
                                       : std::nullopt) {
                faults.push_back(*fault);
            }
        }
    }
    return faults;
}

void RunController::show(const Plan& plan, bool run) {
    loadingFault_.reset();
    viewed_ = archive_ && !opening_ ? restated(*archive_, plan) : std::nullopt;
    if (viewed_) {
        session_.clear();
    } else {
        session_.show(plan, run);
    }
    shown_ = plan;
    busy_ = session_.busy() || isOpening();
    emit resultsChanged();
    noteBusy();
}

void RunController::noteBusy() {
    busy_ = session_.busy() || isOpening();
    if (!timer_.isActive()) {
        timer_.start();
        sinceTick_.start();
    }
    emit stateChanged();
}

Activity RunController::activity() const {
    return preparation_.isRunning() ? Activity{Activity::Stage::Loading, *prepared_} : session_.activity();
}

void RunController::prepare(std::function<std::function<void()>(const Monitor&)> work,
                            std::function<void(std::exception_ptr)> refuse) {
    if (const std::optional<Opening> abandoned = std::exchange(opening_, std::nullopt)) {
        show(document_.plan(), abandoned->interruptsRuns);
    }
    prepared_ = std::make_shared<std::atomic<double>>(0);
    preparation_.start([this, work = std::move(work), refuse = std::move(refuse),
                        share = prepared_](const std::stop_token& stop) -> std::function<void()> {
        try {
            return work({stop, [&](double done) { *share = done; }});
        } catch (const InputError&) {
            return [this, refuse, error = std::current_exception()] {
                show(document_.plan(), false);
                refuse(error);
            };
        }
    });
    noteBusy();
}

void RunController::retry() {
    tick(); // A failure that has not been taken in would pass for a run under way.
    if (const std::optional<Opening> refused = refusedOpening_) {
        open(refused->experiment, refused->adopt, refused->refuse);
    } else if (!viewed_ && !opening_) {
        show(document_.plan(), true);
    }
}

void RunController::followDocument() {
    refusedOpening_.reset();
    preparation_.cancel();
    opening_.reset();
    // After Stop, a change of looks must not set the runs going again.
    show(document_.plan(), autoRun_ && (busy_ || needsNewWork(shown_, document_.plan())));
}

void RunController::open(const Experiment& experiment, std::function<void()> adopt,
                         std::function<void(std::exception_ptr)> refuse) {
    preparation_.cancel();
    refusedOpening_.reset();
    const bool interruptsRuns = opening_ ? opening_->interruptsRuns : session_.busy();
    opening_ = {experiment, std::move(adopt), std::move(refuse), interruptsRuns};
    restartPace(0);
    show(planOf(experiment), true);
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

void RunController::restartPace(double share) {
    horizon_ = pace_ > 0 ? std::max(share, 1e-12) : infinity;
    paused_ = false;
    session_.scheduler().setPaused(false);
    session_.scheduler().setHorizon(horizon_);
    if (share < 1) {
        emit restarted();
    }
}

bool RunController::isComplete() const {
    return session_.isLoaded() && std::ranges::all_of(results().cases, [](const CaseResults& one) {
               return std::ranges::all_of(one.curves, [](const Curve& curve) {
                   return curve.result && (curve.result->complete() || curve.result->failure);
               });
           });
}

void RunController::runAfresh() {
    session_.bypassStoreOnce();
    run();
}

void RunController::run() {
    if (viewed_) {
        recomputeViewed();
    } else if (busy_) {
        setPaused(false);
    } else {
        if (isComplete()) {
            session_.forgetRuns();
            session_.bypassStoreOnce();
        }
        restartPace(0);
    }
    if (!opening_) {
        show(document_.plan(), true);
    }
}

void RunController::setPaused(bool paused) {
    paused_ = paused && busy_;
    session_.scheduler().setPaused(paused_);
    session_.scheduler().setHorizon(paused_ ? 0 : horizon_);
    emit stateChanged();
}

void RunController::stepOnce() {
    if (!busy_) {
        if (isComplete()) {
            session_.forgetRuns();
        }
        session_.bypassStoreOnce();
        restartPace(0);
        session_.scheduler().setHorizon(0);
        show(document_.plan(), true);
    }
    // Held by the horizon and not by a pause, so that any tuning can finish first.
    paused_ = busy_;
    session_.scheduler().setHorizon(0);
    session_.scheduler().setPaused(false);
    session_.scheduler().allowOneIteration();
    emit stateChanged();
}

void RunController::stop() {
    preparation_.cancel();
    session_.stop();
    if (opening_) {
        opening_.reset();
        show(document_.plan(), false);
    }
    tick();
    emit resultsChanged();
}

void RunController::continueFor(double passes) {
    const Experiment longer = withMorePasses(document_.experiment(), results(), passes);
    restartPace(0);
    document_.tryEdit(tr("Continue"), longer);
    if (!busy_) {
        show(document_.plan(), true); // It runs even if edits do not.
    }
}

void RunController::setAutoRun(bool on) {
    if (!std::exchange(autoRun_, on) && on && session_.isLoaded() && !opening_) {
        show(document_.plan(), true);
    }
}

void RunController::setPace(double seconds) {
    pace_ = seconds;
}

void RunController::handleFailure(const std::exception_ptr& failure) {
    if (const std::optional<Opening> opening = std::exchange(opening_, std::nullopt)) {
        show(document_.plan(), opening->interruptsRuns);
        refusedOpening_ = opening;
        opening->refuse(failure);
        return;
    }
    loadingFault_ = asSettingError(failure);
    emit failed(QString::fromStdString(messageOf(failure)));
    emit resultsChanged();
}

void RunController::tick() {
    const double elapsed = real(sinceTick_.restart()) / 1000;
    bool news = false;
    try {
        news = session_.poll();
    } catch (...) {
        handleFailure(std::current_exception());
    }
    if (opening_ && session_.isLoaded()) {
        archive_.reset();
        std::exchange(opening_, std::nullopt).value().adopt();
    }
    busy_ = session_.busy() || isOpening();
    if (!busy_) {
        timer_.stop();
        restartPace(infinity);
        if (const std::string failure =
                session_.options().store ? session_.options().store->takeFailure() : "";
            !failure.empty()) {
            emit failed(QString::fromStdString(failure));
        }
    } else if (!paused_ && !session_.loadingProgress() && horizon_ < infinity) {
        horizon_ = pace_ > 0 && horizon_ < 1 ? horizon_ + elapsed / pace_ : infinity;
        session_.scheduler().setHorizon(horizon_);
    }
    if (news || !busy_) {
        emit resultsChanged();
    }
    emit stateChanged();
}

} // namespace crescendo::ui
