#pragma once

#include "core/problems/problem.h"

namespace crescendo {

/// D in the statistical accuracy H(n) = D/n, the expected excess risk of the optimum on n rows. It is
/// ½·trace(H⁺Σ), with H the Hessian of F and Σ the covariance of the rows' gradients, both at the optimum:
/// exact where the Hessian is cheap to factor, and otherwise to within about 10%. NaN without a Hessian.
double statisticalConstant(const Problem& problem, const Vector& optimum, const std::stop_token& stop = {});

/// Whether H(n) says when a model is good enough. That takes a smooth objective with a Hessian.
bool hasGoodEnoughGap(const Problem& problem);

/// F where the runs of a linear model start.
double startingValue(const Problem& problem, const std::stop_token& stop = {});

/// The standard error of the mean loss over the test rows; NaN with fewer than two, or if the problem does
/// not give their losses.
double testLossNoise(const Problem& problem, const Vector& w, const std::stop_token& stop = {});

} // namespace crescendo
