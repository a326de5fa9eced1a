package syntax

import (
	"cmp"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

// familiar defines the functions that are written in the elementary ones.
var familiar = map[string]string{
	"max":        "F(a,b) = (a + b + |a - b|)/2",
	"min":        "F(a,b) = (a + b - |a - b|)/2",
	"clip":       "F(u,a,b) = (a + b + |u - a| - |u - b|)/2",
	"relu":       "F(u) = (u + |u|)/2",
	"sign":       "F(u) = u/|u|",
	"heaviside":  "F(u) = (1 + u/|u|)/2",
	"log10":      "F(u) = log(u)/log(10)",
	"log2":       "F(u) = log(u)/log(2)",
	"log1p":      "F(u) = log(1 + u)",
	"expm1":      "F(u) = exp(u) - 1",
	"exp2":       "F(u) = 2^u",
	"exp10":      "F(u) = 10^u",
	"square":     "F(u) = u^2",
	"cube":       "F(u) = u^3",
	"abs2":       "F(u) = |u|^2",
	"reciprocal": "F(u) = 1/u",
	"rsqrt":      "F(u) = 1/sqrt(u)",
	"hypot":      "F(a,b) = sqrt(a^2 + b^2)",
	"sigmoid":    "F(u) = 1/(1 + exp(-u))",
	"logit":      "F(u) = log(u/(1 - u))",
	"softplus":   "F(u) = log(1 + exp(u))",
	"logaddexp":  "F(a,b) = log(exp(a) + exp(b))",
}

var familiarAliases = map[string]string{
	"maximum": "max", "fmax": "max", "minimum": "min", "fmin": "min", "clamp": "clip", "ramp": "relu",
	"sgn": "sign", "signum": "sign", "heavisidetheta": "heaviside", "unitstep": "heaviside",
	"expit": "sigmoid", "logistic": "sigmoid", "logisticsigmoid": "sigmoid",
}

// unsupported matches the functions that readers know and the ring cannot hold.
var unsupported = pattern.New(`^(` +
	// rounding and remainders
	`floor|ceil|ceiling|round|rint|trunc|fix|frac|mod|fmod|rem|remainder|` +
	// rarer elementary functions
	`a(rc)?tan2|a(rc?)?(cot|sec|csc)h?|(sin|cos|tan)(c|d|pi)|lg|logb|ldexp|copysign|nthroot|root|surd|` +
	`real|imag|conj|conjugate|arg|angle|deg2rad|rad2deg|radians|degrees|` +
	// arrays and fields
	`sum|prod|product|mean|cumsum|amax|amin|argmax|argmin|det|tr|trace|inv|inverse|transpose|` +
	`cross|outer|matmul|einsum|div|curl|laplacian|hessian|jacobian|` +
	// branches, calculus and chance
	`where|piecewise|ifelse|if|integrate|integral|limit|subs|rand|randn|random|` +
	// special functions
	`erf|erfc|erfi|erfinv|erfcx|factorial|binomial|lgamma|tgamma|gammaln|loggamma|digamma|polygamma|polylog|` +
	`bessel[a-z0-9]*|airy[a-z]*|legendre[a-z]*|hermite[a-z]*|elliptic[a-z]*|ellip[ke]|lambertw|productlog|` +
	`dirac(delta)?|a?nint|dnint|kroneckerdelta|` +
	// neural networks
	`softmax|logsumexp|softsign|gelu|elu|selu|silu|swish|leaky_?relu|huber)$`)

// Familiar reports whether any reader takes the name for a known function, and returns
// its definition as "F(u) = …". That is empty if the function is not supported.
func Familiar(name string) (definition string, ok bool) {
	name = FamiliarName(name)
	if definition, ok := familiar[name]; ok {
		return definition, true
	}
	return "", len(name) > 1 && !IsElementary(name) && unsupported().MatchString(name)
}

// FamiliarName returns the one name of a familiar function's spellings.
func FamiliarName(name string) string {
	name = strings.ToLower(name)
	return cmp.Or(familiarAliases[name], name)
}
