#include "core/methods/engines/plain_engine.h"

#include "core/support/eigen_view.h"
#include "core/support/errors.h"

namespace crescendo {

EngineTraits PlainEngine::traits(const Problem& problem, const EngineSpec& spec) {
    const double weights = real(problem.dimension());
    return {.bytesPerUnit = spec.memory == EngineSpec::Memory::Table ? weights * sizeof(double) : 0,
            .costPerUnit = problem.rowCost() * real(spec.chunk) + weights};
}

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
      direction_(roundUp(weights_.size(), kernels::padding)),
      update_(spec.makeUpdate ? spec.makeUpdate(weights_.size()) : nullptr),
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

void PlainEngine::addPlainChange(RowSpan units) {
    if (!groups_.chunked() && !spec_.storesPenalty) {
        evaluator_->add(units, weights_, change_, nullptr);
        return;
    }
    for (const RowIndex unit : units) {
        evaluateUnit(unit, weights_);
        view(change_) += view(gradient_);
    }
}

void PlainEngine::findDifference(RowSpan units) {
    evaluator_->add(units, anchor_, change_, nullptr);
    view(change_) = -view(change_);
    evaluator_->add(units, weights_, change_, nullptr);
}

void PlainEngine::replaceStored(RowSpan units, const Vector& w) {
    for (const RowIndex unit : units) {
        evaluateUnit(unit, w);
        view(change_) += view(gradient_) - view(stored(unit));
        view(stored(unit)) = view(gradient_);
    }
}

void PlainEngine::findChange(StepKind kind, RowSpan units) {
    switch (kind) {
    case StepKind::Plain:
        addPlainChange(units);
        break;
    case StepKind::Weighted:
        for (const RowIndex unit : units) {
            evaluateUnit(unit, weights_);
            view(change_) += spec_.weightOf(unit) * view(gradient_);
        }
        break;
    case StepKind::Anchored:
        findDifference(units);
        break;
    case StepKind::Table:
        replaceStored(units, weights_);
        break;
    case StepKind::Admit:
        replaceStored(units, anchor_);
        break;
    case StepKind::Recursive:
        if (!units.empty()) {
            findDifference(units);
            view(change_) *= spec_.weightOf(units[0]);
        }
        anchor_ = weights_;
        break;
    case StepKind::Proximal: // Its D is found together with its move.
        break;
    }
}

void PlainEngine::findDirection(const Step& step, Slab slab) {
    auto gradient = view(slab.of({direction_.data(), weights_.size()}));
    if (step.sumWeight != 0) {
        gradient = step.sumWeight * view(slab.of(sum_)) + step.rowWeight * view(slab.of(change_));
    } else {
        gradient = step.rowWeight * view(slab.of(change_));
    }
    const std::span penalised = std::span(weights_).first(problem_.penalised());
    if (!spec_.storesPenalty) {
        gradient.head(std::ssize(slab.of(penalised))) += problem_.l2() * view(slab.of(penalised));
    }
    if (update_) {
        update_->toDirection(direction_.data(), slab.first, std::min(slab.end, direction_.size()), penalised);
    }
}

void PlainEngine::move(double size, Slab slab) {
    view(slab.of(weights_)) -= size * view(slab.of({direction_.data(), weights_.size()}));
    for (std::size_t j = slab.first; problem_.l1() > 0 && j < std::min(slab.end, problem_.penalised()); ++j) {
        weights_[j] = softThreshold(weights_[j], size * problem_.l1());
    }
}

void PlainEngine::moveByProx(const Step& step, RowIndex row) {
    view(weights_) += step.size * (view(stored(row)) - step.sumWeight * view(sum_));
    view(gradient_).setZero();
    problem_.applyRowProx(row, step.size, weights_, gradient_);
    view(change_) = view(gradient_) - view(stored(row));
    view(stored(row)) = view(gradient_);
}

void PlainEngine::run(std::span<Step> steps, RowSpan rows) {
    for (const Step& step : steps) {
        throwIfStopped(stop_);
        findChange(step.kind, rows.first(step.rows));
        const bool moves = step.kind != StepKind::Proximal && step.kind != StepKind::Admit;
        if (step.kind == StepKind::Proximal) {
            moveByProx(step, rows[0]);
        } else if (moves && update_) {
            update_->beginIteration();
        }
        for (Slab slab; slab.first < weights_.size(); slab = slab.next()) {
            if (moves) {
                findDirection(step, slab);
                move(step.size, slab);
            }
            if (step.changesSum()) {
                view(slab.of(sum_)) += view(slab.of(change_));
            }
            if (spec_.averages) {
                view(slab.of(total_)) += view(slab.of(weights_));
            }
            view(slab.of(change_)).setZero();
        }
        ++stepsTaken_;
        rows = rows.subspan(step.rows);
    }
}

void PlainEngine::fillTable(RowSpan rows) {
    findChange(StepKind::Table, rows);
    if (spec_.centred) {
        const double rowCount = real(groups_.rowsIn(rows));
        for (const RowIndex unit : rows) {
            view(stored(unit)) -= real(groups_.rowsOf(unit).size()) / rowCount * view(change_);
        }
    } else {
        sum_ = change_;
    }
    view(change_).setZero();
}

void PlainEngine::setAnchor(RowSpan rows) {
    anchor_ = weights_;
    view(sum_).setZero();
    evaluator_->add(rows, anchor_, sum_, nullptr);
    if (spec_.memory == EngineSpec::Memory::Previous) {
        view(sum_) /= real(rows.size());
    }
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
        if (lessStored && spec_.memory != EngineSpec::Memory::Table) {
            evaluator_->add({&unit, 1}, anchor_, change_, nullptr);
        } else if (lessStored) {
            view(change_) = view(stored(unit));
        }
        evaluateUnit(unit, weights_);
        view(gradient_) -= view(change_);
        view(change_).setZero();
        view(moments.sum) += view(gradient_);
        moments.squaredNorms += spec_.weightOf(unit) * view(gradient_).squaredNorm();
    }
    return moments;
}

} // namespace crescendo
