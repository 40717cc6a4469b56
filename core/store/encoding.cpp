#include "core/store/encoding.h"

#include <bit>
#include <cstring>

namespace crescendo::encoding {
namespace {

static_assert(std::endian::native == std::endian::little, "Arrays are stored as little-endian doubles.");

Tree encodeTrace(const std::vector<Checkpoint>& trace) {
    Tree columns = Tree::object();
    for (const QuantityInfo& info : quantities()) {
        Vector values;
        for (const Checkpoint& checkpoint : trace) {
            values.push_back(checkpoint[info.quantity]);
        }
        if (std::ranges::any_of(values, [](double value) { return !std::isnan(value); })) {
            columns[info.key] = encode(values);
        }
    }
    std::vector<std::string> names;
    addReportedNames(trace, names);
    for (const std::string& name : names) {
        Vector values;
        for (const Checkpoint& checkpoint : trace) {
            values.push_back(checkpoint.reportedAs(name));
        }
        columns["reported"].push_back(Tree::array({name, encode(values)}));
    }
    return columns;
}

std::vector<Checkpoint> decodeTrace(const Tree& columns) {
    std::vector<Checkpoint> trace;
    for (const QuantityInfo& info : quantities()) {
        if (!columns.contains(info.key)) {
            continue;
        }
        const Vector values = decodeVector(columns[info.key]);
        expect(trace.empty() || trace.size() == values.size(), "the columns of a trace differ in length");
        trace.resize(values.size());
        for (std::size_t i = 0; i < values.size(); ++i) {
            trace[i][info.quantity] = values[i];
        }
    }
    for (const Tree& column : columns.value("reported", Tree::array())) {
        const Vector values = decodeVector(column.at(1));
        expect(trace.size() == values.size(), "the columns of a trace differ in length");
        for (std::size_t i = 0; i < values.size(); ++i) {
            if (!std::isnan(values[i])) {
                trace[i].reported.emplace_back(column.at(0), values[i]);
            }
        }
    }
    return trace;
}

StopReason stopReasonNamed(const std::string& name) {
    auto reason = StopReason::Budget;
    while (stopReasonName(reason) != name) {
        expect(reason != StopReason::Cancelled, "a stop reason is unknown");
        reason = static_cast<StopReason>(static_cast<int>(reason) + 1);
    }
    return reason;
}

Tree encodeTrial(const Tuning::Trial& trial) {
    return {trial.candidate, trial.step, trial.value, trial.cost, trial.converges, trial.scale};
}

Tuning::Trial decodeTrial(const Tree& tree) {
    Tuning::Trial trial{tree.at(0), tree.at(1), tree.at(2)};
    if (tree.size() > 3) {
        trial.cost = tree.at(3);
        trial.converges = tree.at(4);
        trial.scale = tree.at(5);
    }
    return trial;
}

} // namespace

void expect(bool condition, const char* what) {
    if (!condition) {
        throw std::runtime_error(what);
    }
}

std::string toBytes(const Tree& tree) {
    std::string bytes;
    Tree::to_cbor(tree, bytes);
    return bytes;
}

Tree fromBytes(std::string_view bytes) {
    return Tree::from_cbor(bytes);
}

Tree encode(const Vector& values) {
    const auto* first = reinterpret_cast<const std::uint8_t*>(values.data());
    return Tree::binary(std::vector<std::uint8_t>(first, first + values.size() * sizeof(double)));
}

Vector decodeVector(const Tree& tree) {
    const std::vector<std::uint8_t>& bytes = tree.get_binary();
    Vector values(bytes.size() / sizeof(double));
    std::copy_n(bytes.data(), values.size() * sizeof(double), reinterpret_cast<std::uint8_t*>(values.data()));
    return values;
}

Tree encode(const Picture& picture) {
    return {
        {"title", picture.title},       {"side", picture.side}, {"shades", Tree::binary(picture.shades)},
        {"coloured", picture.coloured}, {"note", picture.note}, {"range", {picture.lowest, picture.highest}},
        {"unit", picture.unit}};
}

Picture decodePicture(const Tree& tree) {
    Picture picture{tree.at("title"), tree.at("side"), tree.at("shades").get_binary(), tree.at("coloured"),
                    tree.at("note")};
    if (tree.contains("range")) {
        picture.lowest = tree["range"].at(0);
        picture.highest = tree["range"].at(1);
        picture.unit = tree.at("unit");
    }
    expect(picture.side < 65536 && picture.shades.size() == picture.side * picture.side,
           "a picture is not square");
    return picture;
}

Tree encode(const RunResult& run, bool withSnapshots) {
    Tree tree{
        {"trace", encodeTrace(run.trace)}, {"stop", run.stop ? Tree(stopReasonName(*run.stop)) : Tree()},
        {"objective", run.last.objective}, {"gradient_norm", run.last.gradientNorm},
        {"test_loss", run.last.testLoss},  {"test_error", run.last.testError},
        {"test_f1", run.last.testF1},      {"weights", encode(run.weights)},
        {"side_by_side", run.sideBySide},  {"reused", run.reused},
        {"snapshots", Tree::array()},      {"stills", Tree::array()}};
    for (const Snapshot& snapshot : withSnapshots ? std::span(run.snapshots) : std::span<const Snapshot>()) {
        tree["snapshots"].push_back({snapshot.checkpoint, encode(*snapshot.weights)});
    }
    if (!std::isnan(run.last.testLossNoise)) {
        tree["test_loss_noise"] = run.last.testLossNoise;
    }
    if (!run.name.empty()) {
        tree["name"] = run.name;
        tree["seed"] = run.seed;
    }
    for (const Vector& uses : run.rowUses) {
        tree["row_uses"].push_back(encode(uses));
    }
    if (const auto& before = run.beforeOvershoot) {
        tree["before_overshoot"] = {before->objective, before->gradientNorm, before->testLoss,
                                    before->testError, before->testF1};
    }
    for (const Frame& frame : run.frames) {
        tree["stills"].push_back({frame.checkpoint, encode(*frame.picture)});
    }
    return tree;
}

RunResult decodeRun(const Tree& tree) {
    RunResult run{.trace = decodeTrace(tree.at("trace")),
                  .last = {tree.at("objective"), tree.at("gradient_norm"), tree.at("test_loss"),
                           tree.at("test_error"), tree.at("test_f1"),
                           tree.value("test_loss_noise", notANumber)},
                  .weights = decodeVector(tree.at("weights")),
                  .sideBySide = tree.at("side_by_side"),
                  .reused = tree.at("reused"),
                  .name = tree.value("name", ""),
                  .seed = tree.value("seed", "")};
    if (!tree.at("stop").is_null()) {
        run.stop = stopReasonNamed(tree["stop"]);
    }
    expect(!run.complete() || !run.trace.empty(), "a finished run has no trace");
    if (const auto before = tree.find("before_overshoot"); before != tree.end()) {
        expect(run.trace.size() > 1, "a checkpoint is missing");
        run.beforeOvershoot =
            Measurement{before->at(0), before->at(1), before->at(2), before->at(3), before->at(4)};
    }
    for (const Tree& uses : tree.value("row_uses", Tree::array())) {
        run.rowUses.push_back(decodeVector(uses));
        expect(run.rowUses.size() <= run.trace.size() && run.rowUses.back().size() == run.rowUses[0].size(),
               "the uses of the rows do not fit the trace");
    }
    const auto checkpointOf = [&](const Tree& item) {
        const std::size_t checkpoint = item.at(0);
        expect(checkpoint < run.trace.size(), "a checkpoint is missing");
        return checkpoint;
    };
    for (const Tree& item : tree.at("snapshots")) {
        run.snapshots.push_back(
            {checkpointOf(item), std::make_shared<const Vector>(decodeVector(item.at(1)))});
    }
    for (const Tree& item : tree.at("stills")) {
        run.frames.push_back(
            {checkpointOf(item), std::make_shared<const Picture>(decodePicture(item.at(1)))});
    }
    return run;
}

Tree encode(const Tuning& tuning) {
    Tree tree{{"best", encodeTrial(tuning.best)},
              {"on_test_rows", tuning.goesBy == TuningValue::TestLoss},
              {"on_validation_rows", tuning.goesBy == TuningValue::ValidationLoss},
              {"seeds", tuning.seeds},
              {"gradients", tuning.gradients},
              {"seconds", tuning.seconds},
              {"reused", tuning.reused},
              {"for_target", tuning.forTarget},
              {"by_iterations", tuning.byIterations}};
    std::ranges::transform(tuning.trials, std::back_inserter(tree["trials"]), encodeTrial);
    return tree;
}

Tuning decodeTuning(const Tree& tree) {
    Tuning tuning{.best = decodeTrial(tree.at("best")),
                  .goesBy = tree.at("on_test_rows") ? TuningValue::TestLoss : TuningValue::Objective,
                  .seeds = tree.at("seeds"),
                  .gradients = tree.at("gradients"),
                  .seconds = tree.at("seconds"),
                  .reused = tree.at("reused"),
                  .forTarget = tree.value("for_target", false),
                  .byIterations = tree.value("by_iterations", false)};
    if (tree.value("on_validation_rows", false)) {
        tuning.goesBy = TuningValue::ValidationLoss;
    }
    for (const Tree& trial : tree.at("trials")) {
        tuning.trials.push_back(decodeTrial(trial));
    }
    expect(!tuning.trials.empty(), "a tuning has no trials");
    return tuning;
}

Tree encode(const Optimum& optimum, bool withWeights) {
    return {{"weights", withWeights ? encode(optimum.weights) : encode(Vector())},
            {"value", optimum.value},
            {"test_loss", optimum.testLoss},
            {"certificate", certificateNames.at(static_cast<std::size_t>(optimum.certificate))},
            {"error_bound", optimum.errorBound},
            {"L_full", optimum.fullSmoothness},
            {"statistical_constant", optimum.statisticalConstant},
            {"detail", static_cast<int>(optimum.detail)},
            {"good_enough_gap", optimum.goodEnoughGap},
            {"test_error", optimum.testError},
            {"test_loss_noise", optimum.testLossNoise}};
}

Optimum decodeOptimum(const Tree& tree) {
    const auto* certificate = std::ranges::find(certificateNames, tree.at("certificate").get<std::string>());
    expect(certificate != certificateNames.end(), "a certificate is unknown");
    // Up to version 0.2 there were no levels, and what is missing of them is found again when it is needed.
    const int detail = tree.value("detail", 0);
    expect(detail >= 0 && detail <= static_cast<int>(Optimum::Detail::Theory),
           "a level of detail is unknown");
    return {.weights = decodeVector(tree.at("weights")),
            .value = tree.at("value"),
            .testLoss = tree.at("test_loss"),
            .certificate = static_cast<Optimum::Certificate>(certificate - certificateNames.begin()),
            .errorBound = tree.at("error_bound"),
            .detail = static_cast<Optimum::Detail>(detail),
            .statisticalConstant = tree.at("statistical_constant"),
            .goodEnoughGap = tree.value("good_enough_gap", notANumber),
            .testError = tree.value("test_error", notANumber),
            .testLossNoise = tree.value("test_loss_noise", notANumber),
            .fullSmoothness = tree.at("L_full")};
}

} // namespace crescendo::encoding
