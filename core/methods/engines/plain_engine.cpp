#include "core/methods/engines/plain_engine.h"

#include "core/support/eigen_view.h"
#include "core/support/errors.h"

namespace crescendo {

PlainEngine::PlainEngine(const Problem& problem, const EngineSpec& spec, const RowGroups& groups,
                         std::stop_token stop)
    : problem_(problem),
      spec_(spec),
      groups_(groups),
      stop_(std::move(stop)),
      evaluator_(problem.evaluator(stop_)),
      weights_(problem.startingPoint(spec.seed)),
      anchor_(weights_),
      marked_(weights_),
      sum_(weights_.size()),
      change_(weights_.size()),
      gradient_(weights_.size()),
      total_(spec.averages ? weights_.size() : 0),
      table_(spec.memory == EngineSpec::Memory::Table ? groups.count() * weights_.size() : 0) {}

void PlainEngine::evaluateUnit(RowIndex unit, const Vector& w) {
    const RowSpan rows = groups_.rowsOf(unit);
    view(gradient_).setZero();
    evaluator_->add(rows, w, gradient_, nullptr);
    if (spec_.storesPenalty) {
        const Eigen::Index covered = eigenSize(problem_.penalised());
        view(gradient_).head(covered) += real(rows.size()) * problem_.l2() * view(w).head(covered);
    }
}

void PlainEngine::findChange(StepKind kind, RowSpan units) {
    view(change_).setZero();
    if (kind == StepKind::Anchored) {
        evaluator_->add(units, anchor_, change_, nullptr);
        view(change_) = -view(change_);
    }
    if (kind == StepKind::Anchored ||
        (kind == StepKind::Plain && !groups_.chunked() && !spec_.storesPenalty)) {
        evaluator_->add(units, weights_, change_, nullptr);
        return;
    }
    for (const RowIndex unit : units) {
        evaluateUnit(unit, kind == StepKind::Admit ? anchor_ : weights_);
        if (kind == StepKind::Plain) {
            view(change_) += view(gradient_);
        } else {
            view(change_) += view(gradient_) - view(stored(unit));
            view(stored(unit)) = view(gradient_);
        }
    }
}

void PlainEngine::move(const Step& step) {
    const double shrink = spec_.storesPenalty ? 0 : problem_.l2();
    const double threshold = step.size * problem_.l1();
    const std::size_t penalised = problem_.penalised();
    for (std::size_t j = 0; j < weights_.size(); ++j) {
        const double estimate = step.sumWeight * sum_[j] + step.rowWeight * change_[j];
        weights_[j] =
            j < penalised
                ? softThreshold(weights_[j] - step.size * (estimate + shrink * weights_[j]), threshold)
                : weights_[j] - step.size * estimate;
    }
    if (step.changesSum()) {
        view(sum_) += view(change_);
    }
    if (spec_.averages) {
        view(total_) += view(weights_);
    }
    ++stepsTaken_;
}

void PlainEngine::run(std::span<Step> steps, RowSpan rows) {
    for (const Step& step : steps) {
        throwIfStopped(stop_);
        findChange(step.kind, rows.first(step.rows));
        move(step);
        rows = rows.subspan(step.rows);
    }
}

void PlainEngine::fillTable(RowSpan rows) {
    findChange(StepKind::Table, rows);
    if (!spec_.centred) {
        sum_ = change_;
        return;
    }
    const double rowCount = real(groups_.rowsIn(rows));
    for (const RowIndex unit : rows) {
        view(stored(unit)) -= real(groups_.rowsOf(unit).size()) / rowCount * view(change_);
    }
}

void PlainEngine::setAnchor(RowSpan rows) {
    anchor_ = weights_;
    view(sum_).setZero();
    evaluator_->add(rows, anchor_, sum_, nullptr);
}

Vector PlainEngine::reportedWeights(std::size_t /*column*/) {
    Vector w = weights_;
    if (spec_.averages && stepsTaken_ > 0) {
        view(w) = view(total_) / real(stepsTaken_);
    }
    return w;
}

void PlainEngine::read(Vector& weights, Vector& sum) {
    weights = weights_;
    sum = sum_;
}

Engine::Moments PlainEngine::moments(RowSpan rows, bool lessStored) {
    Moments moments{Vector(weights_.size())};
    for (const RowIndex unit : rows) {
        throwIfStopped(stop_);
        view(change_).setZero();
        if (lessStored && spec_.memory == EngineSpec::Memory::Anchor) {
            evaluator_->add({&unit, 1}, anchor_, change_, nullptr);
        } else if (lessStored) {
            view(change_) = view(stored(unit));
        }
        evaluateUnit(unit, weights_);
        view(gradient_) -= view(change_);
        view(moments.sum) += view(gradient_);
        moments.squaredNorms += view(gradient_).squaredNorm();
    }
    return moments;
}

} // namespace crescendo
