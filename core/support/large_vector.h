#pragma once

#include "core/support/numbers.h"

// With millions of weights, the page faults of a fresh vector cost more than a pass over sparse rows. These
// ask for huge pages before the memory is touched. Vector is part of the installed interface, so it cannot
// have an allocator that does so. For small vectors they are the plain constructors.
namespace crescendo {

Vector largeZeros(std::size_t size);
Vector largeCopy(const Vector& values);

} // namespace crescendo
