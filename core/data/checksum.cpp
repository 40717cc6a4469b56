#include "core/data/checksum.h"

#include "core/support/errors.h"
#include "core/support/files.h"

#include <xxhash.h>

#include <array>
#include <memory>

namespace crescendo {
namespace {

std::string hexadecimal(XXH128_hash_t hash) {
    std::string text;
    for (const std::uint64_t half : {hash.high64, hash.low64}) {
        for (unsigned shift = 64; shift > 0; shift -= 4) {
            text += "0123456789abcdef"[(half >> (shift - 4)) & 15U];
        }
    }
    return text;
}

} // namespace

std::string checksumOf(const Dataset& data) {
    std::vector<XXH128_hash_t> parts;
    const auto add = [&](const auto& array) {
        parts.push_back(XXH3_128bits(array.data(), array.size() * sizeof(array[0])));
    };
    const auto addAll = [&](const auto&... arrays) { (add(arrays), ...); };
    if (const StructuredRows* rows = data.structured.get()) {
        addAll(rows->split.train, rows->split.test);
        if (const auto* corpus = std::get_if<Corpus>(&rows->items)) {
            addAll(corpus->sentenceStarts, corpus->wordStarts, corpus->features, corpus->tags);
            std::ranges::for_each(corpus->tagNames, add);
        } else if (const auto* images = std::get_if<ImageSet>(&rows->items)) {
            add(images->clean);
            std::ranges::for_each(images->noisy, add);
        } else {
            const auto& survey = std::get<Survey>(rows->items);
            addAll(survey.velocity, survey.startVelocity, survey.shotColumns, survey.frequencies);
        }
    }
    for (const LabelledRows* rows : {&data.train, &data.test}) {
        add(std::array{rows->size(), data.features()});
        add(rows->matrix.values());
        add(rows->matrix.indices());
        add(rows->matrix.offsets());
        add(rows->labels);
    }
    return hexadecimal(XXH3_128bits(parts.data(), parts.size() * sizeof(XXH128_hash_t)));
}

std::string checksumOf(std::string_view text) {
    return hexadecimal(XXH3_128bits(text.data(), text.size()));
}

std::string checksumOfFile(const std::filesystem::path& path, const std::stop_token& stop) {
    if (std::error_code ignored; std::filesystem::is_other(path, ignored)) {
        return {};
    }
    const FileHandle file = openForReading(path);
    const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(), XXH3_freeState);
    XXH3_128bits_reset(state.get());
    std::vector<char> block(std::size_t{1} << 18U);
    while (std::feof(file.get()) == 0) {
        throwIfStopped(stop);
        XXH3_128bits_update(state.get(), block.data(), readBlock(file, path, block));
    }
    return hexadecimal(XXH3_128bits_digest(state.get()));
}

std::string checksumIfReadable(const std::string& path) {
    try {
        return checksumOfFile(path);
    } catch (const InputError&) {
        return {};
    }
}

} // namespace crescendo
