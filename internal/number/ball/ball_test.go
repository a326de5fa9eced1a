package ball_test

import (
	"errors"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/number/ball"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func rat(text string) *big.Rat {
	r, _ := new(big.Rat).SetString(text)
	return r
}

// holds reports whether the ball holds the value, and is narrow enough for that to mean something.
func holds(b ball.Ball, value *big.Rat) bool {
	low, high := b.Bounds()
	return low.Cmp(value) <= 0 && value.Cmp(high) <= 0 && new(big.Rat).Sub(high, low).Cmp(rat("1e-130")) < 0
}

func TestBallsHoldTheExactResults(t *testing.T) {
	Property(t, 300, func(t *rapid.T) {
		draw := func() *big.Rat {
			size := rapid.Int64Range(1, 1000)
			return big.NewRat(Pick[int64](t, -1, 1)*size.Draw(t, "above"), size.Draw(t, "below"))
		}
		x, y := draw(), draw()
		a, b := ball.Of(x), ball.Of(y)
		square := new(big.Rat).Mul(x, x)
		Equal(t, "sum", true, holds(a.Add(b), new(big.Rat).Add(x, y)))
		Equal(t, "difference", true, holds(a.Sub(b), new(big.Rat).Sub(x, y)))
		Equal(t, "product", true, holds(a.Mul(b), new(big.Rat).Mul(x, y)))
		Equal(t, "multiple", true, holds(a.Times(y), new(big.Rat).Mul(x, y)))
		Equal(t, "seventh", true, holds(a.Over(7), new(big.Rat).Quo(x, rat("7"))))
		Equal(t, "power", true, holds(a.Pow(-2), new(big.Rat).Inv(square)))
		Equal(t, "root", true, holds(ball.Of(square).Root(2), new(big.Rat).Abs(x)))
		Equal(t, "zero is not excluded", false, a.Mul(b).Mul(b.Inverse()).Sub(a).ExcludesZero())
	})
}

var functions = map[string]func(ball.Ball) ball.Ball{
	"exp": ball.Ball.Exp, "log": ball.Ball.Log, "tan": ball.Ball.Tan, "atan": ball.Ball.Atan, "tanh": ball.Ball.Tanh,
	"sin":  func(a ball.Ball) ball.Ball { return first(a.SinCos()) },
	"cos":  func(a ball.Ball) ball.Ball { return second(a.SinCos()) },
	"sinh": func(a ball.Ball) ball.Ball { return first(a.SinhCosh()) },
	"cosh": func(a ball.Ball) ball.Ball { return second(a.SinhCosh()) },
}

func first(a, _ ball.Ball) ball.Ball  { return a }
func second(_, b ball.Ball) ball.Ball { return b }

// values are from mpmath, to 50 digits.
var values = []struct{ function, at, is string }{
	{"exp", "1/1024", "1.0009770394924165352428452926116065064658516291817"},
	{"exp", "7/3", "1.0312258501325765027015572108537296976210347327601e+1"},
	{"exp", "-25/2", "3.7266531720786709929248514759504261803374818839698e-6"},
	{"log", "1/1024", "-6.9314718055994530941723212145817656807550013436026"},
	{"log", "7/3", "8.4729786038720361371010750652065402498959417175911e-1"},
	{"log", "1000000", "1.3815510557964274104107948728106185245606608931773e+1"},
	{"sin", "1/1024", "9.7656234477957829890691016811978636680241804620826e-4"},
	{"sin", "7/3", "7.2308588173832461679788792861636732638014347040867e-1"},
	{"sin", "-25/2", "6.6321897351200688929409819863459427273513441094092e-2"},
	{"cos", "1/1024", "9.9999952316287969248636920294988906921551023520824e-1"},
	{"cos", "7/3", "-6.9075813974987629272797169475634878701002748643362e-1"},
	{"cos", "-25/2", "9.9779827917858066380256620282454752537704697972208e-1"},
	{"tan", "1/1024", "9.7656281044097662899451146524724958240555548355661e-4"},
	{"tan", "7/3", "-1.0468003779154223330554651556672714130920721374013"},
	{"tan", "-25/2", "6.6468241863274196101992669494413871943906107923576e-2"},
	{"atan", "1/1024", "9.7656218955931943040343019971729085163419701581009e-4"},
	{"atan", "7/3", "1.1659045405098131959192487626303088255466980635019"},
	{"atan", "-25/2", "-1.4909663410826593033383675000724190851828272617714"},
	{"sinh", "1/1024", "9.7656265522043650406675150063853807332477420160951e-4"},
	{"sinh", "7/3", "5.1076432667306799821028327246194631223648132343380"},
	{"sinh", "-25/2", "-1.3416864325857390189220050139711277562492009828436e+5"},
	{"cosh", "1/1024", "1.0000004768371960987387785411109679683925268549801"},
	{"cosh", "7/3", "5.2046152345950850449127393839178338538455340932628"},
	{"cosh", "-25/2", "1.3416864326230055506427917239003762710087052446470e+5"},
	{"tanh", "1/1024", "9.7656218955926021858407527014677176284700885836826e-4"},
	{"tanh", "7/3", "9.8136808130986662545679776724182311750602871482932e-1"},
	{"tanh", "-25/2", "-9.9999999997222411227045770878026389879050621298814e-1"},
}

func TestFunctionsHaveTheirKnownValues(t *testing.T) {
	for _, v := range values {
		ratio := new(big.Rat).Quo(functions[v.function](ball.Of(rat(v.at))).Rat(), rat(v.is))
		miss := ratio.Sub(ratio, rat("1"))
		Equal(t, v.function+" at "+v.at, true, miss.Abs(miss).Cmp(rat("1e-49")) < 0)
	}
}

func TestRadiiCoverTheTailsOfTheSeries(t *testing.T) {
	for _, text := range []string{"1/1024", "1/3", "-3/2"} {
		x := rat(text)
		sin, cos := ball.Of(x).SinCos()
		Equal(t, "log(exp) at "+text, true, holds(ball.Of(x).Exp().Log(), x))
		Equal(t, "atan(tan) at "+text, true, holds(ball.Of(x).Tan().Atan(), x))
		Equal(t, "sin² + cos² at "+text, true, holds(sin.Pow(2).Add(cos.Pow(2)), rat("1")))
	}
}

func TestWhatHasNoEnclosureIsRefused(t *testing.T) {
	refuses := func(name string, want error, f func() ball.Ball) {
		Equal(t, name, true, errors.Is(fault.Try(func() { f() }), want))
	}
	refuses("1/0", ball.ErrUnusable, ball.Integer(0).Inverse)
	refuses("log(−1)", ball.ErrUnusable, ball.Integer(-1).Log)
	refuses("exp(10⁶)", ball.ErrUnusable, ball.Integer(1e6).Exp)
	refuses("tan(π/2)", ball.ErrPole, ball.Integer(1).Atan().Mul(ball.Integer(2)).Tan)
}
