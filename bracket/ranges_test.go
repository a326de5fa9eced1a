package bracket_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func fourOnALine(potential string, settings ...string) (*bracket.System, error) {
	return bracket.New([]string{"K=|p|^2/2", "V=" + potential}, bracket.Particles(4), bracket.Dim(1),
		bracket.Set(settings...))
}

func warningsOn(potential string) (warnings string) {
	collect := bracket.OnWarning(func(warning string) { warnings += warning })
	Must(bracket.New([]string{"K=|p|^2/2", "V=" + potential}, bracket.Particles(4), bracket.Dim(1), collect))
	return warnings
}

func potentialOf(system *bracket.System) string { return system.Terms()[1].Expr.String() }

func TestACommaSharesACondition(t *testing.T) {
	for sums, holds := range map[string]func(i, j, k int) bool{
		`\sum_{i<j} \sum_{k \ne i,j}`:            func(i, j, k int) bool { return i < j && k != i && k != j },
		`\sum_i \sum_{j,k \ne i}`:                func(i, j, k int) bool { return j != i && k != i },
		`\sum_i \sum_{j,k>i}`:                    func(i, j, k int) bool { return j > i && k > i },
		`\sum_i \sum_{i<j,k \le N}`:              func(i, j, k int) bool { return j > i && k > i },
		`\sum_{i,j} \sum_{i,j<k}`:                func(i, j, k int) bool { return k > i && k > j },
		`\sum_{2 \le i,j \le N-1} \sum_k`:        func(i, j, k int) bool { return 2 <= min(i, j) && max(i, j) <= 3 },
		`\sum_{1<i,j,k<N}`:                       func(i, j, k int) bool { return 1 < min(i, j, k) && max(i, j, k) < 4 },
		`\sum_{i,j>1} \sum_{k \ne 1,N}`:          func(i, j, k int) bool { return i > 1 && j > 1 && k != 1 && k != 4 },
		`\sum_{i,j>1,i \ne j} \sum_k`:            func(i, j, k int) bool { return i > 1 && j > 1 && i != j },
		`\sum_{i,j,k: i<k}`:                      func(i, j, k int) bool { return i < k },
		`\sum_{i,j>i} \sum_{k=1}^{N/2}`:          func(i, j, k int) bool { return j > i && k <= 2 },
		`\sum_{2 \le i \ne j \le 3} \sum_k`:      func(i, j, k int) bool { return i != j && 2 <= min(i, j) && max(i, j) <= 3 },
		`\sum_i \sum_{i<j \ne k}`:                func(i, j, k int) bool { return j > i && k > i && j != k },
		`\sum_{i<j=1}^N \sum_{k(\ne i)}`:         func(i, j, k int) bool { return i < j && k != i },
		`\sum_{i<j, k \ne i,j}`:                  func(i, j, k int) bool { return i < j && k != i && k != j },
		`\sum_{\substack{i<j \\ k>i,j}}`:         func(i, j, k int) bool { return i < j && j < k },
		`\sum_{i, j \ne i, k \ne i,j}`:           func(i, j, k int) bool { return i != j && k != i && k != j },
		`\sum_{j<k; j,k \ne i}`:                  func(i, j, k int) bool { return j < k && j != i && k != i },
		`\sum_i \sum_{j<k; j,k \ne i,N}`:         func(i, j, k int) bool { return j < k && j != i && k != i && k != 4 },
		`\sum_{i<j<k,i,j,k}`:                     func(i, j, k int) bool { return i < j && j < k },
		`\sum_{i,k} \sum_{i-1 \le j \le i+1}`:    func(i, j, k int) bool { return i-1 <= j && j <= i+1 },
		`\sum_{i,k} \sum_{j \ne i,i+1,i-1}`:      func(i, j, k int) bool { return j < i-1 || j > i+1 },
		`\sum_{i<j,j<k}`:                         func(i, j, k int) bool { return i < j && j < k },
		`\sum_{\substack{i,k \\ j>1}}`:           func(i, j, k int) bool { return j > 1 },
		`\sum_{i,j=1}^N \sum_{k=1}^{i-2}`:        func(i, j, k int) bool { return k <= i-2 },
		`\sum_{i<j} \sum_{k=1, k \ne i,j}^{N-1}`: func(i, j, k int) bool { return i < j && k != i && k != j && k < 4 },
	} {
		var summands []string
		for n := range 64 {
			if i, j, k := n/16+1, n/4%4+1, n%4+1; holds(i, j, k) {
				summands = append(summands, fmt.Sprintf("x_%d x_%d^5 x_%d^25", i, j, k))
			}
		}
		got := Must(fourOnALine(sums + " x_i x_j^5 x_k^25"))
		Equal(t, sums, potentialOf(Must(fourOnALine(strings.Join(summands, "+")))), potentialOf(got))
		Equal(t, sums+" has no warning", "", warningsOn(sums+" x_i x_j^5 x_k^25"))
	}
}

func TestADoubtfulRangeIsFlagged(t *testing.T) {
	for sums, warning := range map[string]string{
		`\sum_{i<j,k}`:             "k is read as free",
		`\sum_{i \ne j<k}`:         "right beside",
		`\sum_i \sum_{j<k \ne i}`:  "right beside",
		`\sum_{i,j<k}`:             "i is read as free",
		`\sum_{1 \le i<j,k \le N}`: "separate conditions",
	} {
		warnings := warningsOn(sums + " x_i x_j^5 x_k^25")
		Equal(t, sums+": "+warnings, true, strings.Contains(warnings, warning))
	}
	for text, cause := range map[string]string{
		`\sum_i x_{i+1 \bmod N}`:                "write brackets",
		`\sum_{0 \le i<j<N} x_i x_j`:            "numbered from 1",
		`\sum_{i<j} x_{ij}`:                     "is an axis",
		`\sum_{i=1}^{N} \sum_{j=1}^{N} x_{i,j}`: "is an axis",
		`\sum_{i<j} \|\mathbf{x}_{ij}\|`:        "is an axis",
		`\sum_i \sum_a x_i_a`:                   "is an axis",
		`\sum_{i<j} nint(x_i-x_j)`:              "nint",
		`\sum_{i<j} 1/|x[i]-x[j]|`:              "as a subscript",
		`\sum_i m[i] x_i`:                       "as a subscript",
		`\sum_i p{i}^2`:                         "as a subscript",
		`\sum_i x_i[1]`:                         "as a subscript",
		`\sum_{-1 \le a,b \le 1} a x_1`:         "numbered from 1",
		`\sum_{a \le 6} a x_1`:                  "numbered from 1",
		`x_{N/3}`:                               "no whole number",
		`\sum_{n=-1}^{1} x_n`:                   "negative",
		`\sum_{i,3} x_i`:                        "no condition",
		`x_{N \bmod 0}`:                         "positive",
		`x_{k+1}`:                               "no sum over k",
	} {
		_, err := fourOnALine(text)
		Fails(t, text, err, cause)
	}
}

func TestNIsTheNumberOfParticles(t *testing.T) {
	for text, same := range map[string]string{
		`(x_1-x_N)^4/N^2`:                          "(x_1-x_4)^4/16",
		`m_N x_{N-1} + m_n x_n^2`:                  "7 x_3 + 7 x_4^2",
		`\frac{1}{N} \sum_{i=1}^N x_i`:             "(x_1+x_2+x_3+x_4)/4",
		`\frac{1}{n} \sum_{i=1}^{n} -x_i`:          "-(x_1+x_2+x_3+x_4)/4",
		`n x_1 + \omega_n x_2 + F_N x_3`:           "n x_1 + omega_n x_2 + 9 x_3",
		`\sum_i x_i x_{i \bmod N + 1}^2`:           "x_1 x_2^2 + x_2 x_3^2 + x_3 x_4^2 + x_4 x_1^2",
		`\sum_{i=1}^{2} k_{i,i+1} x_{N+1-i}`:       "k_1_2 x_4 + k_2_3 x_3",
		`\sum_{i<j} \sum_{a=1}^{1} c_{ij} x_{j,a}`: "6 (x_2 + 2 x_3 + 3 x_4)",
		`\sum_i heaviside(i-3) x_i + sign(0)`:      "x_3/2 + x_4",
		`\sum_{i=1}^{2} 3[i+1] Cos[i] x_i`:         "6 cos(1) x_1 + 9 cos(2) x_2",
		`\sum_i \sum_{j>2i} m_{N+1-j} x_j`:         "3 x_3 + 2 x_4",
		`\sum_{n=-1}^{1} (x_1+n)^2`:                "3 x_1^2 + 2",
	} {
		settings := []string{"m=2,3,5,7", "F_N=9", "c=6"}
		Equal(t, text, potentialOf(Must(fourOnALine(same, settings...))), potentialOf(Must(fourOnALine(text, settings...))))
	}
}

func TestALossIsNamedOnlyIfEverySummandHasIt(t *testing.T) {
	Equal(t, "the pair i = j", "", warningsOn(`\sum_{i,j} 1/\sqrt{(x_i-x_j)^2+1}`))
	Must(bracket.New([]string{"K=|p|^2/2", `V=\sum_{i,j} 1/\sqrt{(x_i-x_j)^2+1}`}, bracket.Particles(25),
		bracket.OnWarning(func(warning string) { t.Error(warning) })))
	Equal(t, "a slip", true, warningsOn(`\sum_{i,j} x_j/\sqrt{(x_i-x_i)^2+1}`) != "")
}

func TestATextbooksCoordinateIsFlagged(t *testing.T) {
	for _, text := range []string{`\sum_i x_i z_i`, `\sum_i x_i x_{i,z}`, `\sum_{i<j} x_i/r_{ij}`} {
		Equal(t, text, true, strings.Contains(warningsOn(text), "read as a parameter"))
	}
}

func TestASettingMayHaveIndices(t *testing.T) {
	defer ring.Begin().End(nil)
	settings := []string{
		"r_{ij}=x_i-x_j", `\sigma_{ij}=(a_i+a_j)/2`, "a=1,2,3,5", "k_i=2i", "k_1=7", "d_{i}=x_{i+1}-x_i", "c_{12}=3", "K_i=2 T_i", "T_i=3", "q_i=1,-1,2,-2",
		`M=\sum_i a_i`, `w_i=\sum_{j \ne i} a_j`,
	}
	for text, same := range map[string]string{
		`\sum_{j<k} \sigma_{jk} r_{kj}^3`:   `\sum_{i<j} (a_i+a_j) (x_j-x_i)^3/2`,
		`\sum_i q_i x_i`:                    "x_1 - x_2 + 2 x_3 - 2 x_4",
		"K_i x_1":                           "6 x_1",
		`\sum_i k_i x_i/M`:                  "(7 x_1 + 4 x_2 + 6 x_3 + 8 x_4)/11",
		`\sum_{j=1}^{N-1} d_j^2 w_j`:        "10 (x_2-x_1)^2 + 9 (x_3-x_2)^2 + 8 (x_4-x_3)^2",
		`\sum_{1 \le i<j \le 2} c_{ij} x_j`: "3 x_2",
	} {
		system := Must(fourOnALine(text, settings...))
		Equal(t, text, potentialOf(Must(fourOnALine(same, "a=1,2,3,5"))), potentialOf(system))
		looped := ring.Ungrouped(ring.WrittenOut(splitting.Looped(system, "V")), nil)
		Equal(t, text+" as a loop", true, looped.Equal(bridge.Poly(system.Terms()[1].Expr)))
	}
	_, err := fourOnALine(`\sum_i k_i x_i`, "k_i=k_i+1")
	Fails(t, "a circle", err, "limit")
	for text, cause := range map[string]string{
		`\sum_i k_i(x_i-1)^2`:   "used here as a function",
		`\sum_{i<j} r_{ij,1}`:   "another number",
		`r_{12}`:                "another number",
		`\sum_{i>1} r_{1i}`:     "write a comma",
		`\sum_{i>1} g_{i1} x_i`: "write a comma",
	} {
		_, err = fourOnALine(text, settings...)
		Fails(t, text, err, cause)
	}
	_, err = fourOnALine(`\sum_{i,j} k_{ij} x_i x_j`, "k_{ij}=1", "k_{ii}=0")
	Fails(t, "a diagonal", err, "distinct indices")
	_, err = fourOnALine(`\sum_j f(j)`, `f(i)=\sum_{j \ne i} x_j`)
	Fails(t, "an argument", err, "cannot bound a sum")
	_, err = fourOnALine(`\sum_{i<j} k_{ij} x_i`, "k_{ij}=1", "k_{1j}=2")
	Fails(t, "a row", err, "mixes a number and an index")
	exceptions := Must(fourOnALine(`\sum_{i<j} k_{ij} x_j + \sum_n a_n x_n^2`, "k_{ij}=1", "k_{12}=5", "a_n=n", "a_N=9"))
	Equal(t, "exceptions", potentialOf(Must(fourOnALine("5 x_2 + 2 x_3 + 3 x_4 + x_1^2 + 2 x_2^2 + 3 x_3^2 + 9 x_4^2"))),
		potentialOf(exceptions))
	_, err = fourOnALine(`\sum_i m_i x_i`, "m_i=2", "m=1,2,3,4")
	Fails(t, "beside a list", err, "set twice")
}

func TestFortransBareExponentIsFlagged(t *testing.T) {
	Equal(t, "a warning", true, strings.Contains(warningsOn("(1.2345-100)*x_1"), "Fortran"))
}
