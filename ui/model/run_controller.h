#pragma once

#include "core/run/session.h"
#include "core/support/monitor.h"
#include "ui/model/background_job.h"
#include "ui/model/document.h"

#include <QElapsedTimer>
#include <QTimer>

namespace crescendo::ui {

/// Keeps a session in step with the document, and drains its news on a timer.
class RunController : public QObject {
    Q_OBJECT

public:
    RunController(Document& document, const RunOptions& options, QObject* parent = nullptr);

    const Results& results() const { return viewed_ ? *viewed_ : session_.results(); }
    const Session& session() const { return session_; }
    bool isBusy() const { return busy_; }
    bool isPaused() const { return paused_; }
    bool isOpening() const { return opening_ || preparation_.isRunning(); }
    Activity activity() const;

    /// Whether the results are of the document's own runs, which they are not while data load.
    bool isCurrent() const { return viewed_ ? !viewed_->cases.empty() : !opening_ && session_.isLoaded(); }

    /// Whether the results on show were read from a folder.
    bool isViewing() const { return viewed_.has_value(); }

    /// What view() was given, until something else is opened.
    const std::shared_ptr<const Results>& archive() const { return archive_; }

    /// What is wrong with the settings that only showed with the data.
    std::vector<SettingError> faults() const;

    /// Does what must come before open() on another thread, as a part of opening that can be watched and
    /// stopped.
    /// `work` gives what is then to be done on this thread; `refuse` gets what it throws.
    void prepare(std::function<std::function<void()>(const Monitor&)> work,
                 std::function<void(std::exception_ptr)> refuse);

    /// Loads an experiment's data first, and calls `adopt` only if that succeeds, so that a bad file leaves
    /// everything as it was. Otherwise `refuse` gets the error.
    void open(const Experiment& experiment, std::function<void()> adopt,
              std::function<void(std::exception_ptr)> refuse);

    /// Shows results that were read from a folder, whenever the document asks for nothing that they lack. If
    /// `replacesDocument`, their experiment becomes the document's.
    void view(std::shared_ptr<const Results> archive, bool replacesDocument);

    /// Runs what has no results, or everything again if nothing is missing.
    void run();

    /// As run(), but computes even what is stored, so that it can be watched.
    void runAfresh();
    /// Tries again what has failed, or whose script or table has changed.
    void retry();
    void setPaused(bool paused);
    void stepOnce();
    void stop();
    void continueFor(double passes);

    bool autoRuns() const { return autoRun_; }
    void setAutoRun(bool on);

    /// The least time that runs take from start to end, so that they can be watched.
    void setPace(double seconds);
    double pace() const { return pace_; }

signals:
    void resultsChanged();
    void stateChanged();

    /// The runs start again.
    void restarted();
    void failed(const QString& message);

private:
    struct Opening {
        Experiment experiment;
        std::function<void()> adopt;
        std::function<void(std::exception_ptr)> refuse;
        bool interruptsRuns = false; ///< Then the document's runs go on if it comes to nothing.
    };

    void followDocument();
    void show(const Plan& plan, bool run);
    void noteBusy();
    void restartPace(double share);
    void tick();
    void handleFailure(const std::exception_ptr& failure);
    bool isComplete() const;
    void recomputeViewed();

    Document& document_;
    Session session_;
    Plan shown_;
    std::shared_ptr<const Results> archive_;
    std::optional<Results> viewed_;
    BackgroundJob preparation_;
    std::shared_ptr<std::atomic<double>> prepared_;
    std::optional<Opening> opening_;
    std::optional<Opening> refusedOpening_; ///< Until anything else is asked for.
    std::optional<SettingError> loadingFault_;
    QTimer timer_;
    QElapsedTimer sinceTick_;
    double pace_ = 0;
    double horizon_ = infinity;
    bool autoRun_ = true;
    bool busy_ = false;
    bool paused_ = false;
};

} // namespace crescendo::ui
