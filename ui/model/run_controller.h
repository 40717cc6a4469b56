#pragma once

#include "core/run/session.h"
#include "core/support/monitor.h"
#include "core/support/stopwatch.h"
#include "ui/model/background_job.h"
#include "ui/model/document.h"

#include <QTimer>

namespace crescendo::ui {

/// Keeps a session in step with the document, and takes in its results on a timer.
class RunController : public QObject {
    Q_OBJECT

public:
    using Refuse = std::function<void(std::exception_ptr)>;

    RunController(Document& document, const RunOptions& options, QObject* parent = nullptr);

    const Results& results() const { return viewed_ ? *viewed_ : session_.results(); }
    const Session& session() const { return session_; }
    bool isBusy() const { return state_ != State::Idle; }
    bool isPaused() const { return state_ == State::Paused; }
    bool isOpening() const {
        return opening_.stage == Opening::Preparing || opening_.stage == Opening::Loading;
    }
    Activity activity() const;
    /// Whether the results are of the document's own runs, which they are not while data load.
    bool isCurrent() const;
    /// Whether the results on show were read from a folder.
    bool isViewing() const { return viewed_.has_value(); }
    /// What view() was given, until something else is opened.
    const std::shared_ptr<const Results>& archive() const { return archive_; }
    /// What is wrong with the settings that only showed with the data.
    std::vector<SettingError> faults() const;

    /// Does what must come before open() on another thread, where it can be watched and stopped. `work` gives
    /// what is then to be done on this thread; `refuse` gets what it throws.
    void prepare(std::function<std::function<void()>(const Monitor&)> work, Refuse refuse,
                 Activity::Stage shownAs = Activity::Stage::Loading);
    /// Loads an experiment's data first, and calls `adopt` only if that succeeds, so that a bad file leaves
    /// everything as it was. Otherwise `refuse` gets the error.
    void open(const Experiment& experiment, std::function<void()> adopt, Refuse refuse);
    /// Shows results that were read from a folder, whenever the document asks for nothing that they lack. If
    /// `replacesDocument`, their experiment becomes the document's.
    void view(std::shared_ptr<const Results> archive, bool replacesDocument);

    /// Runs what has no results, or everything again if nothing is missing.
    void run();
    /// Tries again what has failed, or whose script or table has changed.
    void retry();
    void setPaused(bool paused);
    void stop();
    void continueFor(double passes);
    bool autoRuns() const { return autoRun_; }
    void setAutoRun(bool on);

signals:
    void resultsChanged();
    void stateChanged();
    /// All runs start from the beginning.
    void restarted();
    void failed(const QString& message);

private:
    enum class State : std::uint8_t { Idle, Working, Paused };

    /// None → Preparing → Loading → None or Refused. An edit or Stop goes back to None from any stage.
    struct Opening {
        enum Stage : std::uint8_t { None, Preparing, Loading, Refused };

        Stage stage = None;
        Experiment experiment;
        std::function<void()> adopt;
        Refuse refuse;
        bool interruptsRuns = false; ///< Then the document's runs go on if it comes to nothing.
        Activity::Stage shownAs = Activity::Stage::Loading;
        std::shared_ptr<std::atomic<double>> preparedShare = std::make_shared<std::atomic<double>>(0);
    };

    void followDocument();
    void show(const Plan& plan, bool run);
    Opening endOpening();
    void restart();
    void updateState();
    void tick();
    void followLogs();
    void adoptGroups();
    void handleFailure(const std::exception_ptr& failure);
    void recomputeViewed();

    Document& document_;
    Session session_;
    State state_ = State::Idle;
    Plan shown_;
    Opening opening_;
    BackgroundJob preparation_;
    std::shared_ptr<const Results> archive_;
    std::optional<Results> viewed_; ///< The archive, as the document's experiment shows it.
    std::exception_ptr loadingFailure_;
    QTimer timer_;
    QTimer logTimer_;
    Stopwatch sinceLook_;     ///< At the logs,
    double pauseOfLooks_ = 0; ///< and the seconds until the next one.
    std::string lastFailureOfLook_;
    bool autoRun_ = true;
};

} // namespace crescendo::ui
