#include "core/methods/engines/sparse_engine.h"

#include "core/support/eigen_view.h"

namespace crescendo {

bool SparseEngine::serves(const Problem& problem, const EngineSpec& spec) {
    const bool otherWeightsMoveLinearly = problem.l1() == 0 && !spec.makeUpdate && !spec.centred &&
                                          (!spec.averages || spec.memory == EngineSpec::Memory::None);
    const bool onlyFeatures = problem.featuresPerRow() > 0 && problem.penalised() == problem.dimension();
    return onlyFeatures && spec.chunk == 1 && !spec.usesOtherPoint() && !spec.rowWeights &&
           !spec.storesPenalty && otherWeightsMoveLinearly;
}

EngineTraits SparseEngine::traits(const Problem& problem, const EngineSpec& spec) {
    const double entries = problem.featuresPerRow() * real(problem.definition().classes);
    return {.bytesPerUnit = spec.memory == EngineSpec::Memory::Table ? entries * sizeof(double) : 0,
            .costPerUnit = problem.rowCost() + entries};
}

SparseEngine::SparseEngine(const Problem& problem, const EngineSpec& spec, std::stop_token stop)
    : problem_(problem),
      spec_(spec),
      stop_(std::move(stop)),
      evaluator_(problem.evaluator(stop_)),
      classes_(problem.definition().classes),
      weights_(problem.startingPoint(spec.seed)),
      anchor_(weights_),
      sum_(weights_.size()),
      change_(weights_.size()),
      gradient_(weights_.size()),
      total_(spec.averages ? weights_.size() : 0),
      seen_(problem.definition().features),
      isTouched_(seen_.size()) {
    touched_.reserve(seen_.size());
    if (spec.memory == EngineSpec::Memory::Table) {
        for (const RowIndex row : problem.allRows()) {
            tableStarts_.push_back(tableStarts_.back() + problem.featuresOf(row).size() * classes_);
        }
        table_.resize(tableStarts_.back());
    }
}

void SparseEngine::catchUp(Vector& weights, std::size_t feature) {
    const Clock& then = seen_[feature];
    view(part(weights, feature)) *= now_.product / then.product;
    if (now_.sum != then.sum) {
        view(part(weights, feature)) -= now_.product * (now_.sum - then.sum) * view(part(sum_, feature));
    }
}

void SparseEngine::addMissedIterates(Vector& total, std::size_t feature) {
    const Clock& then = seen_[feature];
    if (!total.empty()) {
        view(part(total, feature)) +=
            (now_.sumOfProducts - then.sumOfProducts) / then.product * view(part(weights_, feature));
    }
}

Vector SparseEngine::reportedWeights(std::size_t /*column*/) {
    if (!spec_.averages || stepsTaken_ == 0) {
        return presentWeights();
    }
    Vector mean = total_;
    for (std::size_t feature = 0; feature < seen_.size(); ++feature) {
        addMissedIterates(mean, feature);
    }
    view(mean) /= real(stepsTaken_);
    return mean;
}

Vector SparseEngine::presentWeights() {
    Vector weights = weights_;
    for (std::size_t feature = 0; feature < seen_.size(); ++feature) {
        catchUp(weights, feature);
    }
    return weights;
}

void SparseEngine::settle() {
    for (std::size_t feature = 0; feature < seen_.size(); ++feature) {
        addMissedIterates(total_, feature);
        catchUp(weights_, feature);
        seen_[feature] = {};
    }
    now_ = {};
}

void SparseEngine::touch(RowSpan rows) {
    for (const RowIndex row : rows) {
        for (const std::uint32_t feature : problem_.featuresOf(row)) {
            if (isTouched_.insert(feature)) {
                touched_.push_back(feature);
                addMissedIterates(total_, feature);
                catchUp(weights_, feature);
                seen_[feature] = now_;
            }
        }
    }
}

void SparseEngine::replaceStored(RowSpan rows, const Vector& w) {
    for (const RowIndex row : rows) {
        evaluator_->add({&row, 1}, w, gradient_, nullptr);
        std::size_t position = 0;
        for (const std::uint32_t feature : problem_.featuresOf(row)) {
            auto fresh = view(part(gradient_, feature));
            auto old = view(stored(row, position++));
            view(part(change_, feature)) += fresh - old;
            old = fresh;
            fresh.setZero();
        }
    }
}

void SparseEngine::findChange(StepKind kind, RowSpan rows) {
    if (kind == StepKind::Table || kind == StepKind::Admit) {
        replaceStored(rows, kind == StepKind::Admit ? anchor_ : weights_);
        return;
    }
    if (kind == StepKind::Anchored) {
        evaluator_->add(rows, anchor_, change_, nullptr);
        for (const std::uint32_t feature : touched_) {
            view(part(change_, feature)) *= -1;
        }
    }
    evaluator_->add(rows, weights_, change_, nullptr);
}

void SparseEngine::move(const Step& step) {
    const double shrink = 1 - step.size * problem_.l2();
    const double drift = step.size * step.sumWeight;
    // P must stay far from 0 and from overflow; a step that would take it there moves every weight.
    // A difference of S loses as many digits as P has fallen.
    const double smallestProduct = spec_.averages ? 1e-2 : 1e-30;
    const bool lazy = std::abs(shrink * now_.product) > smallestProduct && std::abs(shrink) <= 1;
    if (lazy) {
        now_.product *= shrink;
        now_.sum += drift / now_.product;
        now_.sumOfProducts += now_.product;
    } else {
        settle();
        for (std::uint32_t feature = 0; feature < seen_.size(); ++feature) {
            if (isTouched_.insert(feature)) {
                touched_.push_back(feature);
            }
        }
    }
    for (const std::uint32_t feature : touched_) {
        auto weights = view(part(weights_, feature));
        auto change = view(part(change_, feature));
        weights = shrink * weights - step.size * step.rowWeight * change;
        if (drift != 0) {
            weights -= drift * view(part(sum_, feature));
        }
        if (step.changesSum()) {
            view(part(sum_, feature)) += change;
        }
        if (spec_.averages) {
            view(part(total_, feature)) += weights;
        }
        change.setZero();
        seen_[feature] = now_;
        isTouched_.erase(feature);
    }
    touched_.clear();
    ++stepsTaken_;
}

void SparseEngine::run(std::span<Step> steps, RowSpan rows) {
    for (const Step& step : steps) {
        touch(rows.first(step.rows));
        findChange(step.kind, rows.first(step.rows));
        move(step);
        rows = rows.subspan(step.rows);
    }
}

void SparseEngine::fillTable(RowSpan rows) {
    settle();
    replaceStored(rows, weights_);
    sum_ = change_;
    view(change_).setZero();
}

void SparseEngine::setAnchor(RowSpan rows) {
    settle();
    anchor_ = weights_;
    view(sum_).setZero();
    evaluator_->add(rows, anchor_, sum_, nullptr);
}

void SparseEngine::returnToMark() {
    settle();
    weights_ = marked_;
}

void SparseEngine::read(Vector& weights, Vector& sum) {
    weights = presentWeights();
    sum = sum_;
}

Engine::Moments SparseEngine::moments(RowSpan rows, bool lessStored) {
    const Vector weights = presentWeights();
    const bool anchored = spec_.memory == EngineSpec::Memory::Anchor;
    Moments moments{Vector(weights.size())};
    for (const RowIndex row : rows) {
        evaluator_->add({&row, 1}, weights, gradient_, nullptr);
        if (lessStored && anchored) {
            evaluator_->add({&row, 1}, anchor_, change_, nullptr);
        }
        std::size_t position = 0;
        for (const std::uint32_t feature : problem_.featuresOf(row)) {
            auto term = view(part(gradient_, feature));
            term -= view(lessStored && !anchored ? stored(row, position++) : part(change_, feature));
            view(part(moments.sum, feature)) += term;
            moments.squaredNorms += term.squaredNorm();
            term.setZero();
            view(part(change_, feature)).setZero();
        }
    }
    return moments;
}

} // namespace crescendo
