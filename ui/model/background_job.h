#pragma once

#include <QObject>
#include <QTimer>

#include <atomic>
#include <functional>
#include <list>
#include <thread>

namespace crescendo::ui {

/// Does one piece of work at a time on a thread of its own, and reports on the owner's thread.
class BackgroundJob : public QObject {
    Q_OBJECT

public:
    /// Runs on the other thread, and gives what is then to be done on this one.
    using Work = std::function<std::function<void()>(const std::stop_token&)>;

    explicit BackgroundJob(QObject* parent = nullptr);

    /// Cancels any earlier work, which then reports nothing.
    void start(Work work);
    /// Starts it once any earlier work has reported.
    void enqueue(Work work);
    /// Also drops what is waiting.
    void cancel();
    bool isRunning() const { return running_; }

signals:
    void runningChanged(bool running);
    void failed(const QString& message);

private:
    struct Thread {
        std::atomic<bool> finished = false;
        std::function<void()> completion;
        std::jthread thread; ///< Last, so that it is joined before the rest goes.
    };

    void poll();
    void setRunning(bool running);

    std::list<Thread> threads_;
    std::list<Work> waiting_;
    QTimer timer_;
    bool running_ = false;
};

} // namespace crescendo::ui
