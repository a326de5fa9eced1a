package butcher

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestShapesOfTheMatrix(t *testing.T) {
	for _, c := range []struct{ text, want, warning string }{
		{"A = zeros(3); A(2,1) = 4; A(3,2) = 5; b = [1 2 3]", "[[] [4] [ 5]] [[1 2 3]]", ""},
		{"A = [[4], [0, 5]]\nb = [1, 2, 3]", "[[] [4] [0 5]] [[1 2 3]]", "read as its second"},
		{"double A[] = {0, 0, 4, 0};\ndouble b[] = {1, 2};", "[[0 0] [4 0]] [[1 2]]", ""},
		{"A = [0 0; 1 0];\nb = [1 2];\n%{\nbhat = [0 1];\n%}", "[[0 0] [1 0]] [[1 2]]", ""},
		{"0 |\n4 | 4\n5 |    5\n  | 1  2  3", "[[] [4] [5]] [[1 2 3]]", "line 3, column 8: this is read as entry 1"},
		{"0 |\n4 |   4\n5 |   0   5\n  | 1/2 1/4 1/4", "[[] [4] [0 5]] [[1/2 1/4 1/4]]", ""},
	} {
		table := Read(c.text)
		warnings := strings.Join(table.Warnings, "\n")
		Equal(t, c.text, c.want, fmt.Sprint(table.A, table.Weights))
		isAsWarned := strings.Contains(warnings, c.warning) && (warnings == "") == (c.warning == "")
		Equal(t, c.text+" warns "+warnings, true, isAsWarned)
	}
}

func TestWhatWouldBeMisreadIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"a21 = 1/2; a31 = -1; a32 = 2; b41 = 1/6; b42 = 2/3; b43 = 1/6": "stage 41, and A has 3 rows",
		"a2 = 0.2; b21 = 0.2; c1 = 0.5; c2 = 0.5":                       "stage 21",
		"A = [[0,0.5,-1] [0,0,2] [0,0,0]]\nb = [1//6,2//3,1//6]":        "as columns",
		"0,1,2\n0.0,0.0,0.0\n1.0,1.0,0.0\n,0.5,0.5":                     "pandas",
		",0,1\n0,0.0,0.0\n1,1.0,0.0\n2,0.5,0.5":                         "pandas",
	} {
		Fails(t, text, fault.Try(func() { Read(text) }), want)
	}
}
