#pragma once
#include <cstdlib>
#include <cstdio>
#define TUNE(name, fallback) ([] { static const double tuned = std::getenv(#name) ? std::atof(std::getenv(#name)) : (fallback); return tuned; }())
