package codegen

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
)

// gate writes a product that is 0 if a factor is, whatever the other one is.
func (w *writer) gate(a, b string) string {
	format := "%[1]s == 0 || %[2]s == 0 ? 0.0 : %[1]s * %[2]s"
	switch w.Language {
	case Python:
		format = "%[1]s * %[2]s if %[1]s and %[2]s else 0.0"
	case Go: // which has no conditional expression
		format = "func() float64 { if %[1]s == 0 || %[2]s == 0 { return 0 }; return %[1]s * %[2]s }()"
	}
	return fmt.Sprintf(format, a, b)
}

func (w *writer) ramp(a string) string {
	if w.Language == C {
		return a + " < 0 ? 0.0 : " + a
	}
	return "max(" + a + ", 0.0)"
}

// unfailing keeps Python from raising an error in a branch that may not hold, where C and Go give an infinity or NaN.
func (w *writer) unfailing(code *program.Program, in program.Instruction, text, a, b string) string {
	if w.Language != Python || in.Op != program.Div && in.Op != program.Root && in.Op != program.Function {
		return text
	}
	if code != w.searched {
		w.searched, w.hasBranches = code, slices.ContainsFunc(code.Code, program.Instruction.IsPiecewise)
	}
	if !w.hasBranches && !w.isPiecewise {
		return text
	}
	const overflows = "709.78" // the logarithm of the greatest number
	w.usesMath = true
	switch in.Op {
	case program.Div:
		return fmt.Sprintf("%s if %s else %s * math.copysign(math.inf, %[2]s)", text, b, a)
	case program.Root:
		return fmt.Sprintf("%s if %s >= 0 else math.nan", text, a)
	}
	switch name := elementary.Table[in.B].Name; name {
	case "exp", "expm1":
		return fmt.Sprintf("math.inf if %s > %s else %s", a, overflows, text)
	case "log":
		return fmt.Sprintf("%s if %s > 0 else -math.inf if %[2]s == 0 else math.nan", text, a)
	case "log1p":
		return fmt.Sprintf("%s if %s > -1 else -math.inf if %[2]s == -1 else math.nan", text, a)
	case "asin", "acos":
		return fmt.Sprintf("%s if -1 <= %s <= 1 else math.nan", text, a)
	}
	return text
}
