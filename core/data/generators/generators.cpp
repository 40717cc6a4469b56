#include "core/data/generators/generators.h"

#include "core/data/generators/structured_generators.h"
#include "core/data/limits.h"
#include "core/data/structured/assemble.h"
#include "core/support/random.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

Parameter countParameter(const char* key, const char* title, int fallback, std::size_t limit,
                         const char* help) {
    return {.key = key,
            .title = title,
            .kind = Kind::Integer,
            .fallback = fallback,
            .range = Range::between(1, real(limit)),
            .help = help};
}

Parameter rowsParameter(int fallback) {
    return countParameter("rows", "Rows", fallback, limits::rows,
                          "How many rows to make, test rows included.");
}

Parameter featuresParameter(int fallback) {
    return countParameter("features", "Features", fallback, limits::features, "The length of a row.");
}

Parameter sideParameter(int fallback, std::size_t limit, const char* help) {
    Parameter parameter = countParameter("side", "Side", fallback, limit, help);
    parameter.range.low = 8;
    return parameter;
}

Parameter realParameter(const char* key, const char* title, double fallback, double least, const char* help) {
    return {.key = key,
            .title = title,
            .kind = Kind::Number,
            .fallback = fallback,
            .range = Range::between(least, 1e30),
            .help = help,
            .advanced = true};
}

/// Each block of rows has a random stream of its own, so a smaller data set is a prefix of a larger one.
constexpr std::size_t blockRows = 4096;

void requireDenseMemory(std::size_t rows, std::size_t features) {
    requireMemory(real(rows + 2) * real(features + 1) * sizeof(double),
                  "[data] " + counted(rows, "row") + " of " + counted(features, "feature"));
}

/// makeRow(random, i, row) fills row i and returns its label.
template <class MakeRow>
RawData denseRows(std::size_t rows, std::size_t features, std::uint64_t seed, const Monitor& monitor,
                  const MakeRow& makeRow) {
    RawData data;
    data.labels.resize(rows);
    Buffer<double> values(rows * features);
    // Blocks go to the threads in long stretches, so that no two fault in the same huge page.
    const std::size_t blocks = (rows + blockRows - 1) / blockRows;
    const std::size_t stretch = 1 + 2'000'000 / (blockRows * features);
    parallelFor((blocks + stretch - 1) / stretch, [&](std::size_t part) {
        for (std::size_t block = part * stretch; block < std::min(blocks, (part + 1) * stretch); ++block) {
            monitor.report(real(block) / real(blocks));
            Random random(seed, Stream::Rows, block);
            for (std::size_t i = block * blockRows; i < std::min(rows, (block + 1) * blockRows); ++i) {
                data.labels[i] = makeRow(random, i, std::span(&values[i * features], features));
            }
        }
    });
    data.matrix = Matrix::dense(rows, features, std::move(values));
    return data;
}

Vector normalVector(std::size_t size, std::uint64_t seed) {
    Random random(seed, Stream::Truth);
    Vector vector(size);
    std::ranges::generate(vector, [&] { return random.normal(); });
    return vector;
}

RawData twoGaussians(const Options& options, std::uint64_t seed, const Monitor& monitor) {
    requireDenseMemory(options.size("rows"), options.size("features"));
    Vector centre = normalVector(options.size("features"), seed);
    double squaredNorm = 0;
    for (const double entry : centre) {
        squaredNorm += entry * entry;
    }
    const double stretch = options.number("separation") / 2 / std::sqrt(squaredNorm);
    for (double& entry : centre) {
        entry *= stretch;
    }
    return denseRows(options.size("rows"), centre.size(), seed, monitor,
                     [&](Random& random, std::size_t i, std::span<double> row) {
                         const double label = i % 2 == 0 ? 1 : -1;
                         for (std::size_t j = 0; j < row.size(); ++j) {
                             row[j] = label * centre[j] + random.normal();
                         }
                         return label;
                     });
}

RawData gaussianClasses(const Options& options, std::uint64_t seed, const Monitor& monitor) {
    const std::size_t features = options.size("features");
    const std::size_t classes = options.size("class_count");
    requireDenseMemory(options.size("rows") + classes, features);
    const Vector centres = normalVector(classes * features, seed);
    const double stretch = options.number("separation") / std::sqrt(2 * real(features));
    return denseRows(options.size("rows"), features, seed, monitor,
                     [&](Random& random, std::size_t i, std::span<double> row) {
                         for (std::size_t j = 0; j < features; ++j) {
                             row[j] = stretch * centres[i % classes * features + j] + random.normal();
                         }
                         return real(i % classes);
                     });
}

RawData conditionedRegression(const Options& options, std::uint64_t seed, const Monitor& monitor) {
    const std::size_t features = options.size("features");
    requireDenseMemory(options.size("rows"), features);
    const Vector truth = normalVector(features, seed);
    const double logCondition = portableLog(options.number("condition"));
    Vector deviations(features, 1.0);
    for (std::size_t j = 1; j < features; ++j) {
        deviations[j] = portableExp(-0.5 * logCondition * real(j) / real(features - 1));
    }
    const double noise = options.number("noise");
    return denseRows(options.size("rows"), features, seed, monitor,
                     [&](Random& random, std::size_t, std::span<double> row) {
                         double target = noise * random.normal();
                         for (std::size_t j = 0; j < features; ++j) {
                             row[j] = deviations[j] * random.normal();
                             target += row[j] * truth[j];
                         }
                         return target;
                     });
}

RawData line(const Options& options, std::uint64_t seed, const Monitor& monitor) {
    requireDenseMemory(options.size("rows"), 1);
    RawData data = denseRows(options.size("rows"), 1, seed, monitor,
                             [](Random& random, std::size_t, std::span<double> row) {
                                 row[0] = 10 * random.uniform() - 5;
                                 return row[0] + 3 + random.normal();
                             });
    data.featureNames = {"x"};
    return data;
}

RawData sparseText(const Options& options, std::uint64_t seed, const Monitor& monitor) {
    const std::size_t rows = options.size("rows");
    const std::size_t features = options.size("features");
    const std::size_t words = options.size("words");
    requireMemory(12 * real(rows + 2) * real(words + 2) + 8 * real(features), "[data] the generated text");
    const Vector truth = normalVector(features, seed);
    const double logRange = portableLog(real(features + 1));
    RawData data;
    MatrixBuilder builder(features, false);
    std::vector<std::size_t> drawn;
    for (std::size_t i = 0; i < rows; ++i) {
        monitor.report(real(i) / real(rows));
        Random random(seed, Stream::Rows, i);
        // The rank exp(u·log(d + 1)) has a density proportional to 1/rank, which is Zipf's law.
        drawn.resize(1 + random.below(2 * words - 1));
        for (std::size_t& word : drawn) {
            word = std::min(features, static_cast<std::size_t>(portableExp(random.uniform() * logRange))) - 1;
        }
        std::ranges::sort(drawn);
        drawn.erase(std::unique(drawn.begin(), drawn.end()), drawn.end());
        const double value = 1 / std::sqrt(real(drawn.size()));
        double score = 0.25 * random.normal();
        for (const std::size_t word : drawn) {
            builder.add(word, value);
            // The commonest words are in most rows; like stop words, they say nothing about the class.
            score += word < std::min<std::size_t>(features / 4, 30) ? 0 : value * truth[word];
        }
        builder.endRow();
        data.labels.push_back(score > 0 ? 1 : -1);
    }
    data.matrix = builder.finish();
    return data;
}

} // namespace

const std::vector<Generator>& generators() {
    static const std::vector<Generator> all{
        {"two-gaussians",
         "Two Gaussian classes",
         "Two overlapping classes of equal size, each with unit covariance.",
         {rowsParameter(100'000), featuresParameter(50),
          realParameter("separation", "Separation", 2, 0, "The distance between the two means.")},
         twoGaussians},
        {"gaussian-classes",
         "Several Gaussian classes",
         "Overlapping classes of equal size around random means, each with unit covariance.",
         {rowsParameter(20'000), featuresParameter(100),
          countParameter("class_count", "Classes", 10, 1000, "How many."),
          realParameter("separation", "Separation", 5, 0, "The typical distance between two means.")},
         gaussianClasses},
        {"conditioned-regression",
         "Ill-conditioned regression",
         "Gaussian rows whose variances fall geometrically from 1 to 1/condition, and a noisy linear target.",
         {rowsParameter(100'000), featuresParameter(20),
          realParameter("condition", "Condition", 100, 1, "The largest variance over the smallest."),
          realParameter("noise", "Noise", 1, 0, "The standard deviation of the noise in the target.")},
         conditionedRegression},
        {"line",
         "Points on a line",
         "x uniform on (−5, 5) and y = x + 3 + N(0, 1). With an intercept there are two weights.",
         {rowsParameter(1000)},
         line},
        {"sparse-text",
         "Sparse text",
         "Unit-length bags of Zipf-distributed words, in two classes.",
         {rowsParameter(20'000), featuresParameter(100'000),
          countParameter("words", "Words per row", 100, 1'000'000,
                         "The mean number of words drawn for a row.")},
         sparseText},
        {"tagged-sequences",
         "Tagged sentences",
         "Words, word classes and chunk tags from a hidden Markov model, for a chain CRF.",
         {rowsParameter(2000),
          countParameter("chunk_kinds", "Kinds of chunk", 3, 100,
                         "Each has a tag that begins it and one that continues it."),
          countParameter("vocabulary", "Vocabulary", 1000, 10'000'000, "How many different words there are."),
          leastCountParameter()},
         taggedSequences,
         true},
        {"noisy-images",
         "Noisy images",
         "Copies of an image of binary shapes, each with its own Gaussian noise, for a grid CRF.",
         {rowsParameter(50), sideParameter(64, 512, "Pixels along each side."),
          realParameter("noise", "Noise", 0.5, 0, "The standard deviation; clean pixels are 0 or 1.")},
         noisyImages,
         true},
        {"layered-earth",
         "Layered earth",
         "Seismic shots over a square kilometre of bent layers. The paper has 101 shots, 101 cells a side "
         "and 8 frequencies.",
         {countParameter("rows", "Shots", 16, 10'000, "Spread evenly along the surface."),
          sideParameter(31, 301, "Cells along each side."),
          countParameter("frequencies", "Frequencies", 3, 64,
                         "Evenly spaced, up to a wavelength of seven cells.")},
         layeredEarth,
         true},
    };
    return all;
}

const Generator* findGenerator(std::string_view name) {
    const auto found = std::ranges::find(generators(), name, &Generator::name);
    return found == generators().end() ? nullptr : &*found;
}

} // namespace crescendo
