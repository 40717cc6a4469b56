// Steps that touch every weight.
#include "core/kernels/steps.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/dense_steps.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/steps-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crescendo::kernels::HWY_NAMESPACE {
namespace {

/// Applies a step to one vector of weights at a time. `Extras` are the L1 penalty, a centre and averaging.
template <bool Extras>
class Mover {
public:
    HWY_INLINE Mover(const Iterate& iterate, const Arrays& arrays, const Step& step, Vec scales)
        : size_(scales * broadcast(step.size)),
          shrink_(size_ * broadcast(iterate.l2)),
          sumRate_(size_ * broadcast(step.sumWeight)),
          rowRate_(size_ * broadcast(step.rowWeight)),
          arrays_(arrays),
          centreWeight_(step.centreWeight),
          l1_(iterate.l1),
          changesSum_(step.changesSum()) {}

    HWY_INLINE void move(std::size_t at, Vec change) const {
        // w − αλw, not (1 − αλ)w, whose factor would round away part of a small λ.
        const Vec sum = load(arrays_.sum + at);
        Vec w = load(arrays_.weights + at);
        w = hn::NegMulAdd(rowRate_, change, w - hn::MulAdd(shrink_, w, sumRate_ * sum));
        if (changesSum_) {
            store(sum + change, arrays_.sum + at);
        }
        if constexpr (Extras) {
            if (arrays_.centre != nullptr) {
                w = hn::NegMulAdd(size_ * broadcast(centreWeight_), load(arrays_.centre + at), w);
            }
            const Vec threshold = size_ * broadcast(l1_);
            w = w - hn::Min(hn::Max(w, hn::Neg(threshold)), threshold);
            if (arrays_.total != nullptr) {
                store(load(arrays_.total + at) + w, arrays_.total + at);
            }
        }
        store(w, arrays_.weights + at);
    }

private:
    Vec size_;
    Vec shrink_;
    Vec sumRate_;
    Vec rowRate_;
    const Arrays& arrays_;
    double centreWeight_;
    double l1_;
    bool changesSum_;
};

/// With an update rule, a step has two phases: this gathers g = y + λw, and moveAlongDirection() has the rule
/// turn that into p, and takes the step.
class Gatherer {
public:
    HWY_INLINE Gatherer(const Iterate& iterate, const Arrays& arrays, const Step& step, Vec /*scales*/)
        : l2_(broadcast(iterate.l2)),
          sumWeight_(broadcast(step.sumWeight)),
          rowWeight_(broadcast(step.rowWeight)),
          arrays_(arrays),
          centreWeight_(step.centreWeight),
          changesSum_(step.changesSum()),
          readsSum_(changesSum_ || step.sumWeight != 0) {}

    HWY_INLINE void move(std::size_t at, Vec change) const { gather(at, change, l2_); }
    HWY_INLINE void moveUnpenalised(std::size_t at, Vec change) const { gather(at, change, hn::Zero(tag)); }

private:
    HWY_INLINE void gather(std::size_t at, Vec change, Vec l2) const {
        const Vec sum = readsSum_ ? load(arrays_.sum + at) : hn::Zero(tag);
        Vec known = hn::MulAdd(l2, load(arrays_.weights + at), sumWeight_ * sum);
        if (arrays_.centre != nullptr) {
            known = hn::MulAdd(broadcast(centreWeight_), load(arrays_.centre + at), known);
        }
        store(hn::MulAdd(rowWeight_, change, known), arrays_.direction + at);
        if (changesSum_) {
            store(sum + change, arrays_.sum + at);
        }
    }

    Vec l2_;
    Vec sumWeight_;
    Vec rowWeight_;
    const Arrays& arrays_;
    double centreWeight_;
    bool changesSum_;
    bool readsSum_;
};

template <bool Wide>
HWY_INLINE void moveAlongDirection(Iterate& iterate, const Model& model, const Arrays& arrays,
                                   const Step& step, std::size_t from, std::size_t end) {
    if (step.kind == StepKind::Admit) {
        return;
    }
    if (from == 0) {
        iterate.update->beginIteration();
    }
    iterate.update->toDirection(arrays.direction, from, end, {arrays.weights, model.interceptOffset()});
    const double size = step.size;
    const std::size_t stride = Wide ? model.width : lanes;
    for (std::size_t first = from; first < end; first += stride) {
        for (std::size_t c = 0; c < stride; c += lanes) {
            const std::size_t at = first + c;
            const Vec rate = broadcast(size) * (Wide ? load(arrays.scales + c) : broadcast(arrays.scales[0]));
            const Vec w = hn::NegMulAdd(rate, load(arrays.direction + at), load(arrays.weights + at));
            store(w, arrays.weights + at);
            if (arrays.total != nullptr) {
                store(load(arrays.total + at) + w, arrays.total + at);
            }
        }
    }
}

/// What is left of a step once the features have had theirs. `factors` has `width` for each row. An update
/// rule has already moved the weights before `moved`.
template <bool Wide, class Moves>
HWY_INLINE void finishStep(Iterate& iterate, const Model& model, const Arrays& arrays, const Step& step,
                           const double* factors, std::size_t rows, std::size_t moved = 0) {
    if constexpr (std::is_same_v<Moves, Gatherer>) {
        const Gatherer gatherer(iterate, arrays, step, hn::Zero(tag));
        for (std::size_t c = 0; model.intercept && c < model.width; c += lanes) {
            Vec change = hn::Zero(tag);
            for (std::size_t r = 0; r < rows; ++r) {
                change = change +
                         (Wide ? load(factors + r * model.width + c) : keepFirst(1, broadcast(factors[r])));
            }
            gatherer.moveUnpenalised(model.interceptOffset() + c, change);
        }
        moveAlongDirection<Wide>(iterate, model, arrays, step, moved, model.usedSize());
    } else if (model.intercept) {
        moveIntercept<Wide>(model, arrays, step, factors, rows);
    }
}

/// Two cache lines of columns at a time: a sweep over every other line fetches them all anyway.
constexpr std::size_t vectorsAtOnce = std::min<std::size_t>(2 * padding / lanes, 4);

template <std::size_t Vectors>
HWY_INLINE void scoreColumns(const Model& model, const double* row, const double* weights, double* scores) {
    // Independent sums hide the latency of the multiply-add. A column's round-off depends on their number.
    constexpr std::size_t chains = 8 / vectorsAtOnce;
    const std::size_t width = model.width;
    Vec sums[Vectors][chains];
    for (auto& column : sums) {
        std::fill_n(column, chains, hn::Zero(tag));
    }
    const auto add = [&](std::size_t j, std::size_t chain) HWY_ATTR {
        HWY_UNROLL(4)
        for (std::size_t v = 0; v < Vectors; ++v) {
            sums[v][chain] =
                hn::MulAdd(broadcast(row[j]), load(weights + j * width + v * lanes), sums[v][chain]);
        }
    };
    std::size_t j = 0;
    for (; j + chains <= model.features; j += chains) {
        HWY_UNROLL(4)
        for (std::size_t k = 0; k < chains; ++k) {
            add(j + k, k);
        }
    }
    for (; j < model.features; ++j) {
        add(j, 0);
    }
    for (std::size_t v = 0; v < Vectors; ++v) {
        Vec sum = sums[v][0] + sums[v][1];
        if constexpr (chains == 4) {
            sum = sum + (sums[v][2] + sums[v][3]);
        }
        store(sum, scores + v * lanes);
    }
}

HWY_INLINE void wideScores(const Model& model, const double* row, const double* weights, double* scores) {
    sweepColumns<vectorsAtOnce>(0, model.columns, [&](std::size_t c, auto vectors) HWY_ATTR {
        scoreColumns<vectors()>(model, row, weights + c, scores + c);
    });
    std::fill(scores + roundUp(model.columns, lanes), scores + model.width, 0.0);
}

template <class Moves>
HWY_INLINE void moveNarrow(const Moves& mover, const RowEnd& end, const double* const* rows,
                           const double* factors, std::size_t count) {
    const Vec first = broadcast(factors[0]);
    const auto move = [&](std::size_t j, const auto& part) HWY_ATTR {
        Vec change = part(rows[0]) * first;
        for (std::size_t r = 1; r < count; ++r) {
            change = hn::MulAdd(part(rows[r]), broadcast(factors[r]), change);
        }
        mover.move(j, change);
    };
    for (std::size_t j = 0; j < end.first(); j += lanes) {
        move(j, [j](const double* row) HWY_ATTR { return load(row + j); });
    }
    if (!end.empty()) {
        move(end.first(), [&](const double* row) HWY_ATTR { return end.of(row); });
    }
}

/// Each mover has one vector of columns, from `column` on.
template <class Moves, std::size_t Vectors>
HWY_INLINE void moveWide(const std::array<Moves, Vectors>& movers, const Model& model, std::size_t column,
                         const double* const* rows, const double* factors, std::size_t count) {
    Vec first[Vectors];
    for (std::size_t v = 0; v < Vectors; ++v) {
        first[v] = load(factors + column + v * lanes);
    }
    for (std::size_t j = 0; j < model.features; ++j) {
        const Vec entry = broadcast(rows[0][j]);
        HWY_UNROLL(4)
        for (std::size_t v = 0; v < Vectors; ++v) {
            const std::size_t c = column + v * lanes;
            Vec change = entry * first[v];
            for (std::size_t r = 1; r < count; ++r) {
                change = hn::MulAdd(broadcast(rows[r][j]), load(factors + r * model.width + c), change);
            }
            movers[v].move(j * model.width + c, change);
        }
    }
}

/// `Moves` is a Mover or the Gatherer. `Rows` is the batch size where that is known at compile time, or else
/// 0.
template <bool Wide, class Moves, std::size_t Rows>
HWY_INLINE void takeStep(Iterate& iterate, const Model& model, const Arrays& arrays, const RowEnd& end,
                         const Step& step, const RowIndex* batch) {
    const std::size_t count = Rows > 0 ? Rows : step.rows;
    std::array<const double*, (Rows > 0 ? Rows : smallBatch)> rows{};
    std::array<double, (Rows > 0 ? Rows : smallBatch)> narrowFactors{};
    double* factors = Wide ? iterate.scratch.data() : narrowFactors.data();
    for (std::size_t r = 0; r < count; ++r) {
        rows[r] = denseRow(model, batch[r]);
        if constexpr (Wide) {
            wideScores(model, rows[r], arrays.weights, factors + r * model.width);
        } else {
            factors[r] = denseDot(rows[r], arrays.weights, end);
        }
        rowFactors<Wide>(model, arrays, step.kind, batch[r], factors + r * (Wide ? model.width : 1));
    }
    if constexpr (Wide) {
        const auto moversFrom = [&]<std::size_t... V>(std::size_t c, std::index_sequence<V...>) HWY_ATTR {
            return std::array{Moves(iterate, arrays, step, load(arrays.scales + c + V * lanes))...};
        };
        sweepColumns<vectorsAtOnce>(0, model.columns, [&](std::size_t c, auto vectors) HWY_ATTR {
            const auto movers = moversFrom(c, std::make_index_sequence<vectors()>());
            moveWide(movers, model, c, rows.data(), factors, count);
        });
    } else {
        const Moves mover(iterate, arrays, step, broadcast(arrays.scales[0]));
        moveNarrow(mover, end, rows.data(), factors, count);
    }
    finishStep<Wide, Moves>(iterate, model, arrays, step, factors, count);
}

template <bool Wide, class Moves>
void takeSteps(Iterate& iterate, StepQueue& queue) {
    const Model model = iterate.model;
    const Arrays arrays(iterate);
    const RowSpan rows = queue.rows;
    const RowEnd end(model.features);
    Lookahead lookahead(model, rows, arrays.table);
    std::size_t position = 0;
    std::size_t done = 0;
    for (const Step step : queue.steps) {
        if (step.rows > smallBatch) {
            break;
        }
        for (std::size_t r = 0; r < step.rows; ++r) {
            lookahead.from(position + r);
        }
        if (step.rows == 1) {
            takeStep<Wide, Moves, 1>(iterate, model, arrays, end, step, &rows[position]);
        } else {
            takeStep<Wide, Moves, 0>(iterate, model, arrays, end, step, &rows[position]);
        }
        position += step.rows;
        ++done;
    }
    queue = {queue.steps.subspan(done), rows.subspan(position)};
}

template <bool Wide>
void takeStepsAside(Iterate& iterate, StepQueue& queue) {
    const Model model = iterate.model;
    const Arrays arrays(iterate);
    const RowEnd end(model.features);
    Lookahead lookahead(model, queue.rows, arrays.table);
    double* factors = iterate.scratch.data();
    double* sumScores = factors + model.width;
    for (std::size_t i = 0; i < queue.steps.size(); ++i) {
        lookahead.from(i);
        const Step& step = queue.steps[i];
        const double* row = denseRow(model, queue.rows[i]);
        if constexpr (Wide) {
            wideScores(model, row, arrays.weights, factors);
            wideScores(model, row, arrays.sum, sumScores);
        } else {
            *factors = denseDot(row, arrays.weights, end);
            *sumScores = denseDot(row, arrays.sum, end);
        }
        factorsAside<Wide>(iterate, step, queue.rows[i], factors, sumScores);
        Step penalised = step;
        penalised.size = step.penalisedSize(iterate.l2);
        const Mover<false> mover(iterate, arrays, penalised, broadcast(1));
        if constexpr (Wide) {
            for (std::size_t c = 0; c < model.width; c += lanes) {
                moveWide(std::array{mover}, model, c, &row, factors, 1);
            }
        } else {
            moveNarrow(mover, end, &row, factors, 1);
        }
        finishStep<Wide, Mover<false>>(iterate, model, arrays, step, factors, 1);
    }
    queue = {};
}

template <bool Wide>
void chooseSteps(Iterate& iterate, StepQueue& queue) {
    if (!queue.steps.empty() && queue.steps[0].usesOtherPoint()) {
        takeStepsAside<Wide>(iterate, queue);
    } else if (iterate.update) {
        takeSteps<Wide, Gatherer>(iterate, queue);
    } else if (iterate.hasExtras()) {
        takeSteps<Wide, Mover<true>>(iterate, queue);
    } else {
        takeSteps<Wide, Mover<false>>(iterate, queue);
    }
}

void runSteps(Iterate& iterate, StepQueue& queue) {
    (iterate.model.width == 1 ? chooseSteps<false> : chooseSteps<true>)(iterate, queue);
}

template <bool Wide, class Moves>
void sweepChange(Iterate& iterate, const Step& step, double* change) {
    const Model model = iterate.model;
    const Arrays whole(iterate);
    Arrays inPlace = whole;
    inPlace.direction = change;
    // Classes share one step size, so they go in the order of the memory, as the weights of a narrow model
    // do. Their padding has no change, and stays 0.
    const bool sharesStep = !Wide || model.hasClasses();
    const std::size_t stride = sharesStep ? lanes : model.width;
    const std::size_t end = model.interceptOffset();
    // In slabs, so that all phases of the step are done while the arrays pass through the cache once.
    const std::size_t slab = roundUp(512, model.width);
    for (std::size_t first = 0; first < end; first += slab) {
        const std::size_t last = std::min(end, first + slab);
        for (std::size_t c = 0; c < stride; c += lanes) {
            const Moves mover(iterate, inPlace, step,
                              sharesStep ? broadcast(whole.scales[0]) : load(whole.scales + c));
            for (std::size_t at = first + c; at < last; at += stride) {
                mover.move(at, load(change + at));
            }
        }
        if constexpr (std::is_same_v<Moves, Gatherer>) {
            moveAlongDirection<Wide>(iterate, model, inPlace, step, first, last);
        }
        for (std::size_t at = first; at < last; at += lanes) {
            store(hn::Zero(tag), change + at);
        }
    }
    finishStep<Wide, Moves>(iterate, model, whole, step, change + end, 1, end);
    std::fill_n(change + end, model.width, 0.0);
}

template <bool Wide>
void sweepWithRule(Iterate& iterate, const Step& step, double* change) {
    (iterate.update ? sweepChange<Wide, Gatherer> : sweepChange<Wide, Mover<true>>)(iterate, step, change);
}

void applyChange(Iterate& iterate, const Step& step, double* change) {
    (iterate.model.width == 1 ? sweepWithRule<false> : sweepWithRule<true>)(iterate, step, change);
}

} // namespace
} // namespace crescendo::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crescendo::kernels {

HWY_EXPORT(runSteps);
HWY_EXPORT(applyChange);

void runDenseSteps(Iterate& iterate, StepQueue& queue) {
    HWY_DYNAMIC_DISPATCH(runSteps)(iterate, queue);
}

void applyStep(Iterate& iterate, const Step& step, double* change) {
    HWY_DYNAMIC_DISPATCH(applyChange)(iterate, step, change);
}

} // namespace crescendo::kernels
#endif
