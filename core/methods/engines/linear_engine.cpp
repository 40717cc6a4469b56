#include "core/methods/engines/linear_engine.h"

#include "core/support/eigen_view.h"
#include "core/support/large_vector.h"

namespace crescendo {
namespace {

using TableUse = LinearPass::TableUse;
using Memory = EngineSpec::Memory;

/// Zeros are not written: a large buffer takes no memory, and no time, until it is.
Buffer<double> startingWeights(const Problem& problem, const kernels::Model& model, std::size_t iterates) {
    const Vector& start = problem.definition().start;
    const bool zero = std::ranges::all_of(start, [](double weight) { return weight == 0; });
    Buffer<double> weights(model.arraySize());
    for (std::size_t c = 0; !zero && c < iterates; ++c) {
        packWeights(model, start, c, weights.data());
    }
    return weights;
}

kernels::Iterate startingIterate(const LinearProblem& problem, const EngineSpec& spec) {
    const Vector& stepScales = spec.stepScales;
    const bool sideBySide = stepScales.size() > 1;
    const kernels::Model model =
        sideBySide ? problem.model().withWideColumns(stepScales.size()) : problem.model();
    kernels::Iterate iterate{.model = model,
                             .l2 = problem.l2(),
                             .l1 = problem.l1(),
                             .stepScales = Buffer<double>(model.width),
                             .weights = startingWeights(problem, model, stepScales.size()),
                             .sum = Buffer<double>(model.arraySize()),
                             .scratch = Buffer<double>((kernels::smallBatch + 1) * model.width)};
    for (std::size_t c = 0; c < model.columns; ++c) {
        iterate.stepScales[c] = stepScales[sideBySide ? c : 0];
    }
    if (spec.memory != Memory::None) {
        iterate.table.resize(problem.rows() * model.columns);
    }
    if (spec.centred) {
        iterate.centre.resize(model.arraySize());
    }
    if (spec.averages) {
        iterate.total.resize(model.arraySize());
    }
    for (std::size_t row = 0; spec.proximal && row < problem.rows(); ++row) {
        iterate.squaredNorms.append(problem.data().train.matrix.squaredNorm(row));
    }
    iterate.lastScores.resize(iterate.squaredNorms.size());
    if (spec.rowWeights) {
        iterate.rowWeights = spec.rowWeights->data();
    }
    if (spec.makeUpdate) {
        iterate.update = spec.makeUpdate(model.usedSize());
        iterate.direction.resize(model.arraySize());
    }
    return iterate;
}

TableUse tableUseOf(StepKind kind) {
    switch (kind) {
    case StepKind::Weighted:
        return TableUse::Weigh;
    case StepKind::Anchored:
        return TableUse::Subtract;
    case StepKind::Table:
        return TableUse::Replace;
    case StepKind::Admit:
        return TableUse::Recall;
    default:
        return TableUse::None;
    }
}

/// Null if every step is to touch all weights.
std::unique_ptr<kernels::LazySteps> lazyStepsFor(kernels::Iterate& iterate, const EngineSpec& spec,
                                                 double entriesPerRow) {
    if (iterate.update) {
        return nullptr;
    }
    if (!iterate.model.sparse() && spec.usesOtherPoint()) {
        return nullptr;
    }
    if (!iterate.model.sparse()) {
        return iterate.model.hasClasses() ? kernels::makeBlockedSteps(iterate)
                                          : kernels::makeOverlappedSteps(iterate);
    }
    return iterate.l1 > 0 ? kernels::makeThresholdedSteps(iterate, entriesPerRow)
                          : kernels::makeScaledSteps(iterate, entriesPerRow);
}

} // namespace

bool LinearEngine::serves(const Problem& problem, const EngineSpec& spec) {
    // The iterate before is found by undoing the latest step, which must be linear and must not shrink w to
    // nothing.
    constexpr double largestUndoneShrink = 0.9;
    const bool undoesSteps =
        problem.l1() == 0 && !spec.makeUpdate && spec.largestStep * problem.l2() <= largestUndoneShrink;
    if (spec.memory == Memory::Previous && !undoesSteps) {
        return false;
    }
    return spec.chunk == 1 && !spec.storesPenalty && dynamic_cast<const LinearProblem*>(&problem) != nullptr;
}

EngineTraits LinearEngine::traits(const Problem& problem, const EngineSpec& spec) {
    const std::size_t classes = problem.definition().classes;
    return {.bytesPerUnit = spec.memory == Memory::None ? 0 : real(classes * sizeof(double)),
            .costPerUnit = problem.rowCost() + (spec.makeUpdate ? real(problem.dimension()) : 0),
            .takesColumns = classes == 1 && !spec.usesOtherPoint()};
}

LinearEngine::LinearEngine(const LinearProblem& problem, const EngineSpec& spec, const std::stop_token& stop)
    : problem_(problem),
      spec_(spec),
      iterate_(startingIterate(problem, spec)),
      lazy_(lazyStepsFor(iterate_, spec, problem.entriesPerRow())),
      pass_(iterate_.model, problem.entriesPerRow(), problem.rows(), stop),
      change_(iterate_.weights.size()),
      anchor_(spec.memory == Memory::None ? Buffer<double>()
                                          : startingWeights(problem, iterate_.model, spec.stepScales.size())),
      marked_(spec.memory == Memory::Anchor ? iterate_.weights.size() : 0),
      weightsNow_(iterate_.weights.size()),
      sumNow_(iterate_.weights.size()),
      visited_(spec.centred ? problem.rows() : 0) {
    recalled_.reserve(256);
}

void LinearEngine::settle() {
    if (lazy_) {
        lazy_->settle();
    }
    snapshotCurrent_ = false;
}

/// Takes the steps at the front that some kernel is made for.
void LinearEngine::runKernel(kernels::StepQueue& queue) {
    if (queue.steps.front().rows == 0) {
        return;
    }
    if (lazy_) {
        lazy_->run(queue);
    } else if (!iterate_.model.sparse()) {
        kernels::runDenseSteps(iterate_, queue);
    }
}

void LinearEngine::run(std::span<Step> steps, RowSpan rows) {
    prepare(steps, rows);
    snapshotCurrent_ = false;
    kernels::StepQueue queue{steps, rows};
    while (!queue.steps.empty()) {
        runKernel(queue);
        if (!queue.steps.empty()) {
            const Step& step = queue.steps.front();
            stepOverAllWeights(step, queue.rows);
            queue = {queue.steps.subspan(1), queue.rows.subspan(step.rows)};
        }
    }
    stepsTaken_ += steps.size();
}

/// Puts the anchor's slopes in the table where steps will need them, and weighs the centre.
void LinearEngine::prepare(std::span<Step> steps, RowSpan rows) {
    if (spec_.memory == Memory::None || spec_.usesOtherPoint() || anchorCoversAllRows_) {
        return;
    }
    for (Step& step : steps) {
        const RowSpan batch = rows.first(step.rows);
        rows = rows.subspan(step.rows);
        if (step.kind == StepKind::Admit) {
            storeAnchorSlopes(batch);
        } else if (step.kind == StepKind::Anchored) {
            recalled_.insert(recalled_.end(), batch.begin(), batch.end());
        } else if (unvisited_ > 0) {
            const auto first =
                std::ranges::count_if(batch, [&](RowIndex row) { return visited_.insert(row); });
            step.centreWeight = step.rowWeight * real(first) - step.sumWeight * real(unvisited_);
            unvisited_ -= static_cast<std::size_t>(first);
        }
        if (!recalled_.empty() && (recalled_.size() == recalled_.capacity() || rows.empty())) {
            storeAnchorSlopes(recalled_);
            recalled_.clear();
        }
    }
}

void LinearEngine::storeAnchorSlopes(RowSpan rows) {
    pass_.run(rows, {.weights = anchor_.data(),
                     .table = iterate_.table.data(),
                     .use = TableUse::Store,
                     .repeatsRows = true});
}

/// `rows` goes on with those of later steps.
void LinearEngine::stepOverAllWeights(const Step& step, RowSpan rows) {
    settle();
    pass_.run(rows.first(step.rows), {.weights = iterate_.weights.data(),
                                      .sum = change_.data(),
                                      .table = iterate_.table.data(),
                                      .use = tableUseOf(step.kind),
                                      .rowWeights = iterate_.rowWeights,
                                      .rowsAfter = rows.size() - step.rows});
    kernels::applyStep(iterate_, step, change_.data());
    iterate_.latestSize = step.size;
}

void LinearEngine::fillTable(RowSpan rows) {
    settle();
    iterate_.sum.fill(0);
    pass_.run(rows, {iterate_.weights.data(), iterate_.sum.data(), iterate_.table.data(), TableUse::Store});
    for (std::size_t i = 0; i < iterate_.centre.size(); ++i) {
        iterate_.centre[i] = iterate_.sum[i] / real(rows.size());
    }
    unvisited_ = spec_.centred ? rows.size() : 0;
}

void LinearEngine::setAnchor(RowSpan rows) {
    fillTable(rows);
    if (spec_.memory == Memory::Previous) {
        view(std::span(iterate_.sum.data(), iterate_.sum.size())) /= real(rows.size());
        return;
    }
    anchor_ = iterate_.weights;
    anchorCoversAllRows_ = rows.size() == problem_.rows();
}

void LinearEngine::mark() {
    settle();
    marked_ = iterate_.weights;
}

void LinearEngine::returnToMark() {
    settle();
    iterate_.weights = marked_;
}

void LinearEngine::takeSnapshot() {
    if (std::exchange(snapshotCurrent_, true)) {
        return;
    }
    weightsNow_ = iterate_.weights;
    sumNow_ = iterate_.sum;
    totalNow_ = iterate_.total;
    if (lazy_) {
        lazy_->read(weightsNow_.data(), sumNow_.data(), spec_.averages ? totalNow_.data() : nullptr);
    }
}

const double* LinearEngine::presentWeights() {
    if (!lazy_) {
        return iterate_.weights.data();
    }
    // Steps side by side are read one after another, so they share a snapshot.
    const bool isReadOnce = spec_.stepScales.size() == 1 && !snapshotCurrent_;
    if (const double* weights = isReadOnce ? lazy_->weightsAlone(weightsNow_.data()) : nullptr) {
        return weights;
    }
    takeSnapshot();
    return weightsNow_.data();
}

Vector LinearEngine::reportedWeights(std::size_t column) {
    Vector w = largeZeros(problem_.dimension());
    if (spec_.averages && stepsTaken_ > 0) {
        takeSnapshot();
        addUnpacked(iterate_.model, totalNow_.data(), column, w, 1 / real(stepsTaken_));
    } else {
        addUnpacked(iterate_.model, presentWeights(), column, w);
    }
    return w;
}

void LinearEngine::read(Vector& weights, Vector& sum) {
    takeSnapshot();
    weights.assign(problem_.dimension(), 0);
    sum.assign(problem_.dimension(), 0);
    addUnpacked(iterate_.model, weightsNow_.data(), 0, weights);
    addUnpacked(iterate_.model, sumNow_.data(), 0, sum);
    if (unvisited_ > 0) {
        addUnpacked(iterate_.model, iterate_.centre.data(), 0, sum, -real(unvisited_));
    }
}

void LinearEngine::anchorAtIterateBefore() {
    const double size = iterate_.latestSize;
    for (std::size_t at = 0; at < anchor_.size(); ++at) {
        const double shrink = at < iterate_.model.interceptOffset() ? size * iterate_.l2 : 0;
        anchor_[at] = (weightsNow_[at] + size * sumNow_[at]) / (1 - shrink);
    }
}

Engine::Moments LinearEngine::slopeMoments(RowSpan rows, bool lessStored) {
    Moments moments{Vector(problem_.dimension())};
    pass_.run(rows, {.weights = weightsNow_.data(),
                     .sum = change_.data(),
                     .table = iterate_.table.data(),
                     .use = lessStored ? TableUse::Subtract : TableUse::None,
                     .squaredNorms = &moments.squaredNorms,
                     .rowWeights = iterate_.rowWeights});
    addUnpacked(iterate_.model, change_.data(), 0, moments.sum);
    change_.fill(0);
    return moments;
}

Engine::Moments LinearEngine::moments(RowSpan rows, bool lessStored) {
    takeSnapshot();
    if (spec_.memory == Memory::Previous) {
        anchorAtIterateBefore();
    }
    const bool anchored = spec_.memory == Memory::Anchor || spec_.memory == Memory::Previous;
    if (lessStored && anchored && !anchorCoversAllRows_) {
        storeAnchorSlopes(rows);
    }
    Moments all = slopeMoments(rows, lessStored);
    if (lessStored && unvisited_ > 0) {
        // A row not yet visited has dⱼ + m in place of dⱼ.
        std::vector<RowIndex> waiting;
        std::ranges::copy_if(rows, std::back_inserter(waiting),
                             [&](RowIndex row) { return !visited_.contains(row); });
        Vector centre(problem_.dimension());
        addUnpacked(iterate_.model, iterate_.centre.data(), 0, centre);
        const Moments part = slopeMoments(waiting, true);
        all.squaredNorms +=
            2 * view(centre).dot(view(part.sum)) + real(waiting.size()) * view(centre).squaredNorm();
        view(all.sum) += real(waiting.size()) * view(centre);
    }
    return all;
}

} // namespace crescendo
