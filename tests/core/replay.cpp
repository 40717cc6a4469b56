#include "tests/core/replay.h"

#include <map>
#include <numbers>

namespace crescendo::test {
namespace {

class Replay {
public:
    Replay(const Toy& toy, const Settings& run)
        : toy_(toy),
          run_(run),
          method_(run["method"].text()),
          n_(real(toy.rows())),
          mu_(toy.problem().convexity()),
          w_(toy.zeros()),
          m_(w_),
          v_(w_) {
        for (std::size_t i = 0; i < toy.rows(); ++i) {
            weights_.push_back(run["sampling"] == Value("importance") ? 1 / toy.importance(i) : 1);
            smoothness_ = std::max(smoothness_, weights_[i] * toy.rowSmoothness(i));
        }
    }

    Replayed batches(const std::vector<LogLine>& log) {
        Vector total = toy_.zeros();
        for (const LogLine& line : log) {
            Vector sum = toy_.zeros();
            for (const RowIndex i : line.rows) {
                sum = sum + (line.rows.size() < toy_.rows() ? weights_[i] : 1) * toy_.rowGradient(i, w_);
            }
            move(1 / real(line.rows.size()) * sum, line.rows.size());
            total = total + w_;
        }
        return {run_["average"] == Value(true) ? 1 / k_ * total : w_, work_};
    }

    Replayed stages(const std::vector<LogLine>& log) {
        Vector anchor;
        Vector mean;
        std::vector<RowIndex> batch;
        for (const LogLine& line : log) {
            const RowIndex i = line.rows[0];
            if (line.anchor) {
                anchor = w_;
                batch = line.rows;
                mean = toy_.meanGradient(batch, anchor);
                work_ += batch.size();
            } else if (method_ == "mixed-svrg" && std::ranges::count(batch, i) == 0) {
                move(toy_.rowGradient(i, w_), 1);
            } else {
                move(weights_[i] * (toy_.rowGradient(i, w_) - toy_.rowGradient(i, anchor)) + mean, 2);
            }
        }
        return {w_, work_};
    }

    Replayed recursion(const std::vector<LogLine>& log) {
        const auto gradient = [&](RowIndex i, const Vector& w) {
            return weights_[i] * toy_.rowGradient(i, w) + toy_.ridge(w);
        };
        Vector v;
        Vector previous;
        for (const LogLine& line : log) {
            if (line.anchor) {
                v = toy_.meanGradient(line.rows, w_) + toy_.ridge(w_);
                work_ += line.rows.size();
                continue;
            }
            for (const RowIndex i : line.rows) {
                v = gradient(i, w_) - gradient(i, previous) + v;
            }
            previous = w_;
            move(v - toy_.ridge(w_), 2 * line.rows.size());
        }
        return {w_, work_};
    }

    Replayed proximalPoints(const std::vector<LogLine>& log) {
        fillTable();
        for (const LogLine& line : log) {
            ++k_;
            Vector mean = toy_.zeros();
            for (const auto& [row, gradient] : table_) {
                mean = mean + 1 / n_ * gradient;
            }
            const RowIndex i = line.rows[0];
            w_ = toy_.rowProx(i, stepSize(), w_ + stepSize() * (table_[i] - mean));
            table_[i] = toy_.rowGradient(i, w_);
        }
        return {w_, log.size()};
    }

    Replayed table(const std::vector<LogLine>& log) {
        fillTable();
        const bool sag = method_ == "sag" || method_ == "sag-init" || method_ == "small-step-sag" ||
                         run_["direction"] == Value("sag");
        for (const LogLine& line : log) {
            Vector sum = toy_.zeros();
            for (const auto& [row, gradient] : table_) {
                sum = sum + gradient;
            }
            const double t = real(table_.size());
            double s = 0;
            Vector change = toy_.zeros();
            for (const RowIndex i : line.rows) {
                if (table_.contains(i)) {
                    change = change - table_[i];
                    ++s;
                }
                table_[i] = entry(i);
                change = change + table_[i];
            }
            change = weights_[line.rows[0]] * change;
            const double u = real(line.rows.size()) - s;
            move(sag ? 1 / (t + u) * (sum + change) : 1 / (s + u) * ((t > 0 ? s / t : 0) * sum + change),
                 line.rows.size());
        }
        return {w_, work_};
    }

private:
    bool storesPenalty() const { return run_["penalty"] == Value("stored"); }
    Vector entry(RowIndex i) const {
        return toy_.rowGradient(i, w_) + (storesPenalty() ? 1 : 0) * toy_.ridge(w_);
    }

    void fillTable() {
        if (method_ != "sag" && method_ != "saga" && method_ != "point-saga" && method_ != "small-step-sag") {
            return;
        }
        const bool filled = method_ == "small-step-sag" || run_.contains("table");
        const Vector centre =
            (run_["table"] == Value("centred") ? 1 : 0) * toy_.meanGradient(toy_.problem().allRows(), w_);
        for (RowIndex i = 0; i < toy_.rows(); ++i) {
            table_[i] = filled ? entry(i) - centre : toy_.zeros();
        }
        work_ += filled ? toy_.rows() : 0;
    }

    /// Of the iteration whose own work was the last to be counted.
    double stepSize(std::size_t ownWork = 0) const {
        const double smoothness = smoothness_;
        const std::map<std::string, double> factors{{"sag", 1},
                                                    {"sag-init", 1},
                                                    {"sgd", 1},
                                                    {"growing-batch", 1},
                                                    {"small-step-sag", 0.4 / n_},
                                                    {"svrg", 0.25},
                                                    {"growing-svrg", 0.25},
                                                    {"mixed-svrg", 0.25},
                                                    {"sarah", 0.5},
                                                    {"loopless-svrg", 1.0 / 6},
                                                    {"streaming-svrg", 0.1}};
        double alpha = (factors.contains(method_) ? factors.at(method_) : 1.0 / 3) / smoothness;
        if (run_.contains("step")) {
            alpha = run_["step"].number();
        } else if (method_ == "point-saga") {
            alpha = (std::sqrt(std::pow(n_ - 1, 2) + 4 * n_ * smoothness / mu_) / n_ - (1 - 1 / n_)) /
                    (2 * smoothness);
        } else if (method_ == "dynasaga") {
            const double first =
                run_.contains("start") ? run_["start"].number() : std::ceil(2 * smoothness / mu_);
            alpha = 0.3 / (smoothness + mu_ * std::min(n_, std::max(first, std::ceil(k_ / 2))));
        }
        const double warmup = run_.contains("warmup") ? run_["warmup"].number() : 0;
        const double t = real(work_ - ownWork) / (trialBudget * n_);
        const double u = std::min(1.0, (t - warmup) / (1 - warmup));
        if (t < warmup) {
            return alpha * std::min(1.0, real(work_) / (trialBudget * n_) / warmup);
        }
        if (run_["decay"] == Value("cosine") || run_["decay"] == Value("linear")) {
            return alpha *
                   (run_["decay"] == Value("linear") ? 1 - u : (1 + std::cos(std::numbers::pi * u)) / 2);
        }
        const double scale = run_.contains("decay_scale") ? run_["decay_scale"].number() : 1 / alpha;
        return run_["decay"] == Value("sqrt")
                   ? alpha / std::sqrt(k_)
                   : (run_["decay"] == Value("inverse") ? alpha * scale / (scale + mu_ * k_) : alpha);
    }

    double direction(double g, std::size_t j) {
        const std::string update = run_["update"].toPlainText();
        const double beta = run_.contains("momentum") ? run_["momentum"].number() : 0.9;
        if (update == "momentum" || update == "nesterov") {
            m_[j] = beta * m_[j] + g;
            return update == "momentum" ? m_[j] : g + beta * m_[j];
        }
        if (update == "adagrad") {
            v_[j] += g * g;
            return g / (std::sqrt(v_[j]) + 1e-10);
        }
        if (update == "adam" || update == "adamw") {
            m_[j] = 0.9 * m_[j] + 0.1 * g;
            v_[j] = 0.999 * v_[j] + 0.001 * g * g;
            return m_[j] / (1 - std::pow(0.9, k_)) / (std::sqrt(v_[j] / (1 - std::pow(0.999, k_))) + 1e-8);
        }
        return g;
    }

    void move(const Vector& estimate, std::size_t work) {
        ++k_;
        work_ += work;
        Vector p = storesPenalty() ? estimate : estimate + toy_.ridge(w_);
        for (std::size_t j = 0; j < p.size(); ++j) {
            p[j] = direction(p[j], j);
        }
        if (run_["update"] == Value("adamw")) {
            const double delta = run_.contains("weight_decay") ? run_["weight_decay"].number() : 0.01;
            for (std::size_t j = 0; j < toy_.problem().penalised(); ++j) {
                w_[j] *= 1 - stepSize(work) * delta;
            }
        }
        w_ = toy_.step(w_, p, stepSize(work));
    }

    const Toy& toy_;
    Settings run_;
    std::string method_;
    double n_;
    double mu_;
    Vector w_;
    Vector weights_; ///< Of the rows.
    double smoothness_ = 0;
    Vector m_;
    Vector v_;
    std::map<RowIndex, Vector> table_;
    double k_ = 0;
    std::size_t work_ = 0;
};

} // namespace

Replayed replay(const Toy& toy, const Settings& run, const std::vector<LogLine>& log) {
    const std::string& method = run["method"].text();
    if (method == "point-saga") {
        return Replay(toy, run).proximalPoints(log);
    }
    if (method == "sarah") {
        return Replay(toy, run).recursion(log);
    }
    if (method.ends_with("svrg")) {
        return Replay(toy, run).stages(log);
    }
    const bool plain = method == "gd" || method == "sgd" || method == "growing-batch" ||
                       run["direction"] == Value("only-add");
    return plain ? Replay(toy, run).batches(log) : Replay(toy, run).table(log);
}

} // namespace crescendo::test
