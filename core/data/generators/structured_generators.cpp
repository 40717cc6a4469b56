#include "core/data/generators/structured_generators.h"

#include "core/data/structured/conll.h"
#include "core/support/random.h"

namespace crescendo {
namespace {

/// From 0 to count − 1, with a probability about proportional to 1/rank.
std::size_t zipfRank(Random& random, std::size_t count) {
    return std::min(count,
                    static_cast<std::size_t>(portableExp(random.uniform() * portableLog(real(count + 1))))) -
           1;
}

/// Tag 0 is outside any chunk; tags 2c + 1 and 2c + 2 begin and continue a chunk of kind c.
std::size_t nextTag(Random& random, std::size_t tag, std::size_t kinds) {
    const std::size_t kind = tag == 0 ? kinds - 1 : (tag - 1) / 2;
    if (tag > 0 && random.uniform() < 0.5) {
        return 2 * kind + 2;
    }
    return random.uniform() < 0.15 ? 0 : 2 * ((kind + 1 + zipfRank(random, kinds)) % kinds) + 1;
}

double between(Random& random, double low, double high) {
    return low + (high - low) * random.uniform();
}

/// A disc, a bar, a triangle and a ring, one in each quarter.
Vector drawShapes(std::size_t side, Random random) {
    Vector image(side * side);
    for (int shape = 0; shape < 4; ++shape) {
        const double centreX = (shape % 2 == 0 ? 0.27 : 0.73) + between(random, -0.03, 0.03);
        const double centreY = (shape < 2 ? 0.27 : 0.73) + between(random, -0.03, 0.03);
        const double radius = between(random, 0.15, 0.19);
        for (std::size_t row = 0; row < side; ++row) {
            for (std::size_t column = 0; column < side; ++column) {
                const double x = ((real(column) + 0.5) / real(side) - centreX) / radius;
                const double y = ((real(row) + 0.5) / real(side) - centreY) / radius;
                const double squared = x * x + y * y;
                const std::array inside{squared < 1, std::abs(x) < 0.5 && std::abs(y) < 1,
                                        y < 1 && 2 * std::abs(x) < y + 1, squared < 1.1 && squared > 0.3};
                image[row * side + column] += inside.at(static_cast<std::size_t>(shape)) ? 1 : 0;
            }
        }
    }
    return image;
}

} // namespace

RawData taggedSequences(const Options& options, std::uint64_t seed, const Monitor& monitor) {
    const std::size_t rows = options.size("rows");
    const std::size_t kinds = options.size("chunk_kinds");
    const std::size_t vocabulary = options.size("vocabulary");
    requireMemory(5000 * real(rows), "[data] the generated sentences");
    const std::size_t wordClasses = 2 * kinds + 4;
    TaggedText text{.columns = 3};
    TextBuilder builder(text);
    for (std::size_t i = 0; i < rows; ++i) {
        monitor.report(real(i) / real(rows));
        Random random(seed, Stream::Rows, i);
        std::size_t tag = 0;
        for (std::size_t left = 5 + random.below(21); left > 0; --left) {
            tag = nextTag(random, tag, kinds);
            // Each tag has a word class and some words that it favours, and can emit any.
            const std::size_t wordClass = random.uniform() < 0.7 ? tag : random.below(wordClasses);
            const std::size_t firstWord = random.uniform() < 0.7 ? tag * vocabulary / wordClasses : 0;
            builder.addCell("w" + std::to_string((firstWord + zipfRank(random, vocabulary)) % vocabulary));
            builder.addCell("C" + std::to_string(wordClass));
            builder.addCell(tag == 0 ? "O" : (tag % 2 == 1 ? "B-K" : "I-K") + std::to_string((tag + 1) / 2));
        }
        builder.endSentence();
    }
    return {.items = std::move(text)};
}

RawData noisyImages(const Options& options, std::uint64_t seed, const Monitor& monitor) {
    const std::size_t rows = options.size("rows");
    const std::size_t side = options.size("side");
    requireMemory(48 * real(rows) * real(side * side), "[data] the generated images");
    ImageSet images{side, drawShapes(side, Random(seed, Stream::Truth))};
    const double noise = options.number("noise");
    for (std::size_t i = 0; i < rows; ++i) {
        monitor.report(real(i) / real(rows));
        Random random(seed, Stream::Rows, i);
        for (double& pixel : images.noisy.emplace_back(images.clean)) {
            pixel += noise * random.normal();
        }
    }
    return {.items = std::move(images)};
}

RawData layeredEarth(const Options& options, std::uint64_t seed, const Monitor& /*monitor*/) {
    const std::size_t side = options.size("side");
    const std::size_t shots = options.size("rows");
    Survey survey{.side = side, .spacing = 1000 / real(side - 1)};

    // Velocity rises with depth. Layers that dip and bend are in turn faster and slower than that trend.
    Random random(seed, Stream::Truth);
    const double dip = between(random, 0.1, 0.2);
    const double crest = between(random, 0.35, 0.65);
    for (std::size_t row = 0; row < side; ++row) {
        for (std::size_t column = 0; column < side; ++column) {
            const double x = real(column) / real(side - 1) - crest;
            const double depth = real(row) / real(side - 1);
            const double layer = std::floor((depth - dip * x + 0.1 * portableExp(-20 * x * x) - 0.12) / 0.14);
            const double contrast = layer < 1 ? 0 : (std::fmod(layer, 2) == 1 ? 0.07 : -0.07);
            survey.startVelocity.push_back(2000 + 400 * depth);
            survey.velocity.push_back(survey.startVelocity.back() * (1 + contrast));
        }
    }
    for (std::size_t shot = 0; shot < shots; ++shot) {
        survey.shotColumns.push_back((2 * shot + 1) * side / (2 * shots));
    }
    // The shortest wave is seven cells long.
    const std::size_t frequencies = options.size("frequencies");
    for (std::size_t f = 1; f <= frequencies; ++f) {
        survey.frequencies.push_back(2000 / (7 * survey.spacing) * real(f) / real(frequencies));
    }
    return {.items = std::move(survey)};
}

} // namespace crescendo
