/* A spline code that owes nothing to dualdyn: a string with fixed ends, cubic B-splines, central
 * differences and a lumped mass. The lines marked DUAL raise its order from 2 to 4. */
#include <math.h>
#include <stdio.h>

#include <dualdyn.h>

enum { degree = 3, most = 64 + degree, gauss = 4 };

typedef struct {
  int elements, size;
  double knots[most + degree + 1];
  double stiffness[most][most];
  double row_sums[most];
} String;

static const double pi = 3.14159265358979323846;
static const double nodes[gauss] = {0.0694318442029737, 0.3300094782075719, 0.6699905217924281,
                                    0.9305681557970263};
static const double weights[gauss] = {0.1739274225687269, 0.3260725774312731, 0.3260725774312731,
                                      0.1739274225687269};

/* B-spline i of degree p, or its slope, by Cox and de Boor's recursion. */
static double spline(const double* t, int i, int p, double x, int slope) {
  if (p == 0) return t[i] <= x && x < t[i + 1];
  const double left = t[i + p] > t[i] ? spline(t, i, p - 1, x, 0) / (t[i + p] - t[i]) : 0;
  const double right =
      t[i + p + 1] > t[i + 1] ? spline(t, i + 1, p - 1, x, 0) / (t[i + p + 1] - t[i + 1]) : 0;
  return slope ? p * (left - right) : (x - t[i]) * left + (t[i + p + 1] - x) * right;
}

/* Quadrature point q: its element is q / gauss. */
static double position(const String* s, int q) {
  const int element = q / gauss;
  return (element + nodes[q % gauss]) / s->elements;
}

/* Also integrates the initial velocity, π sin πx, into a momentum. */
static void assemble(String* s, double* momentum) {
  for (int i = 0; i <= s->size + degree; ++i)
    s->knots[i] = fmin(fmax(i - degree, 0), s->elements) / s->elements;
  for (int q = 0; q < gauss * s->elements; ++q) {
    const double x = position(s, q);
    const double w = weights[q % gauss] / s->elements;
    for (int i = q / gauss; i <= q / gauss + degree; ++i) {
      s->row_sums[i] += w * spline(s->knots, i, degree, x, 0);
      momentum[i] += w * spline(s->knots, i, degree, x, 0) * pi * sin(pi * x);
      for (int j = q / gauss; j <= q / gauss + degree; ++j)
        s->stiffness[i][j] +=
            w * spline(s->knots, i, degree, x, 1) * spline(s->knots, j, degree, x, 1);
    }
  }
}

static double l2_error(const String* s, const double* u, double time) {
  double sum = 0;
  for (int q = 0; q < gauss * s->elements; ++q) {
    double error = sin(pi * position(s, q)) * sin(pi * time);
    for (int i = 0; i < s->size; ++i)
      error -= u[i] * spline(s->knots, i, degree, position(s, q), 0);
    sum += weights[q % gauss] / s->elements * error * error;
  }
  return sqrt(sum);
}

static double run(int elements, int use_duals) {
  String s = {.elements = elements, .size = elements + degree};
  double u[most] = {0}, momentum[most] = {0}, velocity[most] = {0};
  assemble(&s, momentum);

  dualdyn_dual_mass* mass = NULL;                                                   /* DUAL */
  const int degrees[] = {degree}, fixed[] = {DUALDYN_ALL, DUALDYN_ALL};             /* DUAL */
  const int64_t knot_counts[] = {s.size + degree + 1};                              /* DUAL */
  int failed = dualdyn_dual_mass_create(1, degrees, knot_counts, s.knots, 1, fixed, /* DUAL */
                                        -1, s.size, s.row_sums, &mass, NULL);       /* DUAL */

  /* Steps that shrink as h² leave the error to the mass. */
  const int steps = 4 * elements * elements;
  const double end = 1.25, step = end / steps;
  for (int n = 0; n < steps && !failed; ++n) {
    if (use_duals) {
      failed = dualdyn_dual_mass_apply(mass, s.size, momentum, velocity, NULL); /* DUAL */
    } else {
      for (int i = 1; i < s.size - 1; ++i) velocity[i] = momentum[i] / s.row_sums[i];
    }
    for (int i = 0; i < s.size; ++i) u[i] += step * velocity[i];
    for (int i = 0; i < s.size; ++i) {
      for (int j = 0; j < s.size; ++j) momentum[i] -= step * s.stiffness[i][j] * u[j];
    }
  }
  dualdyn_dual_mass_destroy(mass); /* DUAL */
  return failed ? NAN : l2_error(&s, u, end);
}

int main(void) {
  double orders[2];
  for (int use_duals = 0; use_duals < 2; ++use_duals) {
    const double coarse = run(32, use_duals), fine = run(64, use_duals);
    orders[use_duals] = log2(coarse / fine);
    printf("%-9s errors %.2e and %.2e: order %.2f\n", use_duals ? "dual:" : "row sums:", coarse,
           fine, orders[use_duals]);
  }
  return fabs(orders[0] - 2) < 0.1 && fabs(orders[1] - 4) < 0.2 ? 0 : 1;
}
