#include "core/script_interface.h"

#include "core/data/loading/load.h"
#include "core/experiment/experiment_file.h"
#include "core/problems/models/make_problem.h"
#include "core/problems/models/models.h"
#include "core/problems/models/scripted_loss.h"
#include "core/scripts/local_modules.h"
#include "core/scripts/script.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

std::string& lastError() {
    static std::string message;
    return message;
}

/// No exception may reach Python.
template <class Work>
int statusOf(const Work& work) {
    try {
        work();
        return 0;
    } catch (...) {
        lastError() = messageOf(std::current_exception());
        return 1;
    }
}

/// The same bytes that the runs of built-in methods have.
FileSnapshot scriptsOfLoss(const Settings& recipe) {
    if (!recipe.contains("scripts")) {
        return {};
    }
    const std::string& path = recipe["problem"].table()["script"].text();
    const FileSnapshot files = snapshotOfScript(path).files;
    if (checksumOfSnapshot(files) != recipe["scripts"].text()) {
        throw InputError(path + " has changed since it was read; run the experiment again");
    }
    return files;
}

class Opened {
public:
    explicit Opened(const Settings& recipe)
        : data_(loadDataset(recipe["data"].table(), std::stoull(recipe["seed"].text()))) {
        if (data_->checksum != recipe["checksum"].text()) {
            throw InputError(data_->name + " has changed since it was read");
        }
        if (recipe.contains("problem")) {
            problem_ = makeProblem(data_, recipe["problem"].table(), {}, scriptsOfLoss(recipe));
            evaluator_ = problem_->evaluator({});
        }
    }

    CrescendoRows rowsOf(bool test) {
        if (data_->structured) {
            throw InputError(data_->name + " has " + data_->structured->description +
                             ", not rows of features");
        }
        const auto& [matrix, labels] = test ? data_->test : data_->train;
        labels_ = labels;
        if (takesSigns()) {
            std::ranges::transform(labels, labels_.begin(),
                                   [&](double label) { return label == data_->classes[0].value ? -1 : 1; });
        }
        return {std::ssize(labels),
                static_cast<std::int64_t>(data_->features()),
                static_cast<std::int64_t>(matrix.values().size()),
                matrix.values().data(),
                matrix.indices().data(),
                matrix.isSparse() ? matrix.offsets().data() : nullptr,
                labels_.data()};
    }

    void evaluate(const double* w, RowSpan rows, double* result) {
        w_.assign(w, w + problem_->dimension());
        gradient_.assign(w_.size(), 0);
        const double loss = evaluator_->add(rows, w_, gradient_, nullptr);
        problem_->finishGradient(gradient_, rows.size(), w_);
        *std::ranges::copy(gradient_, result).out = loss / real(rows.size()) + problem_->penalty(w_);
    }

    void evaluateEach(const double* w, RowSpan rows, double* result) {
        w_.assign(w, w + problem_->dimension());
        for (const RowIndex row : rows) {
            gradient_.assign(w_.size(), 0);
            evaluator_->add({&row, 1}, w_, gradient_, nullptr);
            problem_->finishGradient(gradient_, 1, w_);
            result = std::ranges::copy(gradient_, result).out;
        }
    }

    RowSpan checked(const std::int64_t* rows, std::int64_t count) {
        if (count < 0) {
            return problem_->allRows();
        }
        if (count == 0) {
            throw InputError("a batch needs at least one row");
        }
        rows_.clear();
        for (const std::int64_t row : std::span(rows, static_cast<std::size_t>(count))) {
            if (row < 0 || row >= std::ssize(problem_->allRows())) {
                throw InputError("there is no row " + std::to_string(row) + "; they go from 0 to " +
                                 std::to_string(problem_->rows() - 1));
            }
            rows_.push_back(static_cast<RowIndex>(row));
        }
        return rows_;
    }

private:
    bool takesSigns() const {
        const bool takesNumbers =
            problem_ && !problem_->definition().classifies && problem_->definition().model != scriptedModel;
        return data_->classes.size() == 2 && (data_->textLabels || !takesNumbers);
    }

    std::shared_ptr<const Dataset> data_;
    std::shared_ptr<const Problem> problem_;
    std::unique_ptr<BatchEvaluator> evaluator_;
    Vector labels_;
    Vector w_;
    Vector gradient_;
    std::vector<RowIndex> rows_;
};

} // namespace
} // namespace crescendo

void* crescendoOpen(const char* recipe) {
    using namespace crescendo;
    Opened* opened = nullptr;
    statusOf([&] {
        setThreadLimit(1);
        allowAllScripts(); // A script in the recipe has passed the policy of the process that made it.
        opened = new Opened(parseSetting(std::string("recipe=") + recipe).value.table());
    });
    return opened;
}

const char* crescendoError() {
    return crescendo::lastError().c_str();
}

int crescendoRows(void* opened, int test, CrescendoRows* rows) {
    return crescendo::statusOf([&] { *rows = static_cast<crescendo::Opened*>(opened)->rowsOf(test != 0); });
}

int crescendoEvaluate(void* opened, const double* w, const std::int64_t* rows, std::int64_t count,
                      double* result) {
    auto* own = static_cast<crescendo::Opened*>(opened);
    return crescendo::statusOf([&] { own->evaluate(w, own->checked(rows, count), result); });
}

int crescendoEvaluateEach(void* opened, const double* w, const std::int64_t* rows, std::int64_t count,
                          double* result) {
    auto* own = static_cast<crescendo::Opened*>(opened);
    return crescendo::statusOf([&] { own->evaluateEach(w, own->checked(rows, count), result); });
}
