#include "core/logs/log_names.h"

#include "core/data/tables/column_names.h"
#include "core/support/text.h"

#include <algorithm>
#include <cctype>
#include <map>

namespace crescendo {

namespace {

using Vocabulary = std::initializer_list<std::string_view>;

bool hasWordOf(const std::vector<std::string>& words, Vocabulary vocabulary) {
    return std::ranges::find_first_of(words, vocabulary) != words.end();
}

/// "trainer/global_step" becomes "global step".
std::string lastPartOf(std::string_view name) {
    return joined(wordsOfName(name.substr(name.rfind('/') + 1), Digits::Keep), " ");
}

} // namespace

std::optional<AxisName> axisNamed(std::string_view name) {
    static const std::map<Quantity, std::vector<std::string>> names{
        {Quantity::Iteration, {"global step", "iteration", "iterations", "iter", "step", "steps", "updates"}},
        {Quantity::Passes, {"epoch", "epochs", "passes"}},
        {Quantity::Gradients,
         {"examples seen", "samples seen", "consumed samples", "total timesteps", "examples", "samples",
          "gradients"}},
        {Quantity::Seconds,
         {"wall time", "walltime", "relative time process", "relative time wall", "runtime", "timestamp",
          "elapsed time", "time elapsed", "elapsed", "seconds", "time"}}};
    const std::string own = lastPartOf(name);
    for (const auto& [axis, spellings] : names) {
        if (const auto found = std::ranges::find(spellings, own); found != spellings.end()) {
            return AxisName{axis, static_cast<std::size_t>(found - spellings.begin())};
        }
    }
    return std::nullopt;
}

std::optional<bool> isHigherBetter(std::string_view metric) {
    // Capitals part "valLoss", but not "mIoU".
    const std::vector<std::string> words =
        wordsOfName(std::string(metric) + " " + lowerCase(metric), Digits::Keep);
    const bool isNegated = hasWordOf(words, {"neg", "negative"});
    if (hasWordOf(words, {"loss",   "losses", "error",     "err", "nll",          "perplexity", "ppl", "mse",
                          "mae",    "rmse",   "mape",      "wer", "cer",          "fid",        "bpc", "bpd",
                          "regret", "cost",   "objective", "gap", "crossentropy", "logloss"})) {
        return isNegated;
    }
    if (hasWordOf(words,
                  {"acc",    "acc1", "acc5",  "accuracy", "top1",      "top5",   "f1",      "auc",
                   "auroc",  "map",  "map50", "ap",       "iou",       "miou",   "dice",    "precision",
                   "recall", "bleu", "rouge", "reward",   "rew",       "return", "success", "psnr",
                   "ssim",   "r2",   "ndcg",  "mrr",      "likelihood"})) {
        return !isNegated;
    }
    return std::nullopt;
}

bool namesBatchSize(std::string_view name) {
    const std::string own = lastPartOf(name);
    return own == "bs" || own == "batchsize" || own == "batch size" || own == "train batch size" ||
           own == "global batch size";
}

bool namesSplit(std::string_view word) {
    return hasWordOf({lowerCase(word)},
                     {"train", "training", "val", "valid", "validation", "eval", "dev", "test"});
}

int fitnessForRanking(std::string_view metric) {
    const std::vector<std::string> words = wordsOfName(metric);
    if (!isHigherBetter(metric).has_value()) {
        return namesBatchSize(metric) || hasWordOf(words, {"lr", "learning", "momentum"}) ? 0 : 1;
    }
    // Held-out rows tell more than training rows, and the test rows should not choose. Lightning's "_step" is
    // one batch's value.
    int fitness = hasWordOf(words, {"loss"}) ? 5 : 3;
    if (hasWordOf(words, {"val", "valid", "validation", "eval", "dev"})) {
        fitness += 8;
    } else if (hasWordOf(words, {"test"})) {
        fitness += 4;
    }
    return hasWordOf(words, {"step", "batch", "iterations"}) ? fitness - 1 : fitness;
}

std::string titleOfMetric(const std::string& metric) {
    static const std::map<std::string, std::string> splits{
        {"train", "training "},   {"training", "training "},     {"val", "validation "},
        {"valid", "validation "}, {"validation", "validation "}, {"eval", "evaluation "},
        {"test", "test "}};
    static const std::map<std::string, std::string> nouns{
        {"loss", "loss"},         {"acc", "accuracy"},
        {"accuracy", "accuracy"}, {"error", "error"},
        {"ppl", "perplexity"},    {"perplexity", "perplexity"},
        {"lr", "learning rate"},  {"learning rate", "learning rate"}};
    if (namesBatchSize(metric)) {
        return "Batch size";
    }
    std::string title;
    std::vector<std::string> rest;
    for (const std::string& word : wordsOfName(metric, Digits::Keep)) {
        if (splits.contains(word) && title.empty()) {
            title = splits.at(word);
        } else if (word != "epoch") {
            rest.push_back(word);
        }
    }
    const auto noun = nouns.find(joined(rest, " "));
    if (noun == nouns.end() || std::ranges::any_of(metric, [](unsigned char code) { return code >= 128; })) {
        return metric;
    }
    title = noun->second == "learning rate" ? noun->second : title + noun->second;
    title[0] = static_cast<char>(std::toupper(title[0]));
    return title;
}

} // namespace crescendo
