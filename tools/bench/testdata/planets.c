// The driver of the suite planets, which defines G, SUN, MASSES, START and PROCESSED.
// See planets.go for its arguments.
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

void step(double *z, double h, long n);
#if PROCESSED
void enter(double *z, double h);
void leave(double *z, double h);
#else
#define enter(z, h)
#define leave(z, h)
#endif

static const double mass[] = {MASSES};
enum { planets = sizeof mass / sizeof *mass };

static double length(double x, double y, double z) { return sqrt(x * x + y * y + z * z); }

static double energy(const double *z) {
    double sum = 0, total[3] = {0};
    for (int i = 0; i < planets; i++) {
        const double *x = z + 3 * i, *p = x + 3 * planets;
        sum += pow(length(p[0], p[1], p[2]), 2) / (2 * mass[i]) - G * SUN * mass[i] / length(x[0], x[1], x[2]);
        for (int k = 0; k < 3; k++) total[k] += p[k];
        for (int j = 0; j < i; j++) {
            const double *y = z + 3 * j;
            sum -= G * mass[i] * mass[j] / length(x[0] - y[0], x[1] - y[1], x[2] - y[2]);
        }
    }
    return sum + pow(length(total[0], total[1], total[2]), 2) / (2 * SUN);
}

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

int main(int count, char **arguments) {
    if (count != 5) return 2;
    const long samples = atol(arguments[2]), steps = atol(arguments[3]);
    const double h = atof(arguments[1]) / (samples * steps);
    if (strcmp(arguments[4], "error") == 0) {
        double z[] = {START, 0}, start = energy(z), worst = 0;
        enter(z, h);
        for (long i = 0; i < samples; i++) {
            double output[sizeof z / sizeof *z];
            step(z, h, steps);
            memcpy(output, z, sizeof z);
            leave(output, h);
            const double miss = fabs(energy(output) / start - 1);
            if (!(miss <= worst)) worst = miss;
        }
        printf("%g\n", worst);
        return 0;
    }
    double best = INFINITY;
    for (int round = 0; round < 15; round++) {
        double z[] = {START, 0}, start = now();
        enter(z, h);
        step(z, h, samples * steps);
        leave(z, h);
        best = fmin(best, now() - start);
    }
    printf("%g\n", best);
    return 0;
}
