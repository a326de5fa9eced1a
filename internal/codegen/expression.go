package codegen

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
)

var operators = map[program.Op]string{program.Add: "+", program.Sub: "-", program.Mul: "*", program.Div: "/"}

func (w *writer) operand(code *program.Program, at int32) string {
	if w.operands != nil {
		return w.operands[at]
	}
	switch in := code.Code[at]; in.Op {
	case program.Input:
		return w.identifiers[w.inputs[in.A].Name]
	case program.Constant:
		return literal(code.Constants[in.A])
	}
	return "v" + strconv.Itoa(int(at))
}

// literal has a point or an exponent, so that no language divides integers.
func literal(constant *big.Rat) string {
	const smallestNormal = 0x1p-1022
	value, _ := constant.Float64()
	if math.IsInf(value, 0) {
		fault.Raisef("a coefficient is too large for floating point")
	}
	if math.Abs(value) < smallestNormal && constant.Sign() != 0 {
		fault.Raisef("a coefficient is too small for floating point; give its scale as a parameter")
	}
	text := strconv.FormatFloat(value, 'g', -1, 64)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}

func (w *writer) call(function string, args ...string) string {
	w.usesMath = true
	if w.Language == Go {
		function = capitalised(function)
	}
	if w.Language != C {
		function = "math." + function
	}
	return function + "(" + strings.Join(args, ", ") + ")"
}

// sign is 0 at 0, as in a run.
func (w *writer) sign(a string) string {
	size := a + " != 0"
	if w.Language == Go { // which has no number for a truth value
		size = "min(1, " + w.call("ceil", w.absolute(a)) + ")"
	}
	return w.call("copysign", size, a)
}

func (w *writer) absolute(a string) string {
	if w.Language == Go {
		return w.call("abs", a)
	}
	return w.call("fabs", a)
}

// elementary calls a function or, where the languages lack it, writes it in a form that keeps its digits.
func (w *writer) elementary(f *elementary.Function, a string) string {
	softplus := func(a string) string {
		// log(1 + eᵃ) = max(a, 0) + log(1 + e^−|a|), which cannot overflow.
		size := w.absolute(a)
		return fmt.Sprintf("(0.5*(%s + %s) + %s)", a, size, w.call("log1p", w.call("exp", "-"+size)))
	}
	switch f.Name {
	case elementary.Heaviside:
		return "0.5 + 0.5*" + w.sign(a)
	case elementary.Relu:
		return w.ramp(a)
	case "softplus":
		return softplus(a)
	case "sigmoid":
		return w.call("exp", "-"+softplus("-("+a+")"))
	case "exp2", "exp10":
		return w.call("pow", strings.TrimPrefix(f.Name, "exp")+".0", a)
	case "logit":
		return w.call("log", a+"/(1.0 - "+a+")")
	}
	return w.call(f.Code, a)
}

func (w *writer) expression(code *program.Program, in program.Instruction) string {
	if in.Op == program.Call {
		call := code.Calls[in.A]
		var args []string
		for _, order := range call.Jet.Orders {
			args = append(args, strconv.Itoa(order))
		}
		for _, at := range call.Args {
			args = append(args, w.operand(code, at))
		}
		return w.identifiers[call.Jet.Name] + "(" + strings.Join(args, ", ") + ")"
	}
	a, b := w.operand(code, in.A), ""
	if operators[in.Op] != "" || in.Op == program.Gate {
		b = w.operand(code, in.B)
	}
	return w.unfailing(code, in, w.operation(in, a, b), a, b)
}

func (w *writer) operation(in program.Instruction, a, b string) string {
	switch {
	case in.Op == program.Gate:
		return w.gate(a, b)
	case in.Op == program.Root && in.B == 2:
		return w.call("sqrt", a)
	case in.Op == program.Root:
		return w.call("pow", a, fmt.Sprintf("1.0/%d", in.B))
	case in.Op == program.Abs:
		return w.absolute(a)
	case in.Op == program.Sign:
		return w.sign(a)
	case in.Op == program.Function:
		return w.elementary(&elementary.Table[in.B], a)
	case operators[in.Op] != "":
		return a + " " + operators[in.Op] + " " + b
	}
	panic(fmt.Sprint("codegen: no code for the operation ", in.Op))
}
