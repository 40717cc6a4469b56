#include "core/run/run_task.h"

#include "core/results/sample_file.h"
#include "core/support/random.h"

namespace crescendo {

namespace {

double bytesOf(const JobChannel& channel, const RunTask::Assignment& assignment) {
    const double ownData = channel.job().redraws(assignment.repeat) ? channel.context().redraws().bytes() : 0;
    return ownData + Recorder::bytesFor(channel.context().problem()) +
           assignment.plan->bytesPerColumn * real(std::max<std::size_t>(assignment.steps.size(), 1));
}

} // namespace

RunTask::RunTask(std::shared_ptr<JobChannel> channel, Assignment assignment)
    : Task(Priority::Run, bytesOf(*channel, assignment), channel->stopToken()),
      channel_(std::move(channel)),
      assignment_(std::move(assignment)) {}

std::vector<std::string> RunTask::keys() const {
    return runKeys(channel_->job(), assignment_.candidate, assignment_.repeat, assignment_.steps);
}

bool RunTask::keepsWeights() const {
    const RunOptions& options = channel_->context().options();
    return options.keepsWeights || (options.keepsFirstWeights && assignment_.repeat == 0);
}

bool RunTask::reuseStored() {
    const CaseContext& context = channel_->context();
    if (!context.stored().isActive() || !channel_->job().reusesStored ||
        !context.options().sampleFolder.empty()) {
        return false;
    }
    std::vector<RunResult> runs;
    for (const std::string& key : keys()) {
        std::optional<RunResult> run = context.stored().run(key);
        if (!run || (keepsWeights() && run->weights.empty() && !redraws())) {
            return false;
        }
        runs.push_back(std::move(*run));
    }
    for (std::size_t c = 0; c < runs.size(); ++c) {
        post({assignment_.firstCurve + c, assignment_.repeat, std::move(runs[c])});
    }
    return true;
}

void RunTask::post(JobChannel::Piece piece) const {
    if (!keepsWeights()) {
        piece.run.weights = Vector();
    }
    channel_->post(std::move(piece));
}

void RunTask::keepInStore() const {
    const std::vector<std::string> names = keys();
    for (std::size_t c = 0; c < toStore_.size(); ++c) {
        channel_->context().stored().keep(names[c], toStore_[c]);
    }
}

/// A tuned step carries over as a number; formulas and automatic steps follow the new data.
void RunTask::redraw() {
    const Job& job = channel_->job();
    draw_ = channel_->context().redraws().forRepeat(assignment_.repeat, job.measures.needsOptimum(), stop());
    assignment_.plan = std::make_shared<MethodPlan>(channel_->plan(*draw_.problem, assignment_.candidate));
    assignment_.optimum = draw_.optimum;
}

void RunTask::begin() {
    CaseContext& context = channel_->context();
    const Job& job = channel_->job();
    if (redraws()) {
        redraw();
    } else if (!context.options().sampleFolder.empty()) {
        samples_ = std::make_shared<SampleFile>(context.options().sampleFolder);
    }
    toStore_.resize(context.stored().isActive() ? curves() : 0);
    // With its weights a stored run also serves the window, which always wants them.
    const bool storesWeights = !toStore_.empty() && context.problem().dimension() <= 100'000;
    runner_.emplace(
        draw_.problem ? *draw_.problem : context.problem(), *assignment_.plan,
        Runner::Setup{.context = {.seed = deriveSeed(job.seed, Stream::Repeat, assignment_.repeat),
                                  .steps = assignment_.steps,
                                  .stop = stop(),
                                  .log = samples_.get()},
                      .budget = job.budget,
                      .measures = job.measures.ofRepeat(assignment_.repeat),
                      .optimum = assignment_.optimum,
                      .ceiling =
                          [this, &context] {
                              return redraws() ? divergenceCeiling(*draw_.problem, stop())
                                               : context.ceiling(stop());
                          },
                      .keepsWeights = !draw_.problem && (keepsWeights() || storesWeights)});
}

/// Tells whether the run is finished.
bool RunTask::takeTurn(const Turn& turn) {
    Runner& runner = *runner_;
    do {
        runner.advance();
    } while (!runner.finished() && !turn.isOver());
    if (runner.flushIsCheap()) {
        runner.flush();
    }
    return runner.finished();
}

std::vector<JobChannel::Piece> RunTask::takePieces() {
    std::vector<JobChannel::Piece> pieces;
    for (std::size_t c = 0; c < runner_->columns(); ++c) {
        if (std::optional<RunResult> run = runner_->take(c)) {
            if (draw_.optimum) {
                run->fillGaps(*draw_.optimum);
            }
            if (!toStore_.empty()) {
                toStore_[c].append(*run);
            }
            run->samples = samples_;
            pieces.push_back({assignment_.firstCurve + c, assignment_.repeat, std::move(*run)});
        }
    }
    return pieces;
}

bool RunTask::work(const Turn& turn) {
    if (!runner_) {
        if (reuseStored()) {
            return true;
        }
        begin();
    }
    const bool finished = takeTurn(turn);
    std::vector<JobChannel::Piece> pieces = takePieces();
    if (finished) {
        keepInStore();
    }
    for (JobChannel::Piece& piece : pieces) {
        post(std::move(piece));
    }
    return finished;
}

} // namespace crescendo
