#ifndef TUNE_H
#define TUNE_H
#ifdef TUNING
extern double tune_value[64];
extern char tune_set[64];
#define T(i, d) (tune_set[i] ? tune_value[i] : (d))
#else
#define T(i, d) ((double)(d))
#endif
#endif
