#pragma once

#include <cstdint>

// What a script's process calls in the shared library; core/scripts/crescendo_host/library.py is the other
// side. It is no part of the public interface. After a null or a nonzero status, crescendoError() has the
// cause.
extern "C" {

struct CrescendoRows {
    std::int64_t rows;
    std::int64_t features;
    std::int64_t entries;
    const double* values;
    const std::uint32_t* indices;
    const std::size_t* offsets; ///< Null for dense rows.
    const double* labels;       ///< ±1 for two classes, unless the loss takes them for numbers.
};

/// Loads what recipeFor() describes. It lasts as long as the process.
void* crescendoOpen(const char* recipe);
const char* crescendoError();
int crescendoRows(void* opened, int test, CrescendoRows* rows);

/// Writes the gradient on those rows, or on all for a negative count, and after it their objective.
int crescendoEvaluate(void* opened, const double* w, const std::int64_t* rows, std::int64_t count,
                      double* result);

/// Writes the gradient of each of those rows, one after another.
int crescendoEvaluateEach(void* opened, const double* w, const std::int64_t* rows, std::int64_t count,
                          double* result);
}
