#include "core/run/session.h"

#include "core/support/parallel.h"

namespace crescendo {

Session::Session(RunOptions options)
    : options_(std::move(options)), scheduler_(options_.threads, options_.live) {
    setThreadLimit(options_.threads);
}

Session::~Session() = default;

void Session::show(const Plan& plan, bool run) {
    wanted_ = plan;
    const bool afresh = std::exchange(bypassesStore_, false);
    Start start = Start::No;
    if (run) {
        start = afresh ? Start::Afresh : Start::Reusing;
    }
    std::vector<LoadedCase> known;
    std::ranges::transform(cases_, std::back_inserter(known), &CaseJobs::loaded);
    if (logs_) {
        known.push_back(*logs_);
    }
    // Only a request to run looks at the disk, so that a change of looks keeps what is on show.
    loaded_ = std::ranges::equal(known, plan.cases, [&](const LoadedCase& loaded, const CaseSpec& spec) {
        return start == Start::No ? loaded.spec == spec : loaded.isCurrentFor(spec);
    });
    if (loaded_) {
        loading_.reset();
        showLoaded(start);
        return;
    }
    following_.reset();
    if (loading_ && loading_->specs() == plan.cases) {
        startWhenLoaded_ = std::max(startWhenLoaded_, start);
    } else {
        loading_ = std::make_unique<Loading>(scheduler_, plan, std::move(known));
        startWhenLoaded_ = start;
    }
    for (const auto& jobs : cases_) {
        jobs->markStale();
    }
    publish();
}

void Session::showLoaded(Start start) {
    results_.plan = wanted_;
    const ShardWork shard(wanted_, options_.shard);
    for (std::size_t c = 0; c < cases_.size(); ++c) {
        cases_[c]->show(wanted_, {shard, c, start != Start::No, start != Start::Afresh});
    }
    publish();
}

void Session::forgetRuns() {
    bypassesStore_ = true;
    for (const auto& jobs : cases_) {
        jobs->clear();
    }
    publish();
}

void Session::clear() {
    loading_.reset();
    following_.reset();
    cases_.clear();
    logs_.reset();
    loaded_ = false;
    results_ = {};
}

void Session::adopt(const std::vector<LoadedCase>& cases) {
    std::vector<std::unique_ptr<CaseJobs>> adopted;
    logs_ = cases.at(0).logs ? std::optional(cases[0]) : std::nullopt;
    for (const LoadedCase& loaded : logs_ ? std::span<const LoadedCase>() : cases) {
        const auto same = std::ranges::find_if(
            cases_, [&](const auto& jobs) { return jobs && jobs->loaded().problem == loaded.problem; });
        adopted.push_back(same != cases_.end() ? std::move(*same)
                                               : std::make_unique<CaseJobs>(loaded, scheduler_, options_));
    }
    cases_ = std::move(adopted);
    loaded_ = true;
    showLoaded(startWhenLoaded_);
}

void Session::followLogs() {
    if (logs_ && loaded_ && !following_) {
        following_ = std::make_unique<Loading>(scheduler_, wanted_, std::vector{*logs_});
    }
}

bool Session::takeInLogs() {
    if (!following_ || !following_->finished()) {
        return false;
    }
    const std::unique_ptr<Loading> done = std::move(following_);
    const LoadedCase& latest = done->result().at(0);
    const bool haveChanged = latest.logs != logs_.value().logs;
    logs_ = latest;
    return haveChanged;
}

bool Session::poll() {
    bool hasChanged = takeInLogs();
    if (loading_ && loading_->finished()) {
        const std::unique_ptr<Loading> done = std::move(loading_);
        adopt(done->result());
        hasChanged = true;
    }
    try {
        for (const auto& jobs : cases_) {
            hasChanged = jobs->collect() || hasChanged;
        }
    } catch (...) {
        stop();
        throw;
    }
    if (hasChanged) {
        publish();
    }
    return hasChanged;
}

void Session::publish() {
    if (logs_) {
        results_ = resultsOfLogs(results_.plan.experiment, *logs_->logs);
        return;
    }
    // Assigned in place, so that a start of millions of weights finds its memory there.
    results_.cases.resize(cases_.size());
    std::ranges::transform(cases_, results_.cases.begin(), &CaseJobs::results);
    results_.nameCases();
}

void Session::stop() {
    loading_.reset();
    following_.reset();
    for (const auto& jobs : cases_) {
        jobs->stop();
    }
    publish();
}

bool Session::busy() const {
    return loading_ || std::ranges::any_of(cases_, &CaseJobs::busy);
}

Activity Session::activity() const {
    if (loading_) {
        return {Activity::Stage::Loading, loading_->progress()};
    }
    Workload work;
    double optima = 0;
    for (const auto& jobs : cases_) {
        work += jobs->workload();
        optima += jobs->optimumShare() / real(cases_.size());
    }
    const bool runsAreOver = std::ranges::all_of(results_.cases, &CaseResults::finished) &&
                             work.done >= work.expected && !work.isTuning;
    if (runsAreOver && optima < 1) {
        return {Activity::Stage::FindingOptimum, optima};
    }
    return {work.isTuning ? Activity::Stage::Tuning : Activity::Stage::Running,
            work.expected > 0 ? work.done / work.expected : 0};
}

Results runExperiment(const Experiment& experiment, const RunOptions& options,
                      const std::function<bool(const Session&)>& keepGoing) {
    Session session(options);
    runToEnd(session, experiment, keepGoing);
    return session.results();
}

void runToEnd(Session& session, const Experiment& experiment,
              const std::function<bool(const Session&)>& keepGoing) {
    session.show(planOf(experiment), true);
    while (session.busy()) {
        session.wait(0.05);
        session.poll();
        for (const CaseResults& results : session.results().cases) {
            for (const Curve& curve : results.curves) {
                if (curve.result && curve.result->state == RunState::Refused) {
                    std::rethrow_exception(curve.result->failure);
                }
            }
        }
        if (keepGoing && !keepGoing(session)) {
            session.stop();
        }
    }
}

} // namespace crescendo
