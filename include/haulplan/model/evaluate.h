#include "haulplan/rules/evaluate.h"
