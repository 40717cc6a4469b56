// Frames per second and stalls of the event loop, in a real window whose workers are all busy; and how
// long Stop takes. With a file as its argument, it opens that instead of its own experiment. With a folder of
// logs, it pans them.
#include "core/support/files.h"
#include "core/support/stopwatch.h"
#include "ui/plots/plot_view.h"
#include "ui/window/main_window.h"

#include <QApplication>
#include <QTemporaryDir>

#include <iostream>

namespace {

using namespace crescendo;

/// 20 runs with 5 repeats each, and four plots.
std::string experimentText() {
    std::string text =
        "repeats = 5\n[data]\ngenerator = 'two-gaussians'\nrows = 20000\nfeatures = 20\ntest_fraction = 0.2\n"
        "[budget]\npasses = 400\n";
    for (const char* method : {"sgd", "saga", "sag", "svrg"}) {
        text += std::string("[[run]]\nmethod = '") + method +
                "'\nside_by_side = false\nstep = [1e-5, 3e-5, 1e-4, 3e-4, 1e-3]\n";
    }
    for (const char* quantity : {"gap", "test_loss", "gradient_norm", "test_error"}) {
        text += std::string("[[plot]]\ny = '") + quantity + "'\n";
    }
    return text;
}

class PaintCounter final : public QObject {
public:
    bool eventFilter(QObject* /*watched*/, QEvent* event) override {
        count += event->type() == QEvent::Paint ? 1 : 0;
        return false;
    }
    int count = 0;
};

/// Runs the event loop until the condition holds, and returns the longest time that it was held up.
double longestStallUntil(const std::function<bool()>& done) {
    QEventLoop loop;
    QTimer pulse;
    Stopwatch sincePulse;
    double longest = 0;
    pulse.setTimerType(Qt::PreciseTimer);
    QObject::connect(&pulse, &QTimer::timeout, &loop, [&] {
        longest = std::max(longest, std::exchange(sincePulse, {}).seconds());
        if (done()) {
            loop.quit();
        }
    });
    pulse.start(1);
    loop.exec();
    return longest;
}

/// With every value drawn, from the whole curves down to a tenth of them.
void measurePanning(ui::MainWindow& window, PaintCounter& frames) {
    constexpr double seconds = 3;
    window.workbench().document.set({"plot", 0, "average"}, false);
    const Stopwatch settling;
    longestStallUntil([&] { return settling.seconds() > 1; });
    const ui::Panel whole = window.figure().figure().panels.at(0);
    frames.count = 0;
    const Stopwatch panning;
    const double stall = longestStallUntil([&] {
        const double share = panning.seconds() / seconds;
        window.figure().zoom(whole, Value::List{whole.x.fromUnit(0.9 * share), whole.x.high}, {});
        return share > 1;
    });
    std::cout << "panning: " << frames.count / seconds << " frames/s, longest stall " << 1000 * stall
              << " ms\n";
}

} // namespace

int main(int argc, char** argv) {
    const QTemporaryDir home;
    qputenv("XDG_CONFIG_HOME", home.path().toUtf8());
    qputenv("XDG_CACHE_HOME", home.path().toUtf8());
    qputenv("XDG_DATA_HOME", home.path().toUtf8());
    const QApplication application(argc, argv);
    ui::prepareApplication();
    const QString path = QApplication::arguments().value(1, home.filePath("benchmark.toml"));
    writeAtomically(home.filePath("benchmark.toml").toStdString(), experimentText());

    const Stopwatch sinceStart;
    ui::MainWindow window(path);
    window.resize(1920, 1080);
    window.show();
    ui::RunController& runs = window.workbench().runs;
    longestStallUntil([&] { return runs.isCurrent(); });
    std::cout << "data read after " << sinceStart.seconds() << " s\n";
    longestStallUntil([&] {
        const std::vector<ui::Panel>& panels = window.figure().figure().panels;
        return !panels.empty() && std::ranges::any_of(panels[0].lines, [](const ui::Line& line) {
            return line.points.size() > 1;
        });
    });
    std::cout << "first curves after " << sinceStart.seconds() << " s\n";

    PaintCounter frames;
    window.findChild<ui::PlotView*>()->installEventFilter(&frames);
    if (window.workbench().experiment().isOfLogs()) {
        measurePanning(window, frames);
        return 0;
    }
    const Stopwatch live;
    const double stall =
        longestStallUntil([&] { return runs.session().activity().share > 0.95 || !runs.isBusy(); });
    std::cout << "live for " << live.seconds() << " s: " << frames.count / live.seconds()
              << " frames/s, longest stall " << 1000 * stall << " ms\n";

    const Stopwatch stopping;
    runs.stop();
    const double answer = stopping.seconds();
    const double restStall = longestStallUntil([&] { return stopping.seconds() > 1; });
    std::cout << "stop answered in " << 1000 * answer << " ms; longest stall while settling "
              << 1000 * restStall << " ms\n";
    return 0;
}
