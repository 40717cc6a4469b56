#include "core/store/stored_work.h"

#include "core/store/encoding.h"

namespace crescendo {
namespace {

template <class Decoded>
std::optional<Decoded> lookUp(const Store* store, const std::string& key,
                              Decoded (*decode)(const encoding::Tree&)) {
    const std::optional<std::string> bytes = store != nullptr ? store->read(key) : std::nullopt;
    try {
        return bytes ? std::optional(decode(encoding::fromBytes(*bytes))) : std::nullopt;
    } catch (const std::exception&) {
        return std::nullopt; // Another version wrote it, so it is computed again.
    }
}

} // namespace

StoredWork::StoredWork(std::shared_ptr<Store> store, const Dataset& data, const Settings& problem)
    : store_(std::move(store)),
      problemKey_(Value(Value::List{numericsVersion, keyOf(data), problem}).toToml()) {}

std::optional<Optimum> StoredWork::optimum() const {
    return lookUp(store_.get(), problemKey_ + "optimum", encoding::decodeOptimum);
}

void StoredWork::keep(const Optimum& optimum) const {
    if (store_ && store_->admits(real(optimum.weights.size() * sizeof(double)))) {
        store_->write(problemKey_ + "optimum", encoding::toBytes(encoding::encode(optimum, true)));
    }
}

std::optional<Tuning> StoredWork::tuning(const std::string& key) const {
    std::optional<Tuning> tuning = lookUp(store_.get(), problemKey_ + key, encoding::decodeTuning);
    if (tuning) {
        tuning->reused = true;
    }
    return tuning;
}

void StoredWork::keep(const std::string& key, const Tuning& tuning) const {
    if (store_) {
        store_->write(problemKey_ + key, encoding::toBytes(encoding::encode(tuning)));
    }
}

std::optional<RunResult> StoredWork::run(const std::string& key) const {
    std::optional<RunResult> run = lookUp(store_.get(), problemKey_ + key, encoding::decodeRun);
    if (run) {
        run->reused = true;
    }
    return run;
}

void StoredWork::keep(const std::string& key, const RunResult& run) const {
    if (store_ && store_->admits(real(run.weights.size() * sizeof(double)))) {
        store_->write(problemKey_ + key, encoding::toBytes(encoding::encode(run, true)));
    }
}

} // namespace crescendo
